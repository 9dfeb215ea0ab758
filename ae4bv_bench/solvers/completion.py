"""Complete fixed integer values to a whole solution, by an LP that starts from the last basis."""

from dataclasses import replace
from math import inf

import highspy
import numpy as np

from ae4bv_bench.arrays import Flags, Floats, Indices
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers import highs


class Completer:
    """Always HiGHS, which needs no licence and re-solves from a basis."""

    def __init__(self, mip: Mip, columns: Indices) -> None:
        self._mip = mip
        self._columns = columns.astype(np.int32)
        self._lp = highs.load(replace(mip, integer=np.zeros_like(mip.integer)))

    def complete(
        self, values: Floats | Flags, seconds: float = inf, to_beat: float | None = None
    ) -> Floats | None:
        """The best point with these values; None if there is none, or none beats `to_beat`."""
        fixed = self._mip.clip_integers(self._columns, values)
        self._lp.changeColsBounds(len(fixed), self._columns, fixed, fixed)
        # HiGHS measures its limit from the first solve.
        self._lp.setOptionValue("time_limit", self._lp.getRunTime() + seconds)
        bound = inf if to_beat is None else self._mip.sign * to_beat
        self._lp.setOptionValue("objective_bound", bound)
        self._lp.run()
        if self._lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return np.array(self._lp.getSolution().col_value)
