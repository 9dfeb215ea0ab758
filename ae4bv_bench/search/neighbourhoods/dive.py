"""Round the LP up bit by bit, and solve it again each time. That reaches far from the incumbent."""

from dataclasses import replace
from functools import partial
from math import ceil

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.mip.reduction import Part
from ae4bv_bench.mip.tolerances import TOLERANCE
from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import Scouting, SubMip
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.solvers.warm_lp import WarmLp

_NOISE = 0.02


class Dive(Neighbourhood):
    name = "dive"
    grows_to_whole = False

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        scout = partial(_dive, snapshot.settings.dive_share)
        rins = partial(SubMip.hull, snapshot.prediction.relaxed)
        scouting = Scouting(scout, rins, leaves_incumbent=True, steps=2)
        return replace(SubMip.whole(len(snapshot.centre)), scouting=scouting)


def _dive(share: float, part: Part, limits: Limits, best: float | None) -> Floats | None:
    """The last LP point. The highest fractions go up first, and fewer where the LP fails."""
    mip, lp = part.mip, WarmLp(part.mip, limits.time_limit)
    columns = np.flatnonzero(mip.integer)
    noise = _NOISE * np.random.default_rng(limits.seed).gumbel(size=len(columns))
    lower, upper = mip.lower[columns], mip.upper[columns]
    point, solved = None, lp.within(columns, lower, upper)
    while solved:
        point = solved[1]
        floors = np.floor(point[columns] + TOLERANCE)
        fractions = point[columns] - floors
        if not len(order := np.flatnonzero(fractions > TOLERANCE)):
            break
        order = order[np.argsort(-(fractions + noise)[order])]
        count, solved = ceil(share * len(order)), None
        while count and not solved:
            raised = lower.copy()
            raised[order[:count]] = floors[order[:count]] + 1
            solved, count = lp.within(columns, raised, upper), ceil(count / 4) * (count > 1)
        if solved:
            lower = raised
        else:
            upper[order[0]] = floors[order[0]]
            solved = lp.within(columns, lower, upper)
    return None if point is None else part.whole(point)
