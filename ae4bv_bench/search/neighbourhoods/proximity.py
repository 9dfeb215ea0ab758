"""Proximity search: the better answer that is nearest to the incumbent."""

from dataclasses import replace

import numpy as np

from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import SubMip, highest


class Proximity(Neighbourhood):
    name = "proximity"
    needs_incumbent, grows_to_whole = True, False

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        settings = snapshot.settings
        scores = np.log(snapshot.uncertainty) + snapshot.noise(random, settings.proximity_noise)
        box = snapshot.around(highest(scores, settings.proximity_wider * size))
        return replace(box, objective=snapshot.away_from(snapshot.centre))
