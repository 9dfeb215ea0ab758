"""RINS: free where the relaxation disagrees with the incumbent, and where a move costs least."""

import numpy as np

from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import SubMip, highest

_LEAST_PRICE = 0.02


class Rins(Neighbourhood):
    name = "cheap"

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        settings = snapshot.settings
        prediction = snapshot.prediction
        disagrees = np.abs(prediction.relaxed - snapshot.centre) > 1e-6
        cheapness = -np.log(np.abs(prediction.prices) + _LEAST_PRICE)
        scores = (
            settings.cheap_disagreeing * disagrees
            + settings.cheap_price * cheapness
            + snapshot.noise(random, settings.noise)
        )
        return snapshot.around(highest(np.where(snapshot.movable, scores, -np.inf), size))
