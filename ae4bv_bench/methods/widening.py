"""The anytime search: small regions first, wider ones while time remains, the original last."""

from math import inf

import numpy as np

from ae4bv_bench.arrays import Flags, Floats
from ae4bv_bench.learning.schedule import Schedule, Step, Yield, reward
from ae4bv_bench.methods.regions import SHARPENED, Box, Regions, freed, hull
from ae4bv_bench.methods.search import Search
from ae4bv_bench.mip.reduction import Part, Reducer
from ae4bv_bench.mip.structure import Structure
from ae4bv_bench.solvers.base import Status

_FIRST_SIZE = 100.0
# Weak answers can lock a series into a poor region, so the original problem keeps this share.
_ORIGINAL_SHARE = 0.1
# Without any answer, regions give way to the original problem after this share of the time:
# late where they have helped on this series before.
_GUESSING_SHARE, _PROVEN_GUESSING_SHARE = 0.25, 0.75
_MOST_GUESSES = 25
# Without a time limit, so many regions in a row may fail before the original problem is solved.
_UNLIMITED_PATIENCE = 6
# The series' past weighs as much as this many steps of today's search.
_PRIOR_STEPS = 4


class Widening:
    """`step_seconds` is what one region gets at first; it grows while regions bring nothing."""

    def __init__(self, search: Search, step_seconds: float) -> None:
        self.search, self.step_seconds = search, step_seconds
        mip = search.mip
        self._reducer, self.structure = Reducer(mip), Structure(mip)
        self._bounds = self._reducer.tightened(mip.lower, mip.upper) or (mip.lower, mip.upper)
        self.movable: Flags = (self._bounds[0] < self._bounds[1])[mip.integer]

    @property
    def best(self) -> Floats | None:
        point = self.search.point
        return None if point is None else point[self.search.mip.integer].round()

    def part(self, box: Box | None = None) -> Part | None:
        """The problem within a box. A block in which the box breaks one of its rows is freed."""
        if box is None:
            return self._reducer.part(*self._bounds)
        for _ in range(2 if self.search.point is None else 0):
            broken = self._reducer.broken_rows(*self._within(box))
            if broken.any():
                blocks = self.structure.blocks
                box = freed(box, np.isin(blocks, blocks[self.structure.in_rows(broken)]))
        return self._reducer.part(*self._within(box))

    def look(self, region: str, box: Box, seconds: float, gap: float = 0.0) -> Status:
        search, best = self.search, self.best
        if not search.remaining or search.is_settled:
            return Status.NO_ANSWER
        part = self.part(box if best is None else hull(*box, best))
        if region not in search.route:
            search.route.append(region)
        return search.solve_part(part, seconds, gap) if part else Status.INFEASIBLE

    def widen(self, regions: Regions, schedule: Schedule, patience: int) -> bool:
        """Returns whether the original problem is due, and not that `patience` ran out."""
        search, limit = self.search, self.search.limits.time_limit
        random, whole = np.random.default_rng(search.limits.seed), int(self.movable.sum())
        yields = {kind: self._prior(schedule.get(kind)) for kind in regions.kinds}
        most_failures = patience or (_UNLIMITED_PATIENCE if limit == inf else inf)
        failures, centred_on, gained_at = 0, None, search.seconds
        has_helped = any(past.reward for past in schedule.values())
        guessing = limit * (_PROVEN_GUESSING_SHARE if has_helped else _GUESSING_SHARE)
        # Cuts inform all later regions, so they come first unless they did little on this series.
        due = [SHARPENED] * (4 * _rate(yields[SHARPENED]) >= max(map(_rate, yields.values())))
        if search.mip.is_dense:
            due = []
            del yields[SHARPENED]
        while yields and search.seconds < (1 - _ORIGINAL_SHARE) * limit and not search.is_settled:
            if search.point is None and (search.seconds > guessing or failures > _MOST_GUESSES):
                return True
            if failures >= most_failures and search.point is not None:
                return not patience
            if search.objective != centred_on:
                regions.recentre(self.best)
                centred_on = search.objective
            # Without an answer, cuts rarely lead to one. A round of them cannot be interrupted.
            may_cut = search.point is not None and search.remaining > 2 * self.step_seconds
            kinds = [kind for kind in yields if kind != SHARPENED or may_cut]
            if not kinds:
                return True
            # Thompson sampling, with rewards as events in time.
            kind = max(kinds, key=lambda k: random.gamma(yields[k].reward) / yields[k].seconds)
            kind = due.pop() if due and may_cut else kind
            old, began = yields[kind], search.seconds
            seconds = self.step_seconds + (began - gained_at) / 2
            if kind == SHARPENED:
                status, seconds = self._look_sharpened(regions, old.size, seconds), 4 * seconds
            else:
                status = self.look(kind, regions.kinds[kind](old.size), seconds)
            spent, gain = search.seconds - began, _gain(centred_on, search.objective)
            size = old.size * _growth(status, spent / seconds, gain, search.point is None)
            search.steps.append(Step(kind, round(spent, 4), gain, old.size))
            yields[kind] = Yield(
                0.9 * old.reward + 0.05 + reward(gain),
                0.9 * old.seconds + max(spent, seconds / 20),
                max(size, 10),
            )
            if old.size >= whole and status is not Status.TIME_LIMIT:
                if kind not in ("crossed", SHARPENED):
                    return True  # The region was the whole problem, and quickly solved.
                del yields[kind]
            failures = 0 if reward(gain) else failures + 1
            gained_at = gained_at if failures else search.seconds
        return True

    def _look_sharpened(self, regions: Regions, size: float, seconds: float) -> Status:
        search, began = self.search, self.search.seconds
        part = self.part(regions.kinds[SHARPENED](size))
        if part is None or not len(part.columns):
            return Status.INFEASIBLE
        point = search.sharpen(part, 4 * seconds)
        left = began + 4 * seconds - search.seconds
        if point is None:  # With time left, the part was so easy that it needed no cuts.
            return search.solve_part(part, seconds) if left > 0 else Status.TIME_LIMIT
        box = regions.rounding(point[search.mip.integer], self.best, size)
        self.look(SHARPENED, box, 1.5 * seconds)
        return Status.FEASIBLE if left > seconds else Status.TIME_LIMIT

    def _prior(self, past: Yield | None) -> Yield:
        horizon = _PRIOR_STEPS * self.step_seconds / 2
        if past is None:
            return Yield(1.0, horizon / 2, min(_FIRST_SIZE, self.movable.sum() / 8 + 10))
        rate = (past.reward + 1) / (past.seconds + horizon / 2)
        return Yield(max(rate * horizon, 0.2), horizon, past.size)

    def _within(self, box: Box) -> tuple[Floats, Floats]:
        """Where today's bounds disagree with the box, they win."""
        integer, (lower, upper) = self.search.mip.integer, (side.copy() for side in self._bounds)
        least, most = lower[integer], upper[integer]
        lower[integer] = np.minimum(np.fmax(box[0], least), most)
        upper[integer] = np.maximum(np.fmin(box[1], most), least)
        return lower, upper


def _rate(past: Yield) -> float:
    return past.reward / past.seconds


def _gain(before: float | None, after: float | None) -> float:
    if before is None or after is None:
        return float(after is not None)
    return abs(before - after) / max(abs(after), 1e-9)


def _growth(status: Status, used_share: float, gain: float, is_guessing: bool) -> float:
    """Aim at regions that the solver just finishes."""
    if status is Status.TIME_LIMIT:
        return 1.0 if is_guessing else 0.9 if gain else 0.75
    used_share = max(used_share, 1e-6)
    return float(np.clip(used_share ** (-0.15 if gain else -0.35), 1.0 if gain else 1.1, 2.5))
