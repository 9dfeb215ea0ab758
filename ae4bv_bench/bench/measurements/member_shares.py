"""What each neighbourhood took and gave in a finished suite, from its logged steps."""

from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd

from ae4bv_bench.bench.measurements.suite_runs import SeriesRun
from ae4bv_bench.errors import InputError
from ae4bv_bench.search.time_share import Step


def member_shares(runs: Sequence[SeriesRun]) -> Iterator[dict[str, Any]]:
    """In percent of all neighbourhoods' on the same day, so that no day or series outweighs."""
    steps = pd.DataFrame(
        (run.series, day, step.neighbourhood, step.seconds, step.merit)
        for run in runs
        for day, record in enumerate(run.records)
        for step in (Step(*own) for own in record.get("steps", []))
    )
    if steps.empty:
        raise InputError("that method took no step of a search")
    steps = steps.set_axis(["series", "day", "member", "time", "gain"], axis=1)
    days = steps.groupby(["series", "day", "member"]).sum()
    series = _shares(_shares(days, ["series", "day"]).groupby(["series", "member"]).sum(), "series")
    means = series.groupby("member").sum() / steps.series.nunique()
    for member, own in means.sort_values("gain", ascending=False).iterrows():
        most = series.gain.xs(member, level="member").nlargest(3)
        yield {
            "Neighbourhood": member,
            "Time (%)": f"{own.time:.1f}",
            "Gain (%)": f"{own.gain:.1f}",
            "Its largest shares of the gain": ", ".join(f"{s} {g:.0f}" for s, g in most.items()),
        }


def _shares(table: pd.DataFrame, within: str | list[str]) -> pd.DataFrame:
    return (100 * table / table.groupby(within).transform("sum")).fillna(0)
