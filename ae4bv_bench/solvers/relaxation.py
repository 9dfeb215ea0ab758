"""The LP relaxation. Always HiGHS, which needs no licence, so every solver sees the same one."""

from dataclasses import dataclass, field, replace
from math import inf

import highspy
import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers import highs
from ae4bv_bench.solvers.ranges import WIDEST, OutOfRangeError, in_range

# A first-order method. Presolve is off, as it cannot be undone for a point that is not optimal.
_ROUGHLY = {"solver": "hipdlp", "presolve": "off", "kkt_tolerance": 1e-3}


@dataclass(frozen=True, eq=False)
class Relaxation:
    """A positive reduced cost holds a variable at its lower bound, whatever the sense."""

    point: Floats
    reduced_costs: Floats
    objective: float
    # By how much the objective grows with each row's side.
    duals: Floats = field(default_factory=lambda: np.empty(0))
    # Whether the objective can be trusted as a bound.
    is_bound: bool = True


def relax(mip: Mip, seconds: float = inf, roughly: bool = False) -> Relaxation | None:
    """None where the LP has no optimum, or time runs out.

    A rough one is what a first-order method has when its time ends. It guides, but is no bound.
    """
    try:
        given = in_range(mip, WIDEST)
    except OutOfRangeError:
        return None
    lp = highs.load(replace(given.mip, integer=np.zeros_like(mip.integer)))
    lp.setOptionValue("time_limit", float(seconds))
    for option in _ROUGHLY.items() if roughly else ():
        lp.setOptionValue(*option)
    highs.run(lp)
    solution, status = lp.getSolution(), lp.getModelStatus()
    is_near = roughly and status == highspy.HighsModelStatus.kTimeLimit and solution.dual_valid
    if not (is_near or status == highspy.HighsModelStatus.kOptimal):
        return None
    point = given.outward(np.array(solution.col_value))
    reduced_costs = given.worth * given.inward(np.array(solution.col_dual))
    duals = mip.sign * given.worth * np.array(solution.row_dual)
    duals *= given.scaling.rows[: len(duals)] if given.scaling else 1
    return Relaxation(
        point, reduced_costs, mip.value(point), duals, is_bound=not (roughly or given.is_doubtful)
    )
