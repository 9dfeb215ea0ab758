"""RENS on the relaxation of a wide sub-MIP, after the root's cuts have sharpened it."""

from dataclasses import replace

import numpy as np

from ae4bv_bench.arrays import Floats
from ae4bv_bench.neighbourhoods.base import Neighbourhood
from ae4bv_bench.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.neighbourhoods.sub_mip import SubMip, highest

_WIDER, _NOISE = 8, 0.3


class RootCuts(Neighbourhood):
    name = "sharpened"
    # Without an incumbent, cuts rarely lead to one.
    needs_incumbent, needs_cuts, grows_to_whole = True, True, False

    def suits(self, snapshot: Snapshot) -> bool:
        return not snapshot.mip.is_dense

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        def rounded(point: Floats) -> SubMip:
            snapshot.add_cut_point(point)
            box = SubMip.hull(point, snapshot.centre)
            return box.freeing(highest(snapshot.uncertainty * box.fixed, size / 2))

        scores = np.log(snapshot.uncertainty) + snapshot.noise(random, _NOISE)
        return replace(snapshot.around(highest(scores, _WIDER * size)), after_cuts=rounded)
