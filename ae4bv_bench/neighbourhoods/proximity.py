"""Proximity search: the better answer that is nearest to the incumbent."""

from dataclasses import replace

import numpy as np

from ae4bv_bench.neighbourhoods.base import Neighbourhood
from ae4bv_bench.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.neighbourhoods.sub_mip import SubMip, highest

_WIDER, _NOISE = 2, 0.5


class Proximity(Neighbourhood):
    name = "proximity"
    needs_incumbent, grows_to_whole = True, False

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        scores = np.log(snapshot.uncertainty) + snapshot.noise(random, _NOISE)
        box = snapshot.around(highest(scores, _WIDER * size))
        return replace(box, objective=snapshot.away_from(snapshot.centre))
