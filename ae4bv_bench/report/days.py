"""A series as its planner sees it: day by day, under the days' own names."""

import pandas as pd

from ae4bv_bench.report.figure import Figure, axes, method_trace, text
from ae4bv_bench.report.summary import mip_gaps
from ae4bv_bench.report.table import Column, Table

_DAY = ["perturbation", "instance"]
_BUDGET_COLUMNS = [
    Column("saved_seconds", "Saved (s)", ".2f"),
    Column("forgone_percent", "Loss if stopped (%)", ".3f"),
]


def days_table(solves: pd.DataFrame) -> Table:
    """A day's first solve is the series' own, and any others are baselines."""
    own = solves.assign(mip_gap_percent=mip_gaps(solves)).drop_duplicates(_DAY)
    baselines = solves.drop(own.index)
    for method, found in baselines.groupby("method", sort=False):
        objectives = found[[*_DAY, "objective"]].rename(
            columns={"objective": f"{method}_objective"}
        )
        own = own.merge(objectives, how="left")
    saved, forgone = own.saved_seconds.dropna(), own.forgone_percent.dropna()
    has_budget = bool(len(saved) or len(forgone))
    columns = [
        Column("instance", "Day"),
        Column("status", "Status"),
        Column("objective", "Objective", ".8g"),
        Column("bound", "Bound", ".8g"),
        Column("mip_gap_percent", "MIP gap (%)", ".2f"),
        Column("changes", "Changes", ".0f"),
        Column("seconds", "Time (s)", ".2f"),
        Column("stop_reason", "Stopped by"),
        *_BUDGET_COLUMNS * has_budget,
        *(Column(f"{m}_objective", f"{m} found", ".8g") for m in baselines.method.unique()),
    ]
    caption = (
        "The MIP gap is to the day's best bound. Changes are the integer decisions that differ "
        "from the previous plan. On a compared day, plain is the solver alone, and rens is the "
        "search without a history."
    )
    if has_budget:
        caption += (
            f" The gap budget stopped {len(saved)} days early, and saved {saved.sum():.0f} s."
        )
    if len(forgone):
        caption += (
            f" On the {len(forgone)} days that ran in full, stopping would have lost "
            f"{forgone.mean():.3f}% on average."
        )
    return Table.of_frame("days", "Day by day", caption, columns, own)


def changes_by_day(solves: pd.DataFrame) -> Figure:
    own = solves.drop_duplicates(_DAY).dropna(subset="changes")
    traces = [
        method_trace(method, solver=solver, perturbation=label)
        | {"type": "bar", "x": list(map(text, days.instance)), "y": days.changes.tolist()}
        for (label, solver, method), days in own.groupby(
            ["perturbation", "solver", "method"], sort=False
        )
    ]
    layout = axes("Day", "Decisions changed")
    layout["xaxis"]["type"] = "category"
    caption = "How many integer decisions differ from the previous plan. --stable keeps this low."
    return Figure("changes", "Changes to the plan", caption, traces, layout)
