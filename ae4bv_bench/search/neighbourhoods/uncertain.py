"""Free the variables on which the prediction most doubts the incumbent."""

import numpy as np

from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import SubMip, highest


class Uncertain(Neighbourhood):
    name = "doubtful"

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        return snapshot.around(highest(snapshot.doubts(random), size))
