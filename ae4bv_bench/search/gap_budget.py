"""End a solve once the series' past says that more time is unlikely to gain a set percentage."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from math import inf
from statistics import fmean
from typing import NamedTuple

import numpy as np

from ae4bv_bench._plumbing.meanwhile import meanwhile
from ae4bv_bench.history.curves import Curve, Curves, Losses
from ae4bv_bench.mip.check import gap_percent
from ae4bv_bench.search.answer import Answer, StopReason
from ae4bv_bench.search.guided_run import Search
from ae4bv_bench.solvers.base import Status

_LEAST_DAYS, _KEPT_DAYS = 5, 10
# At least every so many days one runs to its limit, so that the curves stay true.
_FULL_DAY_EVERY = 6
# A day runs for at least this many times as long as its own last gain took.
_PATIENCE = 2.0
# A deadline makes the limit a little shorter or longer from day to day.
_SAME_LIMIT = 0.9


class Plan(NamedTuple):
    earliest: float
    why_in_full: str = ""


class GapBudget:
    """Without a `percent` it stops nothing, and only draws the day's curve."""

    def __init__(self, search: Search, method: str, percent: float | None) -> None:
        limits, past = search.limits, search.model.curves if search.model else Curves()
        self._search, self._percent = search, percent or 0.0
        self._setting = f"{method} {search.solver.name} {limits.threads} {limits.gap:g}"
        self._evidence = [
            curve
            for curve in past.full_days
            if curve.setting == self._setting
            and (curve.is_proved or curve.seconds >= _SAME_LIMIT * limits.time_limit)
        ]
        self._earliest, self._may_stop, self._has_stopped = inf, False, False
        if percent is None:
            return
        plan = planned_stop(past._replace(full_days=self._evidence), limits.time_limit, percent)
        reason = plan.why_in_full or (search.has_past and search.case.outside)
        self._earliest, self._may_stop = plan.earliest, not reason
        if reason:
            search.notes.append(f"The gap budget lets this day run in full, as {reason}.")

    @contextmanager
    def enforced(self) -> Iterator[None]:
        before, self._search.stops_early = self._search.stops_early, self._is_spent
        try:
            with meanwhile(self._is_spent):
                yield
        finally:
            self._search.stops_early = before

    def _is_spent(self) -> bool:
        search = self._search
        if self._may_stop and not self._has_stopped and search.seconds >= self._earliest:
            self._has_stopped = search.seconds >= stop_time(
                self._losses, self._earliest, self._percent
            )
        return self._has_stopped

    def curve(self) -> Curve | None:
        """None unless the day ran to its limit or to a proof."""
        search = self._search
        if self._has_stopped or search.has_work or search.objective is None:
            return None
        return Curve(self._setting, search.seconds, search.is_settled, self._losses)

    def describe(self, answer: Answer, curve: Curve | None) -> None:
        """Add what stopping saved, against the full days, or what it would have lost today."""
        answer.experience = replace(answer.experience, curve=curve)
        if curve and self._earliest < inf:
            answer.forgone_percent = loss_at_stop(curve.losses, self._earliest, self._percent)
        if self._has_stopped and answer.stop_reason is not StopReason.PROOF:
            usual = fmean(min(c.seconds, self._search.limits.time_limit) for c in self._evidence)
            answer.saved_seconds = max(usual - answer.seconds, 0.0)
            answer.status, answer.stop_reason = Status.FEASIBLE, StopReason.GAP_BUDGET

    @property
    def _losses(self) -> Losses:
        return losses_of(self._search.gains, self._search.mip.maximize)


def losses_of(gains: Sequence[tuple[float, float]], maximize: bool) -> Losses:
    return [(at, gap_percent(value, gains[-1][1], maximize)) for at, value in gains]


def planned_stop(past: Curves, limit: float, percent: float) -> Plan:
    if (count := len(past.full_days)) < _LEAST_DAYS:
        return Plan(inf, f"the series has {count} of the {_LEAST_DAYS} such days it needs")
    earliest = earliest_stop([curve.losses for curve in past.full_days], percent)
    if earliest >= limit:
        return Plan(earliest, "its past days have gained too much too late")
    # The later it stops, the less a full day costs, and the more its evidence can gain.
    days = past.stopped_days + 1
    if days >= _FULL_DAY_EVERY or days * earliest >= limit:
        return Plan(earliest, "it renews its evidence from time to time")
    return Plan(earliest)


def earliest_stop(days: Sequence[Losses], percent: float) -> float:
    """The least time at which the gains that are expected to come later fit into the budget.

    A search's times have a heavy tail. So a gain that once came after t seconds is taken to come
    after T with the chance (t / T)². One that came well after T counts double, as a margin.
    """
    gains = [(at, before - loss) for day in days for (_, before), (at, loss) in pairwise(day)]
    times, sizes = np.reshape(sorted(gains), (-1, 2)).T
    # For each number of early gains: their risk at T = 1, and what the others leave of the budget.
    risk = np.cumsum([0, *sizes * times**2])
    left = len(days) * percent - 2 * np.cumsum([0, *sizes[::-1]])[::-1]
    return float(np.sqrt(risk[left > 0] / left[left > 0]).min(initial=inf))


def stop_time(losses: Losses, earliest: float, percent: float) -> float:
    """A first answer, and gains that add up to the budget, put the stop off."""
    stop, milestone = earliest if losses else inf, inf
    for at, loss in losses:
        if milestone < inf and at > stop:
            break
        if milestone - loss > percent:
            stop, milestone = max(stop, _PATIENCE * at), loss
    return stop


def loss_at_stop(losses: Losses, earliest: float, percent: float) -> float:
    stop = stop_time(losses, earliest, percent)
    return min(loss for at, loss in losses if at <= stop)


def with_day(curves: Curves, curve: Curve | None, was_stopped: bool) -> Curves:
    if curve:
        return Curves((*curves.full_days, curve)[-_KEPT_DAYS:])
    return curves._replace(stopped_days=curves.stopped_days + was_stopped)
