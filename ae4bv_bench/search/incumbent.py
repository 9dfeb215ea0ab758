"""The best answer so far. Every point passes the check here before anything else sees it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.mip.check import cleaned, violation
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.tolerances import ROUNDING
from ae4bv_bench.solvers.fixed_lp import solve_fixed

# Called with the seconds so far and the objective, for each better answer.
OnAnswer = Callable[[float, float], None]
# Answers this close to the best, relatively, are learned from beside it.
_NEAR_BEST = 5e-4
_MOST_NEAR_BEST, _MOST_IN_TRAIL = 4, 12
# A point that arrives at the time limit is still worth this long a repair.
_LEAST_REPAIR_SECONDS = 2.0


class Found(NamedTuple):
    seconds: float
    objective: float
    point: Floats


class Standing(NamedTuple):
    """The incumbent's objective at some time, and how far that was from the bound."""

    objective: float | None
    mip_gap: float

    @property
    def has_answer(self) -> bool:
        return self.objective is not None

    def gain_of(self, better: float | None) -> float:
        """The share of the gap that it closes, whatever the objective's scale or constant."""
        if self.objective is None or better is None:
            return float(better is not None)
        moved = abs(self.objective - better)
        return moved and moved / max(self.mip_gap, moved)


class Incumbent:
    def __init__(
        self, mip: Mip, clock: Callable[[], float], time_limit: float, on_answer: OnAnswer | None
    ) -> None:
        self._mip, self._clock, self._time_limit = mip, clock, time_limit
        self._on_answer = on_answer
        self._latest: list[Found] = []
        # When each better answer came, and its objective.
        self.gains: list[tuple[float, float]] = []
        # If it is asked for: some of the incumbents, most of them late ones, with the best last.
        self.trail: list[Floats] | None = None

    @property
    def point(self) -> Floats | None:
        return self._latest[-1].point if self._latest else None

    @property
    def objective(self) -> float | None:
        return self._latest[-1].objective if self._latest else None

    def offer(self, point: Floats) -> float | None:
        """Keep the point if it is better, after a repair if it needs one.

        Returns what it is truly worth, or None if its integers allow no answer. A point that does
        not even claim to be better is taken at its word.
        """
        mip = self._mip
        if not np.isfinite(point).all():
            return None
        if not self.is_beaten_by(claimed := mip.value(point)):
            return claimed
        # Only an LP's own point gets the room that large values need, or it would hide a leak.
        if violation(mip, point, precision=ROUNDING):
            seconds = max(self._time_limit - self._clock(), _LEAST_REPAIR_SECONDS)
            if (repaired := solve_fixed(mip, point, seconds)) is None:
                return None
            point = repaired.point
        point = cleaned(mip, point)
        found = Found(self._clock(), mip.value(point), point)
        if self.is_beaten_by(found.objective):
            self._latest = [*self._latest[-_MOST_NEAR_BEST:], found]
            self.gains.append(found[:2])
            if (trail := self.trail) is not None:
                self.trail = [*(trail if len(trail) < _MOST_IN_TRAIL else trail[1::2]), point]
            if self._on_answer:
                self._on_answer(*found[:2])
        return found.objective

    def is_beaten_by(self, value: float) -> bool:
        best = self.objective
        return best is None or self._mip.sign * (best - value) > 1e-12 * (1 + abs(best))

    def near_best(self) -> list[Floats]:
        """The integers of the latest answers that are nearly as good as the best, which is last."""
        best = self.objective or 0.0
        return [
            found.point[self._mip.integer]
            for found in self._latest
            if abs(found.objective - best) <= _NEAR_BEST * abs(best)
        ]

    def settle_on(self, point: Floats) -> None:
        """A checked point becomes the answer, even if it is worse."""
        self._latest = [Found(self._clock(), self._mip.value(point), point)]

    def clear(self) -> None:
        self._latest, self.gains = [], []


def relative_gain(before: float | None, after: float | None) -> float:
    """A first answer counts as 1, and no gain as more."""
    if before is None or after is None:
        return float(after is not None)
    return min(abs(before - after) / max(abs(after), 1e-9), 1.0)
