"""The feasibility pump, and then a sub-MIP on the values that its LP points took most often."""

from dataclasses import replace
from functools import partial

import numpy as np

from ae4bv_bench.arrays import Floats
from ae4bv_bench.mip.reduction import Part
from ae4bv_bench.mip.tolerances import TOLERANCE
from ae4bv_bench.neighbourhoods.base import Neighbourhood
from ae4bv_bench.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.neighbourhoods.sub_mip import Scouting, SubMip, highest
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.solvers.warm_lp import WarmLp

_ROUNDS = 60
# A fraction rounds up from a threshold in this range, and a distance has a weight in this one.
_THRESHOLDS, _WEIGHTS = (0.3, 0.7), (0.5, 1.5)
# In a cycle, these shares of the fractional and of the raised variables go the other way.
_SHAKEN_FRACTIONAL, _SHAKEN_RAISED = 0.2, 0.1


class Pump(Neighbourhood):
    name = "pump"
    seeks_first_answer, scouts, grows_to_whole = True, True, False

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        mip, relaxed = snapshot.mip, snapshot.prediction.relaxed

        def kernel(mean: Floats) -> SubMip:
            if np.abs(mean - mean.round()).max() <= TOLERANCE:
                return SubMip.hull(mean)
            away = np.abs(mean - mean.round()) + np.abs(relaxed - mean.round())
            chosen = highest(away + 1e-3 * random.random(len(mean)), size)
            # Those that are set stay free, or the others would have nothing to replace.
            return SubMip.hull(mean.round()).freeing(
                chosen | (mean.round() > mip.lower[mip.integer])
            )

        start = np.zeros(len(mip.integer))
        start[mip.integer] = relaxed
        scouting = Scouting(partial(_pump, start), kernel, holds_incumbent=False)
        return replace(SubMip.whole(len(relaxed)), scouting=scouting)


def _pump(start: Floats, part: Part, limits: Limits, best: float | None) -> Floats | None:
    """An integer point if the pump meets one, and else the mean of its points."""
    mip, random = part.mip, np.random.default_rng(limits.seed)
    lp, integer = WarmLp(mip, limits.time_limit), mip.integer
    lower, upper, values = mip.lower[integer], mip.upper[integer], start[part.columns][integer]
    seen, total, count = set(), np.zeros(len(integer)), 0
    while count < _ROUNDS:
        rounded = np.floor(values + random.uniform(*_THRESHOLDS))
        if rounded.tobytes() in seen:
            shaken = random.random(len(values)) < _SHAKEN_FRACTIONAL
            rounded += shaken * np.sign(values - rounded) * (np.abs(values - rounded) > TOLERANCE)
        if rounded.tobytes() in seen:
            rounded -= (rounded > lower) & (random.random(len(values)) < _SHAKEN_RAISED)
        seen.add(rounded.tobytes())
        costs = np.zeros(len(integer))
        towards = 1.0 * (rounded <= lower) - (rounded >= upper)
        costs[integer] = towards * random.uniform(*_WEIGHTS, len(values))
        if (point := lp.minimising(costs)) is None:
            break
        values, total, count = point[integer], total + point, count + 1
        if np.abs(values - values.round()).max(initial=0) <= TOLERANCE:
            return part.whole(point)
    return part.whole(total / count) if count else None
