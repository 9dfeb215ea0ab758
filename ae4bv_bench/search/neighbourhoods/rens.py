"""RENS: the relaxation's rounding box, which keeps it feasible, and the least sure others."""

import numpy as np

from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import SubMip, highest


class Rens(Neighbourhood):
    name = "rounding"

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        box = SubMip.hull(snapshot.prediction.relaxed, snapshot.centre)
        return box.freeing(highest(snapshot.uncertainty, size) & box.fixed)
