"""Figures of the timed solves."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ae4bv_bench.report.figure import (
    SMALLEST_GAP,
    Figure,
    Trace,
    axes,
    colour,
    drawn_gap,
    method_trace,
    text,
)
from ae4bv_bench.report.summary import GROUP

_MOST_COURSES = 200
_POINTS_A_COURSE = 40
_PROFILE_GAP_PERCENT = 0.1


def cells(solves: pd.DataFrame) -> Iterator[tuple[dict[str, str], pd.DataFrame]]:
    for (perturbation, solver), cell in solves.groupby(GROUP[:2], sort=False):
        view = f"{solver} · {perturbation}"
        yield {"perturbation": perturbation, "solver": solver, "view": view}, cell


def time_boxes(solves: pd.DataFrame) -> Figure:
    traces: list[Trace] = []
    for meta, cell in cells(solves[solves.status != "failed"]):
        for method, own in cell.groupby("method", sort=False):
            base, late = method_trace(method, **meta), own[own.status == "time_limit"]
            box = {"type": "box", "y": own.seconds.round(4).tolist(), "boxpoints": False}
            traces.append(base | box | {"line": {"color": colour(method)}, "showlegend": False})
            if len(late):
                marks = {"x": [text(method)] * len(late), "y": late.seconds.round(3).tolist()}
                style = {
                    "marker": {"color": "#CC3311", "symbol": "x", "size": 10},
                    "mode": "markers",
                }
                traces.append(
                    base | marks | style | {"name": "time-out", "legendgroup": "time-out"}
                )
    caption = "Whiskers reach the fastest and slowest solve. A cross marks a time-out."
    return Figure("times", "Solve times", caption, traces, axes("Method", "Time (s)", log="y"))


def speed_against_gap(summary: pd.DataFrame, budget: float) -> Figure:
    traces = []
    for meta, cell in cells(summary.dropna(subset=["speedup", "mean_gap_percent"])):
        for row in cell.to_dict("records"):
            trace = method_trace(row["method"], **meta)
            trace["marker"]["size"] = 13
            spread = {"array": [row["speedup_high"] - row["speedup"]], "symmetric": False}
            spread |= {"arrayminus": [row["speedup"] - row["speedup_low"]], "thickness": 1}
            point = {"x": [drawn_gap(row["mean_gap_percent"])], "y": [row["speedup"]]}
            bars = {"error_y": spread} if pd.notna(row["speedup_low"]) else {}
            traces.append(trace | point | bars | {"mode": "markers"})
    line = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "line": {"dash": "dot", "width": 1}}
    shapes = [line | dict.fromkeys(("x0", "x1"), drawn_gap(budget))]
    caption = (
        "Top left is best. The dotted line is the loss budget, and bars are 95% intervals. "
        f"Losses below {SMALLEST_GAP:g}% are drawn there."
    )
    layout = axes("Mean loss (%)", "Speed-up over plain (ratio)", log="xy", shapes=shapes)
    layout["yaxis"]["dtick"] = "D2"  # Ticks at 1, 2 and 5; all nine overlap on a wide range.
    layout["xaxis"]["dtick"] = 1  # Its labels are so long that only powers of ten fit.
    return Figure("tradeoff", "Speed against loss", caption, traces, layout)


def performance_profiles(solves: pd.DataFrame) -> Figure:
    traces = []
    for meta, cell in cells(solves.dropna(subset="gap_at_limit_percent")):
        good = (cell.gap_percent <= _PROFILE_GAP_PERCENT) & (cell.status != "time_limit")
        fastest = cell.seconds.where(good).groupby(cell.instance).transform("min")
        ratios = (cell.seconds / fastest).where(good)
        for method, own in ratios.groupby(cell.method, sort=False):
            reached = np.sort(own.dropna().to_numpy()).round(3).tolist()
            shares = (100 * np.arange(len(reached) + 1) / len(own)).round(2).tolist()
            widest = 1.2 * float(np.nan_to_num(ratios.max(), nan=1.0))
            trace = method_trace(method, **meta)
            trace["line"]["shape"] = "hv"
            steps = {"x": [1, *reached, widest], "y": [*shares, shares[-1]], "mode": "lines"}
            traces.append(trace | steps)
    caption = (
        f"The share of its instances that a method answers within {_PROFILE_GAP_PERCENT}% and "
        "within a factor of the fastest such answer. A time-out counts as unsolved."
    )
    layout = axes("Time over the fastest method's (ratio)", "Instances (%)", log="x")
    return Figure("profiles", "Performance profiles", caption, traces, layout)


def bound_trajectories(solves: pd.DataFrame) -> Figure:
    traces: list[Trace] = []
    for meta, cell in cells(solves):
        shown = cell[cell.instance.isin(cell.instance.unique()[:_MOST_COURSES])]
        for row in shown.to_dict("records"):
            own_view = meta | {"view": f"{row['instance']} · {meta['view']}"}
            traces += _course_traces(row, own_view)
    caption = (
        "Solid: the best answer so far. Dotted: the proved bound, from the original problem or its "
        "LP relaxation. A cross marks a time-out. Drag over a part to enlarge it. "
        f"At most {_MOST_COURSES} instances are listed, with {_POINTS_A_COURSE} points a line."
    )
    layout = axes("Time (s)", "Objective (model units)", log="x")
    return Figure("bounds", "Both bounds over time", caption, traces, layout)


def _course_traces(row: dict[str, Any], meta: dict[str, str]) -> Iterator[Trace]:
    seconds, method = np.asarray(row["course_seconds"], float), row["method"]
    for side, dash in (("course_primal", "solid"), ("course_dual", "dot")):
        values = np.asarray(row[side], float)
        shown = np.flatnonzero(np.isfinite(values))
        if len(shown) > _POINTS_A_COURSE:
            shown = shown[np.linspace(0, len(shown) - 1, _POINTS_A_COURSE).astype(int)]
        if len(shown):
            end = "x" if row["status"] == "time_limit" else "circle"
            yield method_trace(method, **meta) | {
                "x": seconds[shown].round(5).tolist(),
                "y": [float(f"{value:.7g}") for value in values[shown]],
                "mode": "lines+markers",
                "line": {"color": colour(method), "dash": dash, "shape": "hv"},
                "marker": {
                    "color": colour(method),
                    "symbol": end,
                    "size": [0] * (len(shown) - 1) + [9],
                },
            }
