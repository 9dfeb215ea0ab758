"""The prediction that needs no history: the LP relaxation and its reduced costs."""

import numpy as np

from ae4bv_bench.arrays import Floats


class LpPrediction:
    """Arrays have an entry per integer variable. `prices` are reduced costs as signed ranks."""

    def __init__(self, relaxed: Floats, prices: Floats) -> None:
        self.relaxed, self.prices = relaxed, prices
        # The cheaper it is to move a variable off its bound, the less sure that it stays.
        self.cheapness = 0.02 * (1.02 - np.abs(prices)) ** 2

    def expected(self, incumbent: Floats | None) -> Floats:
        pull = np.where(self.prices, np.sign(self.prices), np.where(self.relaxed < 0.5, 1, -1))
        is_whole = np.abs(self.relaxed - self.relaxed.round()) < 1e-6
        return self.relaxed + is_whole * pull * self.cheapness

    def past_answers(self, incumbent: Floats | None) -> Floats:
        """The most promising first. NaN where one lacked the variable."""
        return np.empty((0, len(self.relaxed)))
