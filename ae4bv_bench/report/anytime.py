"""For instances that are not proved in time: how soon each method has how good an answer."""

from typing import Any

import numpy as np
import pandas as pd

from ae4bv_bench.mip.trajectory import EQUAL_PERCENT
from ae4bv_bench.report.figure import SMALLEST_GAP, Figure, Trace, axes, method_trace, text
from ae4bv_bench.report.table import Column, Table
from ae4bv_bench.report.timing_figures import cells
from ae4bv_bench.report.timing_tables import MIP_GAP, WHERE
from ae4bv_bench.training.objectives import WORTHWHILE_SPEEDUP
from ae4bv_bench.training.option_race import SEARCHES

_MOMENTS = 60
_LEAST_SECONDS = 1e-3


def is_anytime(summary: pd.DataFrame) -> bool:
    """Whether a search mostly ran to its limit, and nothing else was quick without loss."""
    if summary.empty:
        return False
    searches = summary[summary.method.str.partition("/")[0].isin([*SEARCHES, "auto"])]
    is_quick = (summary.timeouts == 0) & (summary.speedup >= WORTHWHILE_SPEEDUP)
    is_quick &= summary.mean_gap_percent <= EQUAL_PERCENT
    return bool((2 * searches.timeouts > searches.instances).any() and not is_quick.any())


def anytime_table(summary: pd.DataFrame) -> Table:
    columns = [
        *WHERE,
        Column("instances", "Instances", ".0f"),
        Column("seconds_to_answer", "Has its answer after (s)", ".2f"),
        Column("plain_seconds_to_match", "plain as good after (s)", ".1f", "sooner"),
        Column("sooner", "Times sooner", ".1f", "sooner"),
        Column("sooner_low", "95% from", ".1f"),
        Column("sooner_high", "95% to", ".1f"),
        Column("integral_at_limit", "Primal integral (s)", ".3f"),
        Column("gap_at_limit_percent", "Loss at the limit (%)", ".3f"),
        MIP_GAP,
    ]
    caption = (
        "Times sooner is the geometric mean of the time that plain needs to come within 0.01% of "
        "the method's last answer, over the time that the method itself needs; ≥ marks that plain "
        "never did on some instances. Integral and loss are at the shortest limit of any method, "
        "and no answer counts as 100%. rens has no history, and knn-search no network."
    )
    return Table.of_frame("anytime", "How soon, how good", caption, columns, summary)


def gap_over_time(solves: pd.DataFrame) -> Figure:
    traces: list[Trace] = []
    for meta, cell in cells(solves.dropna(subset="reference")):
        for method, own in cell.groupby("method", sort=False):
            moments = np.geomspace(cell.seconds.max() / 2000, own.seconds.max(), _MOMENTS)
            gaps = np.mean([_gaps_at(row, moments) for row in own.to_dict("records")], axis=0)
            points = {"x": moments.round(4).tolist(), "y": np.maximum(gaps, SMALLEST_GAP).tolist()}
            traces.append(method_trace(method, **meta) | points | {"mode": "lines"})
    caption = (
        "The mean loss of the best answer so far, to the best that any method found. Lower left is "
        f"better. No answer counts as 100%, and so does a larger loss. Losses below "
        f"{SMALLEST_GAP:g}% are drawn there."
    )
    layout = axes("Time (s)", "Mean loss (%)", log="xy")
    for axis in layout.values():
        axis["dtick"] = 1
    return Figure("progress", "Loss over time", caption, traces, layout)


def gain_by_history(solves: pd.DataFrame) -> Figure:
    """For a series, whose instances met ever more history."""
    traces: list[Trace] = []
    for meta, cell in cells(solves.dropna(subset="history")):
        window = max(cell.instance.nunique() // 8, 3)
        for name, title in _BY_HISTORY.items():
            for method, own in cell.dropna(subset=name).groupby("method", sort=False):
                trace, values = (
                    method_trace(method, **meta | {"view": title}),
                    own[name].clip(lower=_LEAST_SECONDS),
                )
                smooth = np.exp(np.log(values).rolling(window, center=True, min_periods=1).mean())
                place = {"x": list(map(text, own.instance))}
                traces += [
                    trace
                    | place
                    | {
                        "y": values.round(4).tolist(),
                        "mode": "markers",
                        "opacity": 0.35,
                        "showlegend": False,
                    },
                    trace | place | {"y": smooth.round(4).tolist(), "mode": "lines"},
                ]
    caption = (
        "A dot is a day, and a line a moving geometric mean. The primal integral is the time "
        "spent without the day's best answer, weighted by the loss. Lower is better. "
        "Baselines appear where --compare-every timed them, and the integral where a day has them "
        f"or a proof. Times below {_LEAST_SECONDS:g} s are drawn there."
    )
    layout = axes("Day", "Seconds", log="y")
    days = list(map(text, solves.instance.unique()))
    layout["xaxis"] |= {"type": "category", "categoryarray": days}
    layout["yaxis"]["dtick"] = "D2"
    return Figure("growth", "As the history grows", caption, traces, layout)


_BY_HISTORY = {
    "integral_at_limit": "Primal integral",
    "seconds_to_answer": "Time to the answer",
    "learning_seconds": "Time spent learning",
}


def _gaps_at(row: dict[str, Any], moments: np.ndarray) -> np.ndarray:
    seconds, primal = (np.asarray(row[f"course_{name}"], float) for name in ("seconds", "primal"))
    gaps = 100 * np.abs(primal - row["reference"]) / max(abs(row["reference"]), 1e-6)
    so_far = np.fmin.accumulate(np.append(100.0, gaps))
    gaps_at: np.ndarray = so_far[np.searchsorted(seconds, moments, "right")]
    return gaps_at
