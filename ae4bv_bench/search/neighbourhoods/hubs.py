"""Choose the hubs anew, such as the open sites, by branching on them alone. Then round the rest.

A change of a hub moves too many other variables for any small sub-MIP to hold it.
"""

from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats, Indices
from ae4bv_bench.mip.reduction import Part
from ae4bv_bench.mip.tolerances import TOLERANCE
from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import Scouting, SubMip, highest
from ae4bv_bench.search.settings import SearchSettings
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.solvers.warm_lp import WarmLp

_NOISE = 0.1


class Hubs(Neighbourhood):
    name = "hubs"
    grows_to_whole = False

    def suits(self, snapshot: Snapshot) -> bool:
        return bool((snapshot.structure.hubs & snapshot.movable).any())

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        settings = snapshot.settings
        hubs = snapshot.structure.hubs & snapshot.movable

        def rounded(point: Floats) -> SubMip:
            box = SubMip.hull(point)
            moved = snapshot.structure.spread(1.0 * ~box.fixed, 1) + 1e-12
            scores = np.log(moved) + snapshot.noise(random, 1)
            return box.freeing(highest(scores, settings.hubs_wider * size) & ~hubs)

        past = snapshot.past_answers[:, hubs]
        past = past[~np.isnan(past).any(axis=1)]
        guesses = past[np.sort(np.unique(past, axis=0, return_index=True)[1])][
            : settings.hubs_guesses
        ]
        scout = partial(_branch, settings, np.flatnonzero(snapshot.mip.integer)[hubs], guesses)
        scouting = Scouting(scout, rounded, leaves_incumbent=True)
        return replace(SubMip.whole(len(hubs)), scouting=scouting)


def _branch(
    settings: SearchSettings,
    hubs: Indices,
    guesses: Floats,
    part: Part,
    limits: Limits,
    best: float | None,
) -> Floats | None:
    """The best LP point with whole hubs that a depth-first search finds, after the guesses."""
    mip, random = part.mip, np.random.default_rng(limits.seed)
    columns = np.flatnonzero(np.isin(part.columns, hubs))
    lp, least, most = WarmLp(mip, limits.time_limit), mip.lower[columns], mip.upper[columns]
    cutoff, found = inf if best is None else mip.sign * best, None
    guesses = np.clip(guesses[:, np.isin(hubs, part.columns)], least, most)
    nodes: list[tuple[float, Floats, Floats, Floats]] = []

    def add(*boxes: tuple[Floats, Floats]) -> None:
        solved = [(*own, *box) for box in boxes if (own := lp.within(columns, *box, cutoff))]
        nodes.extend(sorted(solved, key=lambda node: -node[0]))

    add((least, most))
    add(*((guess, guess) for guess in guesses))
    while nodes:
        value, point, lower, upper = nodes.pop()
        if value >= cutoff:
            continue
        fractions = point[columns] - np.floor(point[columns] + TOLERANCE)
        if np.all(fractions <= TOLERANCE):
            cutoff, found = value, point
            nodes.sort(key=lambda node: -node[0])
            continue
        if found is None and lp.seconds_left < settings.hubs_closing_share * limits.time_limit:
            rounded = np.floor(point[columns] + 1 - settings.hubs_rounding_up_from)
            add((rounded, rounded))
            continue
        scores = fractions + _NOISE * random.gumbel(size=len(columns))
        at = np.argmax(np.where(fractions > TOLERANCE, scores, -inf))
        raised, lowered = lower.copy(), upper.copy()
        raised[at], lowered[at] = np.ceil(point[columns[at]]), np.floor(point[columns[at]])
        add((raised, upper), (lower, lowered))
    return None if found is None else part.whole(found)
