"""The past answers, laid out like one instance's integer variables."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats, Indices
from ae4bv_bench.history.table import History, at_places


class Past:
    """Each matrix has a row for each answer, oldest first. NaN is where it lacked the variable.

    Nearness is that of the LP relaxations and, once there is an incumbent, of the answers.
    """

    def __init__(self, history: History, names: Sequence[str], relaxed: Floats | None) -> None:
        places, self._today = history.places(names), relaxed
        self.values = at_places(history.recent.values, places)
        self.shares, known = at_places(history.shares, places), at_places(history.relaxed, places)
        self.relaxed = np.where(np.isnan(known), self.shares, known)

    def nearest(self, incumbent: Floats | None) -> Indices:
        """All rows, the nearest first."""
        apart = 0 if incumbent is None else _squared(self.values - incumbent.astype(np.float32))
        return np.argsort(self._distances + apart, kind="stable")

    @cached_property
    def _distances(self) -> Floats:
        if self._today is None:  # Then the latest come first.
            return np.linspace(1e-3, 0, len(self.values))
        return _squared(self.relaxed - self._today.astype(np.float32))


def vote(rows: Floats, otherwise: Floats) -> Floats:
    """The mean of the rows, in which `otherwise` stands for what one of them lacks."""
    mean: Floats = np.where(np.isnan(rows), otherwise, rows).mean(axis=0)
    return mean


def _squared(differences: Floats) -> Floats:
    distances: Floats = np.fmin(np.nan_to_num(differences) ** 2, 1).sum(axis=1)
    return distances
