"""Complete fixed integer values to a whole solution, by an LP that starts from the last basis."""

from math import inf

import highspy
import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Floats, Indices
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers.warm_lp import WarmLp

_Status = highspy.HighsModelStatus


class Completer:
    """Always HiGHS, which needs no licence and re-solves from a basis.

    The duals of each solve bound the objective at all other values, which spares half the solves.
    """

    def __init__(self, mip: Mip, columns: Indices) -> None:
        self._mip, self._columns, self._lp = mip, columns, WarmLp(mip)
        self._slopes, self._intercepts = np.empty((0, len(columns))), np.empty(0)

    def complete(
        self, values: Floats | Flags, seconds: float = inf, to_beat: float | None = None
    ) -> Floats | None:
        """The best point with these values; None if there is none, or none beats `to_beat`."""
        fixed = self._mip.clip_integers(self._columns, values)
        bound = inf if to_beat is None else self._mip.sign * to_beat
        if np.any(self._slopes @ fixed + self._intercepts > bound + 1e-7 * abs(bound)):
            return None
        status = self._lp.solve(self._columns, fixed, fixed, seconds, bound)
        if status not in (_Status.kOptimal, _Status.kObjectiveBound):
            return None
        if (reduced_costs := self._lp.reduced_costs) is not None:
            slopes = reduced_costs[self._columns]
            intercept = self._lp.value - slopes @ fixed
            self._slopes = np.vstack([self._slopes, slopes])
            self._intercepts = np.append(self._intercepts, intercept)
        return self._lp.point if status == _Status.kOptimal else None
