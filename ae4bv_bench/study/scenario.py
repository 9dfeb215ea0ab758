"""The released path of `pipeline.scenario`."""

from ae4bv_bench.pipeline.scenario import Scenario as Scenario
from ae4bv_bench.pipeline.scenario import checkpoint_storage as checkpoint_storage
