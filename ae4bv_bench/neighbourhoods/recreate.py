"""Ruin and recreate: keep some of the incumbent's decisions, and let the rest be made afresh.

The predictor is asked about what is left, and names the few variables that are likely to be used.
A solver's first heuristics find a good answer among those in a moment, so many tries are cheap.
"""

from dataclasses import replace

import numpy as np

from ae4bv_bench.arrays import Floats
from ae4bv_bench.learning.masking import Masking
from ae4bv_bench.neighbourhoods.base import Neighbourhood
from ae4bv_bench.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.neighbourhoods.sub_mip import SubMip, highest

# The least and the most variables that stay free, for each one that is expected to be used.
_CANDIDATES = (1.5, 4.0)
# The first tries keep nothing. They grow like this, until one of them gains.
_FIRST_CANDIDATES = (3.5, 7.0)
_LEAST_FREE, _NOISE = 60, 0.3


class Recreate(Neighbourhood):
    name = "recreated"
    grows_to_whole = False

    def __init__(self, masking: Masking, is_first: bool = True) -> None:
        self._masking, self._first = masking, list(_FIRST_CANDIDATES * is_first)
        self._began_with: Floats = np.empty(0)

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        masking, answer, expected = self._masking, snapshot.nearly_best, snapshot.expected.copy()
        idle, is_open = masking.idle(snapshot.centre), snapshot.movable
        values = idle
        candidates = self._first_try(snapshot.incumbent)
        if candidates is None and answer is not None:
            kept = masking.kept(answer, random)
            values, is_open = np.where(kept, answer, idle), is_open & ~kept
            if part := masking.remainder(answer, kept):
                inside = masking.inside(part)
                values = np.where(inside, values, part.rest[snapshot.mip.integer])
                is_open &= inside
                if (own := snapshot.prediction.of_part(part.mip)) is not None:
                    expected[inside] = own
        if not snapshot.prediction.is_blind:
            candidates = candidates or np.exp(random.uniform(*np.log(_CANDIDATES)))
            ranked = is_open & ~masking.follows
            use = np.minimum(np.abs(expected - idle), 1) * ranked
            scores = np.where(ranked, np.log(use + 1e-9) + snapshot.noise(random, _NOISE), -np.inf)
            # On an instance unlike its samples, a predictor can expect far too many.
            most = np.inf if answer is None else np.sum((answer != idle) & ranked)
            count = max(candidates * min(use.sum(), most), _LEAST_FREE)
            is_open = is_open & (highest(scores, count) | masking.follows)
        return replace(SubMip.hull(values).freeing(is_open), is_fresh=True)

    def _first_try(self, incumbent: Floats | None) -> float | None:
        if len(self._first) == len(_FIRST_CANDIDATES):
            self._began_with = np.empty(0) if incumbent is None else incumbent
        elif incumbent is not None and not np.array_equal(incumbent, self._began_with):
            self._first = []
        return self._first.pop(0) if self._first else None
