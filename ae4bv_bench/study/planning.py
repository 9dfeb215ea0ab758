"""The released path of `pipeline.planning`."""

from ae4bv_bench.pipeline.planning import Work as Work
from ae4bv_bench.pipeline.planning import plan_work as plan_work
