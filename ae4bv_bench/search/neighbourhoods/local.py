"""Free the uncertain variables a few rows away from some uncertain ones, such as one evening's."""

import numpy as np

from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import SubMip, highest


class Local(Neighbourhood):
    name = "local"

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        settings = snapshot.settings
        weights, count = snapshot.uncertainty, 1 + size // settings.local_size_a_seed
        seeds = highest(np.log(weights) + snapshot.noise(random, 1), count)
        nearness = (
            snapshot.structure.spread(seeds.astype(float), 2 * settings.spreading_steps) + 1e-12
        )
        scores = np.log(nearness) + snapshot.doubts(random)
        return snapshot.around(highest(scores, size))
