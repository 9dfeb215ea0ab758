"""The released path of `stages.solving`."""

from ae4bv_bench.stages.solving import Solving as Solving
from ae4bv_bench.stages.solving import solve_key as solve_key
