"""What a search expects of today's answer: by the LP alone, by neighbours, or by the network."""

from functools import cached_property

import numpy as np

from ae4bv_bench.arrays import Floats, Indices
from ae4bv_bench.learning.casebook import Casebook, at_places
from ae4bv_bench.learning.guide import Guide

_NEIGHBOURS = 10


class Belief:
    """Knows the LP relaxation and no history. Arrays have an entry per integer variable."""

    def __init__(self, relaxed: Floats, prices: Floats) -> None:
        self.relaxed, self.prices = relaxed, prices
        # The cheaper it is to move a variable off its bound, the less sure that it stays.
        self.cheapness = 0.02 * (1.02 - np.abs(prices)) ** 2

    def expected(self, best: Floats | None) -> Floats:
        pull = np.where(self.prices, np.sign(self.prices), np.where(self.relaxed < 0.5, 1, -1))
        is_whole = np.abs(self.relaxed - self.relaxed.round()) < 1e-6
        return self.relaxed + is_whole * pull * self.cheapness

    def answers(self, best: Floats | None) -> Floats:
        """Past answers, the most promising first. NaN where one lacked the variable."""
        return np.empty((0, len(self.relaxed)))


class NeighbourBelief(Belief):
    """The past instances whose relaxations, and later whose answers, are nearest to today's."""

    def __init__(self, relaxed: Floats, prices: Floats, book: Casebook, places: Indices) -> None:
        super().__init__(relaxed, prices)
        self._book = book
        self._values, self._shares = at_places(book.values, places), at_places(book.shares, places)
        self._past = at_places(np.where(np.isnan(book.relaxed), book.shares, book.relaxed), places)

    @cached_property
    def _distances(self) -> Floats:
        return _squared(self._past - self.relaxed.astype(np.float32))

    def _nearest(self, best: Floats | None) -> Indices:
        apart = 0 if best is None else _squared(self._values - best.astype(np.float32))
        return np.argsort(self._distances + apart, kind="stable")

    def expected(self, best: Floats | None) -> Floats:
        own, near = super().expected(best), self._shares[self._nearest(best)[:_NEIGHBOURS]]
        expected: Floats = (own + np.where(np.isnan(near), own, near).mean(axis=0)) / 2
        return expected

    def answers(self, best: Floats | None) -> Floats:
        return self._values[self._nearest(best)]


class NetworkBelief(NeighbourBelief):
    """Decodes the relaxation's latent point, moved halfway to that of the best answer."""

    def __init__(
        self,
        relaxed: Floats,
        prices: Floats,
        book: Casebook,
        places: Indices,
        guide: Guide,
        guide_places: Indices,
    ) -> None:
        super().__init__(relaxed, prices, book, places)
        self._guide, self._known = guide, guide_places >= 0
        self._places = guide_places[self._known]

    def expected(self, best: Floats | None) -> Floats:
        guide, centre = self._guide, self._guide.denoiser.centre
        point = self.relaxed if best is None else (self.relaxed + best) / 2
        code = guide.denoiser.encode(self._spread(point, centre))
        decoded = guide.decode(
            code, self._spread(self.relaxed, centre), self._spread(self.prices, 0 * centre)
        )
        expected = Belief.expected(self, best)
        expected[self._known] = decoded[self._places]
        return expected

    def _spread(self, values: Floats, otherwise: Floats) -> Floats:
        spread = otherwise.copy()
        spread[self._places] = values[self._known]
        return spread


def _squared(differences: Floats) -> Floats:
    distances: Floats = np.fmin(np.nan_to_num(differences) ** 2, 1).sum(axis=1)
    return distances
