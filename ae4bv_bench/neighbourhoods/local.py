"""Free the uncertain variables a few rows away from some uncertain ones, such as one evening's."""

import numpy as np

from ae4bv_bench.neighbourhoods.base import Neighbourhood
from ae4bv_bench.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.neighbourhoods.sub_mip import SubMip, highest

_SIZE_A_SEED, _STEPS, _NOISE = 100, 6, 0.3


class Local(Neighbourhood):
    name = "local"

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        weights, count = snapshot.uncertainty, 1 + size // _SIZE_A_SEED
        seeds = highest(np.log(weights) + snapshot.noise(random, 1), count)
        nearness = snapshot.structure.spread(seeds.astype(float), _STEPS) + 1e-12
        scores = np.log(nearness * weights) + snapshot.noise(random, _NOISE)
        return snapshot.around(highest(scores, size))
