"""The LP relaxation. Always HiGHS, which needs no licence, so every solver sees the same one."""

from dataclasses import dataclass, field, replace
from math import inf

import highspy
import numpy as np

from ae4bv_bench.arrays import Floats
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers import highs


@dataclass(frozen=True, eq=False)
class Relaxation:
    """A positive reduced cost holds a variable at its lower bound, whatever the sense."""

    point: Floats
    reduced_costs: Floats
    objective: float
    # By how much the objective grows with each row's side.
    duals: Floats = field(default_factory=lambda: np.empty(0))


def relax(mip: Mip, seconds: float = inf) -> Relaxation | None:
    """None where the LP has no optimum, or time runs out."""
    lp = highs.load(replace(mip, integer=np.zeros_like(mip.integer)))
    lp.setOptionValue("time_limit", float(seconds))
    highs.run(lp)
    if lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    solution = lp.getSolution()
    point = np.array(solution.col_value)
    duals = mip.sign * np.array(solution.row_dual)
    return Relaxation(point, np.array(solution.col_dual), mip.value(point), duals)
