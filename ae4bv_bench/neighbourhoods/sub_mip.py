"""What a neighbourhood proposes: narrower bounds on the integer variables, and perhaps rows."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from ae4bv_bench.arrays import Flags, Floats


class Row(NamedTuple):
    """A further constraint, with a weight for each integer variable."""

    weights: Floats
    lower: float = -inf
    upper: float = inf


@dataclass(frozen=True, eq=False)
class SubMip:
    """The least and the most that each integer variable may be. NaN leaves a side open."""

    lower: Floats
    upper: Floats
    # If set, only the root is solved, with cuts, and this makes the true sub-MIP from its point.
    after_cuts: Callable[[Floats], "SubMip"] | None = None
    rows: tuple[Row, ...] = ()
    # Weights to minimise in place of the true objective. An answer must still beat the incumbent.
    objective: Floats | None = None

    @classmethod
    def hull(cls, *points: Floats) -> "SubMip":
        """The smallest box of whole numbers that holds these points."""
        stacked = np.vstack(points)
        return cls(np.floor(stacked.min(axis=0) + 1e-6), np.ceil(stacked.max(axis=0) - 1e-6))

    @property
    def fixed(self) -> Flags:
        fixed: Flags = self.lower == self.upper
        return fixed

    def holding(self, point: Floats) -> "SubMip":
        box = SubMip.hull(self.lower, self.upper, point)
        return replace(self, lower=box.lower, upper=box.upper)

    def freeing(self, chosen: Flags) -> "SubMip":
        lower, upper = (np.where(chosen, np.nan, side) for side in (self.lower, self.upper))
        return replace(self, lower=lower, upper=upper)


def highest(scores: Floats, count: float) -> Flags:
    chosen = np.zeros(len(scores), bool)
    chosen[np.argsort(-scores, kind="stable")[: max(ceil(count), 0)]] = True
    return chosen
