"""SCIP with its emphasis on feasibility. Its dives find answers where the others find none."""

from contextlib import suppress

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.search.outside import silence
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.solvers.ranged_solve import solve_in_range
from ae4bv_bench.solvers.ranges import OutOfRangeError

_UNTIL_AN_ANSWER = {"emphasis": "feasibility", "limits/solutions": 1}


def search(mip: Mip, start: Floats | None, seconds: float, seed: int) -> Floats | None:
    silence()
    with suppress(OutOfRangeError):
        limits = Limits(seconds, seed=seed, params=_UNTIL_AN_ANSWER)
        return solve_in_range(get_solver("scip"), mip, limits).point
    return None
