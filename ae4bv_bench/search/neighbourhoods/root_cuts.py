"""RENS on the relaxation of a wide sub-MIP, after the root's cuts have sharpened it."""

from dataclasses import replace

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.mip.reduction import Part
from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import Scouting, SubMip, highest
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.solvers.sharpening import sharpen


class RootCuts(Neighbourhood):
    name = "sharpened"
    # Without an incumbent, cuts rarely lead to one.
    needs_incumbent, scouts, grows_to_whole = True, True, False

    def suits(self, snapshot: Snapshot) -> bool:
        return not snapshot.mip.is_dense

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        settings = snapshot.settings

        def rounded(point: Floats) -> SubMip:
            snapshot.add_cut_point(point)
            box = SubMip.hull(point, snapshot.centre)
            return box.freeing(highest(snapshot.uncertainty * box.fixed, size / 2))

        scores = np.log(snapshot.uncertainty) + snapshot.noise(random, settings.sharpened_noise)
        scouting = Scouting(_with_cuts, rounded)
        return replace(
            snapshot.around(highest(scores, settings.sharpened_wider * size)), scouting=scouting
        )


def _with_cuts(part: Part, limits: Limits, best: float | None) -> Floats | None:
    point = sharpen(part.mip, limits.time_limit, limits.seed)
    return None if point is None else part.whole(point)
