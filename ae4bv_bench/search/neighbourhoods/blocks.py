"""Free whole blocks of the matrix, such as units or jobs, the uncertain ones more often."""

import numpy as np

from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import SubMip, whole_groups

# A prediction can be sure and wrong.
_LEAST_WEIGHT = 0.02


class Blocks(Neighbourhood):
    name = "blocks"

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        blocks = snapshot.structure.blocks
        weights = np.bincount(blocks, snapshot.uncertainty) + _LEAST_WEIGHT
        scores = np.log(weights) + random.gumbel(size=len(weights))
        return snapshot.around(whole_groups(blocks, snapshot.movable, scores, size))
