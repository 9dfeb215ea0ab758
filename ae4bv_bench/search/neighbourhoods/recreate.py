"""Ruin and recreate: keep some of the incumbent's decisions, and let the rest be made afresh.

The predictor is asked about what is left, and names the few variables that are likely to be used.
A solver's first heuristics find a good answer among those in a moment, so many tries are cheap.
"""

from dataclasses import replace

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Floats
from ae4bv_bench.predictors.masking import Masking
from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import SubMip, highest
from ae4bv_bench.search.settings import SearchSettings


class Recreate(Neighbourhood):
    name = "recreated"
    grows_to_whole = False

    def __init__(
        self,
        masking: Masking,
        settings: SearchSettings,
        used_share: float | None = None,
    ) -> None:
        """`used_share` is that of the series' recent answers, where it is known."""
        self._usual = used_share and used_share * masking.leaders
        self._masking, self._settings = masking, settings

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        return self.among(snapshot, random)

    def among(
        self, snapshot: Snapshot, random: np.random.Generator, candidates: float | None = None
    ) -> SubMip:
        """With so many `candidates` for each variable in use, it keeps nothing of the incumbent."""
        masking, settings, answer = self._masking, self._settings, snapshot.nearly_best
        idle = masking.idle(snapshot.centre)
        is_whole = candidates is not None or answer is None
        values, is_open, expected = idle, snapshot.movable, snapshot.expected
        if not is_whole and answer is not None:
            values, is_open, expected = self._ruined(snapshot, answer, idle, random)
        if not snapshot.prediction.is_blind:
            candidates = candidates or np.exp(random.uniform(*np.log(settings.recreate_candidates)))
            ranked = is_open & ~masking.follows
            use = np.minimum(np.abs(expected - idle), 1) * ranked
            scores = np.where(
                ranked,
                np.log(use + 1e-9) + snapshot.noise(random, settings.recreate_noise),
                -np.inf,
            )
            # On an instance unlike its samples, a predictor ranks far better than it counts.
            used = use.sum()
            if is_whole and self._usual:
                used = np.clip(
                    used,
                    self._usual / settings.recreate_leeway,
                    self._usual * settings.recreate_leeway,
                )
            elif answer is not None:
                used = min(used, np.sum((answer != idle) & ranked))
            count = max(candidates * used, settings.recreate_least_free)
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
        masking, settings = self._masking, self._settings
        for wider in count * np.array(settings.recreate_widenings):
            if not masking.breaks_rows(values, ~(highest(scores, wider) | masking.follows)):
                return count if wider == count else settings.recreate_widenings[1] * float(wider)
        return count
