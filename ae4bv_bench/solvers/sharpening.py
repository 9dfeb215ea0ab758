"""The LP relaxation with the root's cuts added, which rounds far better than it does without.

Always HiGHS, like the relaxation itself. It runs up to its first branching, hands over its cuts,
and an LP with those gives the point. Whatever answers it meets on the way are not used.
"""

from time import perf_counter
from typing import Any

import highspy
import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers import highs
from ae4bv_bench.solvers.ranges import as_near_as_possible


def sharpen(mip: Mip, seconds: float, seed: int = 0) -> Floats | None:
    """None where time runs out, or where the root needs no cuts to settle the problem."""
    given = as_near_as_possible(mip)
    point = _sharpened(given.mip, seconds, seed)
    return None if point is None else given.outward(point)


def _sharpened(mip: Mip, seconds: float, seed: int) -> Floats | None:
    deadline, whole = perf_counter() + seconds, highs.load(mip)
    whole.setOptionValue("time_limit", float(seconds))
    highs.run(whole, whole.presolve)
    if whole.getModelPresolveStatus() != highspy.HighsPresolveStatus.kReduced:
        return _with_cuts(whole.getLp(), deadline, seed)
    # The cuts come in the columns of the problem that HiGHS branches on, so we presolve first.
    point = _with_cuts(whole.getPresolvedLp(), deadline, seed)
    if point is None:
        return None
    solution = highspy.HighsSolution()
    solution.col_value, solution.value_valid = point.tolist(), True
    highs.run(whole, lambda: whole.postsolve(solution))
    restored = np.array(whole.getSolution().col_value)
    return restored if len(restored) == len(mip.column_names) else None


def _with_cuts(problem: Any, deadline: float, seed: int) -> Floats | None:
    options = {"presolve": "off", "mip_max_nodes": 1, "mip_heuristic_effort": 0.0}
    root = _holding(problem, deadline, {**highs.Highs.part_params, **options, "random_seed": seed})
    cuts: list[Any] = []

    def keep(event: Any) -> None:
        pool = event.data_out
        if pool.cutpool_num_col == problem.num_col_:
            parts = ("lower", "upper", "start", "index", "value")
            cuts[:] = [np.array(getattr(pool, f"cutpool_{part}")) for part in parts]

    root.cbMipGetCutPool.subscribe(keep)
    root.cbMipInterrupt.subscribe(lambda event: event.interrupt(bool(cuts)))
    highs.run(root)
    if not cuts:
        return None
    lower, upper, starts, columns, values = cuts
    problem.integrality_ = []
    lp = _holding(problem, deadline, {})
    lp.addRows(len(lower), lower, upper, len(columns), starts[:-1], columns, values)
    highs.run(lp)
    is_solved = lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return np.array(lp.getSolution().col_value) if is_solved else None


def _holding(problem: Any, deadline: float, options: dict[str, Any]) -> Any:
    solver: Any = highspy.Highs()
    limits = {"output_flag": False, "threads": 1, "time_limit": max(deadline - perf_counter(), 0.0)}
    for name, value in (limits | options).items():
        solver.setOptionValue(name, value)
    solver.passModel(problem)
    return solver
