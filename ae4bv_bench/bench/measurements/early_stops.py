"""What a gap budget would have saved and lost, by replaying days that ran in full."""

from collections.abc import Iterator
from math import inf
from typing import Any, NamedTuple

from ae4bv_bench.bench.measurements.suite_runs import SeriesRun
from ae4bv_bench.history.curves import Curve, Curves
from ae4bv_bench.report.leaderboard_tables import figure
from ae4bv_bench.search.gap_budget import loss_at_stop, losses_of, planned_stop, stop_time, with_day
from ae4bv_bench.solvers.base import Status


class _Day(NamedTuple):
    full_seconds: float
    seconds: float
    loss_percent: float


def replayed_stops(run: SeriesRun, percent: float, slowdown: float = 1) -> dict[str, Any]:
    """Over the tests. A true series would also learn from the answers at which it stopped."""
    days = list(_replayed(run, percent, slowdown))[-len(run.tests) :]
    full_seconds, seconds, loss = map(sum, zip(*days, strict=True))
    return {
        "Series": run.series,
        "Days stopped early": sum(day.seconds < day.full_seconds for day in days),
        "Times sooner": f"{full_seconds / seconds:.1f}",
        "Mean loss (%)": figure(loss / len(days)),
    }


def _replayed(run: SeriesRun, percent: float, slowdown: float) -> Iterator[_Day]:
    """From the middle test on, every answer comes later by the factor `slowdown`."""
    past, limit = Curves(), run.terms["limits"]["time_limit"]
    drifts_at = len(run.records) - len(run.tests) // 2
    for number, record in enumerate(run.records):
        factor = slowdown if number >= drifts_at else 1
        seconds = min(factor * record["seconds"], max(record["seconds"], limit))
        gains = [
            (factor * at, value)
            for at, value, _ in record["course"]
            if value is not None and factor * at <= seconds
        ]
        losses = losses_of(gains, record.get("maximize", False))
        plan = planned_stop(past, limit, percent)
        may_stop = not (plan.why_in_full or record["outside_history"])
        stop = stop_time(losses, plan.earliest, percent) if may_stop else inf
        if stop < seconds:
            past = with_day(past, None, was_stopped=True)
            yield _Day(seconds, stop, loss_at_stop(losses, plan.earliest, percent))
        else:
            curve = Curve("", seconds, record["status"] == Status.OPTIMAL, losses)
            past = with_day(past, curve if losses else None, was_stopped=False)
            yield _Day(seconds, seconds, 0.0)
