"""Ruin and recreate: keep some of the incumbent's decisions, and let the rest be made afresh.

The predictor is asked about what is left, and names the few variables that are likely to be used.
A solver's first heuristics find a good answer among those in a moment, so many tries are cheap.
"""

from dataclasses import replace

import numpy as np

from ae4bv_bench.learning.masking import Masking
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.neighbourhoods.base import Neighbourhood
from ae4bv_bench.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.neighbourhoods.sub_mip import SubMip, highest

# The least and the most variables that stay free, for each one that is expected to be used.
_CANDIDATES, _FIRST_CANDIDATES = (1.5, 4.0), 3.5
_LEAST_FREE, _NOISE = 60, 0.3


class Recreate(Neighbourhood):
    name = "recreated"
    grows_to_whole = False

    def __init__(self, mip: Mip) -> None:
        self._masking, self._is_first = Masking(mip), True

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        masking, incumbent, expected = self._masking, snapshot.nearly_best, snapshot.expected.copy()
        idle, is_open = masking.idle(snapshot.centre), snapshot.movable.copy()
        values, candidates = idle, _FIRST_CANDIDATES
        if incumbent is not None and not self._is_first:
            kept = masking.kept(incumbent, random)
            values, is_open = np.where(kept, incumbent, idle), is_open & ~kept
            candidates = np.exp(random.uniform(*np.log(_CANDIDATES)))
            if part := masking.remainder(incumbent, kept):
                is_open, values = masking.inside(part), part.rest[snapshot.mip.integer]
                values[is_open] = idle[is_open]
                if (own := snapshot.prediction.of_part(part.mip)) is not None:
                    expected[is_open] = own
        self._is_first, ranked = False, is_open & ~masking.follows
        if not snapshot.prediction.is_blind:
            use = np.minimum(np.abs(expected - idle), 1) * ranked
            scores = np.where(ranked, np.log(use + 1e-9) + snapshot.noise(random, _NOISE), -np.inf)
            # On an instance unlike its samples, a predictor can expect far too many.
            most = np.inf if incumbent is None else np.sum((incumbent != idle) & ranked)
            count = max(candidates * min(use.sum(), most), _LEAST_FREE)
            is_open &= highest(scores, count) | masking.follows
        return replace(SubMip.hull(values).freeing(is_open), is_fresh=True)
