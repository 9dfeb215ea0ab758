"""Fix the variables of which the predictor is sure, at the values that it expects."""

import numpy as np

from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import SubMip, highest


class Predicted(Neighbourhood):
    name = "predicted"

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        rounded = snapshot.expected.round()
        doubts = np.abs(snapshot.expected - rounded) * snapshot.movable
        scores = np.log(doubts + 1e-9) + snapshot.noise(random, snapshot.settings.noise)
        return SubMip.hull(rounded).freeing(highest(scores, size))
