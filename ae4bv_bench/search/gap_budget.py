"""End a solve once the series' past says that more time is unlikely to gain a set percentage."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from math import inf
from statistics import fmean

from ae4bv_bench._plumbing.meanwhile import meanwhile
from ae4bv_bench.history.curves import Curve, Curves, Losses
from ae4bv_bench.mip.check import gap_percent
from ae4bv_bench.search.answer import Answer, StopReason
from ae4bv_bench.search.guided_run import Search
from ae4bv_bench.solvers.base import Status

_LEAST_DAYS, _KEPT_DAYS = 5, 10
# At least every so many days one runs to its limit, so that the curves stay true.
_FULL_DAY_EVERY = 6
# A few days are a small sample, and clocks vary. So the past may use only this share of the budget,
# and a day runs for this many times as long as the past needed.
_USED_SHARE, _PATIENCE = 0.5, 2.0
# A deadline makes the limit a little shorter or longer from day to day.
_SAME_LIMIT = 0.9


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
        if len(self._evidence) < _LEAST_DAYS:
            reason = f"the series has {len(self._evidence)} of the {_LEAST_DAYS} such days it needs"
        else:
            self._earliest = earliest_stop([curve.losses for curve in self._evidence], percent)
            reason = (search.has_past and search.case.outside) or ""
            # The later it stops, the less a full day costs, and the more its evidence can gain.
            days = past.stopped_days + 1
            if days >= _FULL_DAY_EVERY or days * self._earliest >= limits.time_limit:
                reason = "it renews its evidence from time to time"
        self._may_stop = not reason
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
        search, best = self._search, self._search.objective or 0.0
        return [(at, gap_percent(value, best, search.mip.maximize)) for at, value in search.gains]


def earliest_stop(days: Sequence[Losses], percent: float) -> float:
    """The least time after which the mean loss is safe, even with one more day like the worst."""

    def is_safe(earliest: float) -> bool:
        losses = [loss_at_stop(day, earliest, percent) for day in days]
        return fmean([*losses, max(losses)]) <= _USED_SHARE * percent

    return _PATIENCE * next(filter(is_safe, sorted(at for day in days for at, _ in day)))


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
