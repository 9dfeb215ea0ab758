"""Simulated annealing for set packing, such as an auction, where each row lets one variable be 1.

There a sub-MIP that is quickly solved rarely holds a better answer. A set of variables is kept as
the bits of one integer, which makes a move several times faster than it is with arrays.
"""

from dataclasses import replace
from functools import partial, reduce
from operator import or_
from time import perf_counter

import numpy as np
from scipy import sparse

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.mip.reduction import Part
from ae4bv_bench.mip.structure import times_each_fits
from ae4bv_bench.mip.tolerances import TOLERANCE
from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import Scouting, SubMip, highest
from ae4bv_bench.search.settings import SearchSettings
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.solvers.relaxation import relax

_MOVES_A_TEMPERATURE = 200


class Packing(Neighbourhood):
    name = "packing"
    grows_to_whole = False

    def suits(self, snapshot: Snapshot) -> bool:
        return (
            len(snapshot.centre) <= snapshot.settings.packing_most_variables
            and snapshot.structure.is_packing
        )

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        def polished(point: Floats) -> SubMip:
            return SubMip.hull(point).freeing(highest(snapshot.uncertainty, size))

        scouting = Scouting(partial(_anneal, snapshot.settings), polished)
        return replace(SubMip.whole(len(snapshot.centre)), scouting=scouting)


def _anneal(
    settings: SearchSettings, part: Part, limits: Limits, best: float | None
) -> Floats | None:
    began, random, mip = perf_counter(), np.random.default_rng(limits.seed), part.mip
    worth, lp = -mip.sign * mip.objective, relax(mip, limits.time_limit / 2)
    if lp is None or worth @ lp.point <= TOLERANCE:
        return None
    unit, prices = worth @ lp.point / lp.point.sum(), np.maximum(lp.reduced_costs, 0)
    order = np.lexsort((-lp.point, prices))
    is_useful = worth > 0
    # A variable that is fixed at 1 may have used up a row.
    is_useful[mip.matrix.indices[times_each_fits(mip) < 0.5]] = False
    order = order[is_useful[order]]
    chances = np.exp(-prices[order] / (settings.packing_tried * unit))
    state = _State(worth[order].tolist(), _rivals(mip.matrix[:, order]))
    while (done := (perf_counter() - began) / limits.time_limit) < 1:
        hot, cold = settings.packing_hot, settings.packing_cold
        temperature = unit * hot * (cold / hot) ** done
        losses = random.exponential(temperature, _MOVES_A_TEMPERATURE)
        columns = random.choice(len(order), len(losses), p=chances / chances.sum())
        for column, loss in zip(columns.tolist(), losses.tolist(), strict=True):
            state.push(column, loss)
    return part.whole(1.0 * np.isin(np.arange(len(worth)), order[state.best]))


class _State:
    """The variables are in the order in which they fill a hole."""

    def __init__(self, worth: list[float], rivals: list[int]) -> None:
        self._worth, self._rivals, self._all = worth, rivals, (1 << len(worth)) - 1
        # The variables at 1, each with its rivals, and the same as bits.
        self._taken: dict[int, int] = {}
        self._bits, self._value, self._best_value = 0, 0.0, 0.0
        self.best: list[int] = []

    def push(self, column: int, most_loss: float) -> None:
        """Take the variable, drop its rivals and fill the holes, unless that loses too much."""
        if column in self._taken:
            return
        worth, rivals, taken = self._worth, self._rivals, self._taken.copy()
        dropped, value = self._bits & rivals[column], self._value + worth[column]
        bits, taken[column] = self._bits ^ dropped | 1 << column, rivals[column]
        while dropped:
            old = dropped.bit_length() - 1
            dropped, value = dropped ^ 1 << old, value - worth[old]
            del taken[old]
        free = self._all & ~reduce(or_, taken.values())
        while free:
            new = (free & -free).bit_length() - 1
            taken[new], bits, value = rivals[new], bits | 1 << new, value + worth[new]
            free &= ~rivals[new]
        if value >= self._value - most_loss:
            self._taken, self._bits, self._value = taken, bits, value
            if value > self._best_value:
                self.best, self._best_value = list(taken), value


def _rivals(matrix: sparse.csr_array) -> list[int]:
    """For each variable, itself and those that share a row with it."""
    rivals = [1 << column for column in range(matrix.shape[1])]
    for row in np.split(matrix.indices, matrix.indptr[1:-1]):
        bits = sum(1 << column for column in row.tolist())
        for column in row.tolist():
            rivals[column] |= bits
    return rivals
