"""The LP relaxation, solved again and again from its last basis. Always HiGHS."""

from dataclasses import replace
from math import inf
from time import perf_counter

import highspy
import numpy as np

from ae4bv_bench.arrays import Floats, Indices
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers import highs

_PRIMAL_SIMPLEX = 4


class WarmLp:
    """It minimises, whatever the problem's sense. All of its solves share `seconds`."""

    def __init__(self, mip: Mip, seconds: float) -> None:
        self._deadline = perf_counter() + seconds
        self._lp = highs.load(replace(mip, integer=np.zeros_like(mip.integer)))

    @property
    def has_time(self) -> bool:
        return perf_counter() < self._deadline

    def within(
        self, columns: Indices, lower: Floats, upper: Floats, cutoff: float = inf
    ) -> tuple[float, Floats] | None:
        """The value and the point with these bounds, unless it is no lower than the cutoff."""
        self._lp.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)
        self._lp.setOptionValue("objective_bound", float(cutoff))
        point = self._solved()
        value = self._lp.getObjectiveValue()
        return (value, point) if point is not None and value < cutoff else None

    def minimising(self, costs: Floats) -> Floats | None:
        self._lp.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        self._lp.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
        return self._solved()

    def _solved(self) -> Floats | None:
        if not self.has_time:
            return None
        # HiGHS's clock runs on from one solve to the next.
        left = self._deadline - perf_counter()
        self._lp.setOptionValue("time_limit", self._lp.getRunTime() + max(left, 0.0))
        highs.run(self._lp)
        is_solved = self._lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return np.array(self._lp.getSolution().col_value) if is_solved else None
