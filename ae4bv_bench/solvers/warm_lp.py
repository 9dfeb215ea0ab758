"""The LP relaxation, solved again and again from its last basis. Always HiGHS."""

from dataclasses import replace
from math import inf
from time import perf_counter

import highspy
import numpy as np

from ae4bv_bench._plumbing.arrays import Floats, Indices
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers import highs
from ae4bv_bench.solvers.ranges import as_near_as_possible


class WarmLp:
    """It minimises, whatever the sense. Its solves share `seconds`, and bound only integers."""

    def __init__(self, mip: Mip, seconds: float = inf) -> None:
        self._deadline = perf_counter() + seconds
        self._given = as_near_as_possible(mip)
        self._lp = highs.load(replace(self._given.mip, integer=np.zeros_like(mip.integer)))

    @property
    def seconds_left(self) -> float:
        return self._deadline - perf_counter()

    def within(
        self, columns: Indices, lower: Floats, upper: Floats, cutoff: float = inf
    ) -> tuple[float, Floats] | None:
        """The value and the point with these bounds, unless it is no lower than the cutoff."""
        if (left := self.seconds_left) <= 0:
            return None
        if self.solve(columns, lower, upper, left, cutoff) != highspy.HighsModelStatus.kOptimal:
            return None
        return (self.value, self.point) if self.value < cutoff else None

    def solve(
        self, columns: Indices, lower: Floats, upper: Floats, seconds: float, cutoff: float
    ) -> highspy.HighsModelStatus:
        self._lp.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)
        self._lp.setOptionValue("objective_bound", float(cutoff / self._given.worth))
        # HiGHS's clock runs on from one solve to the next.
        self._lp.setOptionValue("time_limit", self._lp.getRunTime() + seconds)
        highs.run(self._lp)
        status: highspy.HighsModelStatus = self._lp.getModelStatus()
        return status

    def infeasible_rows(self, seconds: float) -> Indices | None:
        """The rows of a proof that the relaxation is infeasible, if it is."""
        none = np.empty(0)
        if self.solve(none.astype(int), none, none, seconds, inf).name != "kInfeasible":
            return None
        _, has_ray, ray = self._lp.getDualRay()
        return np.flatnonzero(ray) if has_ray else None

    @property
    def value(self) -> float:
        return float(self._lp.getObjectiveValue()) * self._given.worth

    @property
    def point(self) -> Floats:
        return self._given.outward(np.array(self._lp.getSolution().col_value))

    @property
    def reduced_costs(self) -> Floats | None:
        solution, given = self._lp.getSolution(), self._given
        return (
            given.worth * given.inward(np.array(solution.col_dual)) if solution.dual_valid else None
        )
