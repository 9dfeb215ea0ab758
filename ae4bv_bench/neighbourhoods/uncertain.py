"""Free the variables on which the prediction most doubts the incumbent."""

import numpy as np

from ae4bv_bench.neighbourhoods.base import Neighbourhood
from ae4bv_bench.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.neighbourhoods.sub_mip import SubMip, highest

_NOISE = 0.5


class Uncertain(Neighbourhood):
    name = "doubtful"

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        scores = np.log(snapshot.uncertainty) + snapshot.noise(random, _NOISE)
        return snapshot.around(highest(scores, size))
