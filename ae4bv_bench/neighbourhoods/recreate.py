"""Ruin and recreate: keep some of the incumbent's decisions, and let the rest be made afresh.

The predictor is asked about what is left, and names the few variables that are likely to be used.
A solver's first heuristics find a good answer among those in a moment, so many tries are cheap.
"""

from dataclasses import replace

import numpy as np

from ae4bv_bench.arrays import Flags, Floats
from ae4bv_bench.learning.masking import Masking
from ae4bv_bench.neighbourhoods.base import Neighbourhood
from ae4bv_bench.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.neighbourhoods.sub_mip import SubMip, highest

# The least and the most variables that stay free, for each one that is expected to be used.
_CANDIDATES = (1.5, 4.0)
# The first tries keep nothing. They grow like this, until one of them gains.
_FIRST_CANDIDATES = (3.5, 7.0)
_LEAST_FREE, _NOISE = 60, 0.3
# The factor by which a first try may expect more or fewer variables in use than recent days had.
_LEEWAY = 1.25
_WIDENINGS = (1, 1.5, 2.25, 3.4, 5)


class Recreate(Neighbourhood):
    name = "recreated"
    grows_to_whole = False

    def __init__(
        self, masking: Masking, is_first: bool = True, used_share: float | None = None
    ) -> None:
        """`used_share` is that of the series' recent answers, where it is known."""
        self._usual = used_share and used_share * masking.leaders
        self._masking, self._first = masking, list(_FIRST_CANDIDATES * is_first)
        self._began_with: Floats = np.empty(0)

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        masking, answer = self._masking, snapshot.nearly_best
        idle = masking.idle(snapshot.centre)
        candidates = self._first_try(snapshot.incumbent)
        is_whole = candidates is not None or answer is None
        values, is_open, expected = idle, snapshot.movable, snapshot.expected
        if not is_whole and answer is not None:
            values, is_open, expected = self._ruined(snapshot, answer, idle, random)
        if not snapshot.prediction.is_blind:
            candidates = candidates or np.exp(random.uniform(*np.log(_CANDIDATES)))
            ranked = is_open & ~masking.follows
            use = np.minimum(np.abs(expected - idle), 1) * ranked
            scores = np.where(ranked, np.log(use + 1e-9) + snapshot.noise(random, _NOISE), -np.inf)
            # On an instance unlike its samples, a predictor ranks far better than it counts.
            used = use.sum()
            if is_whole and self._usual:
                used = np.clip(used, self._usual / _LEEWAY, self._usual * _LEEWAY)
            elif answer is not None:
                used = min(used, np.sum((answer != idle) & ranked))
            count = max(candidates * used, _LEAST_FREE)
            if is_whole and not len(snapshot.past_answers):
                count = self._enough(count, scores, values)
            is_open = is_open & (highest(scores, count) | masking.follows)
        return replace(SubMip.hull(values).freeing(is_open), is_fresh=True)

    def _ruined(
        self, snapshot: Snapshot, answer: Floats, idle: Floats, random: np.random.Generator
    ) -> tuple[Floats, Flags, Floats]:
        """The values with some decisions kept, the variables left open, and their prediction."""
        masking, expected = self._masking, snapshot.expected.copy()
        kept = masking.kept(answer, random)
        values, is_open = np.where(kept, answer, idle), snapshot.movable & ~kept
        if part := masking.remainder(answer, kept):
            inside = masking.inside(part)
            values = np.where(inside, values, part.rest[snapshot.mip.integer])
            is_open &= inside
            if (own := snapshot.prediction.of_part(part.mip)) is not None:
                expected[inside] = own
        return values, is_open, expected

    def _enough(self, count: float, scores: Floats, values: Floats) -> float:
        """Too few leave rows that nothing can satisfy, and repairing those frees far too many."""
        masking = self._masking
        for wider in count * np.array(_WIDENINGS):
            if not masking.breaks_rows(values, ~(highest(scores, wider) | masking.follows)):
                return count if wider == count else _WIDENINGS[1] * float(wider)
        return count

    def _first_try(self, incumbent: Floats | None) -> float | None:
        if len(self._first) == len(_FIRST_CANDIDATES):
            self._began_with = np.empty(0) if incumbent is None else incumbent
        elif incumbent is not None and not np.array_equal(incumbent, self._began_with):
            self._first = []
        return self._first.pop(0) if self._first else None
