"""A tabu search among the variables that the LP finds cheap to move. It may break rows on the way.

It tries thousands of answers in the time of one sub-MIP, which pays where the LP says little.
"""

from dataclasses import replace
from functools import cache, partial
from math import inf
from time import perf_counter

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Floats, Indices
from ae4bv_bench._plumbing.meanwhile import is_wait_over
from ae4bv_bench.mip.reduction import Part
from ae4bv_bench.mip.tolerances import TOLERANCE
from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.neighbourhoods.moves import Moves
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import Scouting, SubMip, highest
from ae4bv_bench.search.settings import SearchSettings
from ae4bv_bench.solvers.base import Limits

# After so many moves all is worked out anew, and each weight is held within this factor of its
# first. Rounding errors then cannot add up.
_MOVES_A_ROUND, _WEIGHT_RANGE = 500, 1e4


class Tabu(Neighbourhood):
    name = "tabu"
    grows_to_whole = False

    def suits(self, snapshot: Snapshot) -> bool:
        """It cannot move a continuous variable, unless that is a row's own slack."""
        mip = snapshot.mip
        is_handled = mip.integer | snapshot.structure.singletons | (mip.lower == mip.upper)
        return not mip.special and bool(is_handled.all())

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        settings, prediction = snapshot.settings, snapshot.prediction
        basic = max(np.sum(prediction.prices == 0), settings.least_size)
        core = highest(-np.abs(prediction.prices), _drawn(settings.tabu_core, random) * basic)
        core |= prediction.relaxed != snapshot.centre
        core |= snapshot.structure.singletons[snapshot.mip.integer]
        scouting = Scouting(partial(_scout, settings, snapshot.start), SubMip.hull, steps=1)
        return replace(snapshot.around(core), scouting=scouting)


def _drawn(between: tuple[float, float], random: np.random.Generator) -> float:
    """No one value suits all problems, so each turn has its own."""
    return float(np.exp(random.uniform(*np.sort(np.log(between)))))


def _scout(
    settings: SearchSettings, start: Floats, part: Part, limits: Limits, best: float | None
) -> Floats | None:
    deadline, random = perf_counter() + limits.time_limit, np.random.default_rng(limits.seed)
    moves = Moves(part.mip, part.inside(start))
    if not len(moves.costs):
        return None
    walk, swing = _Walk(moves, settings), 1 + _drawn(settings.tabu_swing, random)
    while perf_counter() < deadline and not is_wait_over():
        walk.go_on(swing, random, deadline)
    return None if walk.best is None else part.whole(moves.point(walk.best))


class _Walk:
    """Takes or undoes the best move that is not tabu, where excess over a limit has a weight.

    In a local optimum the weights of the broken limits grow. All of them sink together while the
    answer is feasible and rise while it is not, which keeps the walk at the edge, where optima are.
    """

    def __init__(self, moves: Moves, settings: SearchSettings) -> None:
        self._moves, self._settings, matrix = moves, settings, moves.matrix
        count, self._priced, lengths = len(moves.costs), len(moves.prices), np.diff(matrix.indptr)
        # An entry of the matrix is one move's strain on one limit.
        self._limit_of, columns = np.repeat(np.arange(len(lengths)), lengths), matrix.indices
        by_move = np.argsort(columns, kind="stable")
        starts = np.r_[0, np.cumsum(np.bincount(columns, minlength=count))]
        self._of_limit = cache(lambda at: np.arange(matrix.indptr[at], matrix.indptr[at + 1]))
        self._of_move = cache(lambda at: by_move[starts[at] : starts[at + 1]])
        self._score_of = columns + count * (self._limit_of >= self._priced)

        sizes = abs(matrix).sum(axis=1)
        at_stake = np.abs(moves.costs).sum() + moves.prices @ sizes[: self._priced] or 1.0
        usual = at_stake / max(lengths[self._priced :].sum(), 1) * settings.tabu_first_weight
        self._first_weights = (usual * (lengths + 1e-9) / (sizes + 1e-9))[self._priced :]
        self._weights = np.r_[moves.prices, self._first_weights]
        self._signs, self._tabu_until, self._clock = np.ones(count), np.zeros(count), 0
        self._least_cost = inf
        self.best: Flags | None = None
        self._work_out()
        if not len(self._broken()):
            self._least_cost, self.best = self._cost, self._signs < 0

    def go_on(self, swing: float, random: np.random.Generator, deadline: float) -> None:
        settings, count, together = self._settings, len(self._signs), 1.0
        costs, strains = self._scores[:count], self._scores[count:]
        ties = TOLERANCE * self._first_weights.min(initial=1) * random.random(count)
        costs += ties
        for tenure in random.integers(settings.tabu_tenure, size=_MOVES_A_ROUND).tolist():
            if perf_counter() > deadline:
                break
            self._clock += 1
            scores = costs + together * strains
            scores[self._tabu_until >= self._clock] = inf
            move = int(scores.argmin())
            self._tabu_until[move] = self._clock + 1 + tenure
            self._cost += costs[move] - ties[move]
            touched, broken = self._flip(move), self._broken()
            is_better = self._cost < self._least_cost - TOLERANCE
            if not len(broken):
                together /= swing
                if is_better:
                    self._least_cost, self.best = self._cost, self._signs < 0
            elif scores[move] >= 0:
                together *= swing if is_better else 1 / swing
                self._weights[broken] *= swing
                touched = [*{*touched, *broken.tolist()}]
            if touched:
                self._rescore(np.concatenate([*map(self._of_limit, touched)]))
        hard, first = self._weights[self._priced :], self._first_weights
        hard[:] = np.clip(together * hard, first / _WEIGHT_RANGE, first * _WEIGHT_RANGE)
        self._work_out()

    def _broken(self) -> Indices:
        broken: Indices = (self._excess[self._priced :] > TOLERANCE).nonzero()[0] + self._priced
        return broken

    def _flip(self, move: int) -> list[int]:
        """Returns the limits whose excess has changed."""
        entries = self._of_move(move)
        limits = self._limit_of[entries]
        self._excess[limits] += self._strains[entries]
        self._strains[entries] *= -1
        self._scores[move] -= 2 * self._signs[move] * self._moves.costs[move]
        self._signs[move] *= -1
        touched: list[int] = limits.tolist()
        return touched

    def _rescore(self, entries: Indices) -> None:
        limits = self._limit_of[entries]
        excess = self._excess[limits]
        more = np.maximum(excess + self._strains[entries], 0) - np.maximum(excess, 0)
        more *= self._weights[limits]
        np.add.at(self._scores, self._score_of[entries], more - self._parts[entries])
        self._parts[entries] = more

    def _work_out(self) -> None:
        """A move has two scores: its true cost, and then its weighted excess over hard limits."""
        moves, taken = self._moves, self._signs < 0
        self._excess = moves.excess + moves.matrix @ taken
        self._cost = moves.costs @ taken + moves.prices @ self._excess[: self._priced].clip(0)
        self._strains = moves.matrix.data * self._signs[moves.matrix.indices]
        self._scores = np.r_[moves.costs * self._signs, np.zeros(len(taken))]
        self._parts = np.zeros(moves.matrix.nnz)
        self._rescore(np.arange(moves.matrix.nnz))
