"""Free whole blocks of the matrix, such as units or jobs, the uncertain ones more often."""

import numpy as np

from ae4bv_bench.neighbourhoods.base import Neighbourhood
from ae4bv_bench.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.neighbourhoods.sub_mip import SubMip

_LEAST_WEIGHT = 0.02
# One block alone has nobody to trade with.
_LEAST_BLOCKS = 2


class Blocks(Neighbourhood):
    name = "blocks"

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        blocks = snapshot.structure.blocks
        weights = np.bincount(blocks, snapshot.uncertainty) + _LEAST_WEIGHT
        order = np.argsort(-np.log(weights) - random.gumbel(size=len(weights)))
        sizes = np.cumsum(np.bincount(blocks, snapshot.movable)[order])
        count = max(int(np.searchsorted(sizes, size)) + 1, _LEAST_BLOCKS)
        return snapshot.around(np.isin(blocks, order[:count]))
