"""What a neighbourhood proposes: narrower bounds on the integer variables, and perhaps rows."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Floats, Indices
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.reduction import Part
from ae4bv_bench.solvers.base import Limits

# One group alone has nobody to trade with.
_LEAST_GROUPS = 2


class Row(NamedTuple):
    """A further constraint, with a weight for each integer variable."""

    weights: Floats
    lower: float = -inf
    upper: float = inf


# Takes a part of the problem, the limits and the incumbent's objective, and gives a point of the
# whole problem that need not be integer. It may run on another worker, so it must pickle.
Scout = Callable[[Part, Limits, float | None], Floats | None]


class Scouting(NamedTuple):
    """The sub-MIP is only scouted. `then` makes the true one from the point's integers."""

    scout: Scout
    then: Callable[[Floats], "SubMip"]
    # Whether the scout looks away from the incumbent. If not, a scout which ends early with no
    # point has found its sub-MIP easy.
    leaves_incumbent: bool = False
    # How many steps' time the scout may take.
    steps: float = 4


@dataclass(frozen=True, eq=False)
class SubMip:
    """The least and the most that each integer variable may be. NaN leaves a side open."""

    lower: Floats
    upper: Floats
    scouting: Scouting | None = None
    rows: tuple[Row, ...] = ()
    # Weights to minimise in place of the true objective. An answer must still beat the incumbent.
    objective: Floats | None = None
    # Whether the solver gets a short try with its own heuristics, and nothing of the incumbent.
    is_fresh: bool = False

    @classmethod
    def hull(cls, *points: Floats) -> "SubMip":
        """The smallest box of whole numbers that holds these points."""
        stacked = np.vstack(points)
        return cls(np.floor(stacked.min(axis=0) + 1e-6), np.ceil(stacked.max(axis=0) - 1e-6))

    @classmethod
    def whole(cls, count: int) -> "SubMip":
        """It leaves all of so many variables free."""
        return cls(np.full(count, np.nan), np.full(count, np.nan))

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


def whole_groups(groups: Indices, counted: Flags, scores: Floats, size: float) -> Flags:
    """The groups with the highest scores, until they hold `size` of the counted variables."""
    order = np.argsort(-scores)
    count = int(np.searchsorted(np.cumsum(np.bincount(groups, counted)[order]), size)) + 1
    return np.isin(groups, order[: max(count, _LEAST_GROUPS)])


def away_from(mip: Mip, point: Floats) -> Floats:
    """For each integer variable: 1 at its lower bound, -1 at its upper one, and otherwise 0."""
    weights: Floats = 1.0 * (point <= mip.lower[mip.integer]) - (point >= mip.upper[mip.integer])
    return weights
