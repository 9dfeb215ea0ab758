"""The vote of the past instances that are nearest to today's."""

from functools import cached_property

import numpy as np

from ae4bv_bench.arrays import Floats, Indices
from ae4bv_bench.learning.casebook import Casebook, at_places
from ae4bv_bench.predictors.lp import LpPrediction

_VOTERS = 10


class NeighbourPrediction(LpPrediction):
    """Nearness is that of the LP relaxations and, once there is an incumbent, of the answers."""

    def __init__(self, relaxed: Floats, prices: Floats, book: Casebook, places: Indices) -> None:
        super().__init__(relaxed, prices)
        self._values, self._shares = at_places(book.values, places), at_places(book.shares, places)
        self._past = at_places(np.where(np.isnan(book.relaxed), book.shares, book.relaxed), places)

    def expected(self, incumbent: Floats | None) -> Floats:
        own, near = super().expected(incumbent), self._shares[self._nearest(incumbent)[:_VOTERS]]
        expected: Floats = (own + np.where(np.isnan(near), own, near).mean(axis=0)) / 2
        return expected

    def past_answers(self, incumbent: Floats | None) -> Floats:
        return self._values[self._nearest(incumbent)]

    @cached_property
    def _distances(self) -> Floats:
        return _squared(self._past - self.relaxed.astype(np.float32))

    def _nearest(self, incumbent: Floats | None) -> Indices:
        apart = 0 if incumbent is None else _squared(self._values - incumbent.astype(np.float32))
        return np.argsort(self._distances + apart, kind="stable")


def _squared(differences: Floats) -> Floats:
    distances: Floats = np.fmin(np.nan_to_num(differences) ** 2, 1).sum(axis=1)
    return distances
