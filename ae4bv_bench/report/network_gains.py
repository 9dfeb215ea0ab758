"""What a trained predictor adds to the best method without one, and how it learns."""

from collections.abc import Iterator
from math import isnan
from typing import Any, NamedTuple

import pandas as pd

from ae4bv_bench.report.figure import Figure, axes, method_trace, text
from ae4bv_bench.report.leaderboard import Leaderboard
from ae4bv_bench.report.leaderboard_tables import figure, tone_of
from ae4bv_bench.report.table import Cell, Table
from ae4bv_bench.training.confidence import ratio_interval

_WITHOUT_NETWORK = ("plain", "rens", "knn-search")
_METHOD_OF = {"neighbours": "knn-search", "lp": "rens"}


class _Pool(NamedTuple):
    """A method's runs with all of its seeds, as means for each instance."""

    label: str
    solves: int
    integrals: pd.Series
    gap: float


def network_tables(board: Leaderboard) -> list[Table]:
    return [table for table in (_gains(board), _curve(board)) if table.rows]


def curve_figure(board: Leaderboard) -> Figure | None:
    traces = [
        method_trace(_METHOD_OF.get(name, name), view=f"{series} · {method}")
        | {"name": text(name), "mode": "lines+markers", "x": [p["samples"] for p in points]}
        | {"y": [point["brier_scores"][name] for point in points]}
        for series, method, points in _curves(board)
        for name in points[0]["brier_scores"]
    ]
    layout = axes("Solved instances to learn from", "Mean squared error", "x")
    layout["yaxis"]["rangemode"] = "tozero"
    layout["xaxis"]["tickvals"] = sorted({count for trace in traces for count in trace["x"]})
    caption = "How far each predictor is from the best answers of held-out instances."
    return Figure("learning", "Learning curve", caption, traces, layout) if traces else None


def _gains(board: Leaderboard) -> Table:
    heads = ["Series", "Method", "Solves", "Primal integral", "Best without a network"]
    heads += ["Its integral", "Times smaller", "Gap (%)", "Least gap without (%)", "Samples"]
    caption = (
        "Each trained predictor against the method without a network that has the least mean "
        "primal integral on that series. Runs that differ only in their seed are averaged for each "
        "test. Brackets hold the 95% interval of the ratio, over the tests."
    )
    rows = []
    for series, trained in board.about.get("trained", {}).items():
        pools = list(_pools(board, series))
        rivals = [pool for pool in pools if pool.label.partition("/")[0] in _WITHOUT_NETWORK]
        for own in (pool for pool in pools if pool.label in trained and rivals):
            rows.append(_row(series, own, rivals, trained[own.label]["samples"]))
    return Table.of_cells("network", "What the network adds", caption, heads, rows)


def _row(series: str, own: _Pool, rivals: list[_Pool], samples: int) -> list[Cell]:
    best = min(rivals, key=lambda pool: pool.integrals.mean())
    theirs, ours = (pool.integrals.to_numpy(float) + 1e-9 for pool in (best, own))
    ratio, (low, high) = theirs.mean() / ours.mean(), ratio_interval(theirs, ours)
    interval = "" if isnan(low) else f" [{figure(low)}, {figure(high)}]"
    before = [series, own.label, str(own.solves), figure(ours.mean()), best.label]
    after = [figure(own.gap), figure(min(pool.gap for pool in rivals)), str(samples)]
    gain = Cell(figure(ratio) + interval, tone_of(1 / ratio), low > 1 or high < 1)
    return [*map(Cell, [*before, figure(theirs.mean())]), gain, *map(Cell, after)]


def _pools(board: Leaderboard, series: str) -> Iterator[_Pool]:
    solves = board.solves[(board.solves.series == series) & board.solves.not_run.isna()]
    alike = [
        (label.partition("/")[0], board.about["options"].get(label)) for label in solves.method
    ]
    for _, own in solves.groupby(pd.Series(alike, solves.index), sort=False):
        integrals = own.groupby("instance").integral_at_limit.mean()
        if len(integrals) == solves.instance.nunique():
            gap = float(own.signed_gap_percent.clip(lower=0).mean())
            yield _Pool(min(own.method), len(own), integrals, gap)


def _curve(board: Leaderboard) -> Table:
    rows = [
        [*map(Cell, (series, method, str(point["samples"])))]
        + [
            Cell(f"{point['brier_scores'][name]:.3g}" if name in point["brier_scores"] else "–")
            for name in (method.partition("/")[0], *_METHOD_OF)
        ]
        for series, method, points in _curves(board)
        for point in points
    ]
    heads = ["Series", "Predictor", "Samples", "Its error", "Neighbours' error", "The LP's error"]
    caption = (
        "The mean squared error of the expected values on held-out instances. For each number of "
        "samples the predictor is trained anew, with its default settings and for the same time."
    )
    return Table.of_cells("curve", "Error by the number of samples", caption, heads, rows)


def _curves(board: Leaderboard) -> Iterator[tuple[str, str, list[dict[str, Any]]]]:
    for series, trained in board.about.get("trained", {}).items():
        yield from ((series, name, own["curve"]) for name, own in trained.items() if own["curve"])
