"""Among the plans that are nearly as good as the best one found, the one that changes least."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.methods.searches import Rens
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.search.guided_run import Search
from ae4bv_bench.search.rolling import differing
from ae4bv_bench.search.start import begin_from

# Of the time limit for the best plan, and of what is then left for the fewest changes.
SHARE_FOR_BEST, _SHARE_FOR_FEWEST = 0.6, 0.85
# An unbounded integer may move this many times as far as its values so far suggest.
_REACH = 100


def stabilise(search: Search, previous: Floats, percent: float) -> None:
    """The search's answer gives way to one within `percent` of it that changes less."""
    mip, best, width = search.mip, search.point, len(previous)
    if best is None or not differing(mip, best, previous).any():
        return
    counting, start = _counting_changes(mip, best, previous, percent)
    fewest = _search_of(search, counting, _SHARE_FOR_FEWEST)
    fewest.offer(start)
    begin_from(fewest, np.append(previous, np.zeros(len(start) - width)))
    Rens().run(fewest)
    if fewest.point is None:
        return
    # The allowance is spent on stability alone, so all that changes anyway is chosen for its cost.
    plan = fewest.point[:width]
    kept = np.flatnonzero(mip.integer & (np.abs(plan - previous) <= 0.5))
    cheapest = _search_of(search, mip.fixed(kept, plan[kept].round()), 1.0)
    cheapest.offer(plan)
    cheapest.solve_original()
    if cheapest.point is not None:
        search.route.append("stable")
        search.settle_on(cheapest.point)


def _search_of(search: Search, mip: Mip, share: float) -> Search:
    limits = replace(search.limits, time_limit=share * search.remaining, log=None)
    own = Search(mip, None, search.solver, limits)
    own.workers = search.workers
    return own


def _counting_changes(
    mip: Mip, best: Floats, previous: Floats, percent: float
) -> tuple[Mip, Floats]:
    """The problem whose objective is the number of changes, and the best plan as its answer.

    A binary counts its own change. Each other integer gets a switch that lets it move.
    """
    known = mip.integer & (previous >= mip.lower) & (previous <= mip.upper)
    bits, general = known & mip.binary, np.flatnonzero(known & ~mip.binary)
    count, was = len(general), previous[general]
    reach = _REACH * (1 + np.abs(was) + np.abs(best[general]))
    up, down = np.minimum([mip.upper[general] - was, was - mip.lower[general]], reach)
    moves = sparse.eye_array(len(best), format="csr")[general]
    blocks = [
        [mip.matrix, None],
        [sparse.csr_array([mip.sign * mip.objective]), None],
        [moves, sparse.diags_array(-up, shape=(count, count))],
        [-moves, sparse.diags_array(-down, shape=(count, count))],
    ]
    most = mip.sign * (mip.objective @ best) + percent / 100 * abs(mip.value(best))
    counting = replace(
        mip,
        column_names=mip.column_names + tuple(f"change of {mip.column_names[j]}" for j in general),
        row_names=mip.row_names + tuple(f"stable plan {at}" for at in range(1 + 2 * count)),
        objective=np.append(np.where(bits, 1 - 2 * previous, 0), np.ones(count)),
        offset=float(previous[bits].sum()),
        maximize=False,
        matrix=sparse.block_array(blocks, format="csr"),
        row_lower=np.append(mip.row_lower, np.full(1 + 2 * count, -np.inf)),
        row_upper=np.concatenate([mip.row_upper, [most], was, -was]),
        lower=np.append(mip.lower, np.zeros(count)),
        upper=np.append(mip.upper, np.ones(count)),
        integer=np.append(mip.integer, np.ones(count, bool)),
    )
    return counting, np.append(best, differing(mip, best, previous)[general])
