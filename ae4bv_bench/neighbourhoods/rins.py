"""RINS: free where the relaxation disagrees with the incumbent, and where a move costs least."""

import numpy as np

from ae4bv_bench.neighbourhoods.base import Neighbourhood
from ae4bv_bench.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.neighbourhoods.sub_mip import SubMip, highest

# The weights of the score.
_DISAGREEING, _CHEAP, _NOISE = 3, 2, 0.7
_LEAST_PRICE = 0.02


class Rins(Neighbourhood):
    name = "cheap"

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        prediction = snapshot.prediction
        disagrees = np.abs(prediction.relaxed - snapshot.centre) > 1e-6
        cheapness = -np.log(np.abs(prediction.prices) + _LEAST_PRICE)
        scores = _DISAGREEING * disagrees + _CHEAP * cheapness + snapshot.noise(random, _NOISE)
        return snapshot.around(highest(np.where(snapshot.movable, scores, -np.inf), size))
