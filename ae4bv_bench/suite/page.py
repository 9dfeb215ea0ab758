"""The leaderboard as one HTML file that needs no network, and as a page of the manual."""

import re

import pandas as pd
from plotly.offline import get_plotlyjs

from ae4bv_bench.report.anytime import gap_over_time
from ae4bv_bench.report.exports import csv_text, latex_text
from ae4bv_bench.report.page import fill_template
from ae4bv_bench.results.table import Results
from ae4bv_bench.suite.leaderboard import Leaderboard
from ae4bv_bench.suite.network_gains import curve_figure, network_grids
from ae4bv_bench.suite.tables import Entry, Grid, by_series, ranking, remarks, terms_text, turned

MARKS = {"better": "▼", "worse": "▲", "": ""}
LEGEND = "▼ marks a result that is better than plain's, the solver alone, and ▲ one that is worse."


def grid_exports(grid: Grid) -> dict[str, str]:
    rows = [[entry.text for entry in row] for row in grid.rows]
    return {
        "csv": csv_text(pd.DataFrame(rows, columns=grid.heads)),
        "tex": latex_text(grid.heads, rows, "l" + "r" * (len(grid.heads) - 1)),
    }


def render_leaderboard(results: Results) -> str:
    board = Leaderboard.of(results)
    grids, curve = [*_summaries(board), *by_series(board)], curve_figure(board)
    figure = gap_over_time(results.solves[results.solves.not_run.isna()])
    figure.layout["yaxis"]["title"]["text"] = "Mean primal gap (%)"
    return fill_template(
        "suite.html.j2",
        title=board.about["name"],
        terms=terms_text(board),
        grids=grids,
        marks=MARKS,
        legend=LEGEND,
        remarks=remarks(board),
        credits=board.about["credits"],
        curve=curve,
        figures={f.id: {"traces": f.traces, "layout": f.layout} for f in (figure, curve) if f},
        exports={grid.id: grid_exports(grid) for grid in grids},
        plotly=get_plotlyjs(),
    )


def markdown(board: Leaderboard) -> str:
    lines = [f"# Leaderboard: {_escaped(board.about['name'])}", ""]
    lines += [f"{_escaped(terms_text(board))} {LEGEND}", ""]
    for grid in [*_summaries(board), *(turned(grid) for grid in by_series(board) if grid.rows)]:
        lines += [f"## {grid.title}", "", grid.caption, ""]
        lines += [_line([_escaped(head) for head in grid.heads])]
        lines += [_line(["---", *["---:"] * (len(grid.heads) - 1)])]
        lines += [*(_line([_marked(entry) for entry in row]) for row in grid.rows), ""]
    if told := remarks(board) + board.about["credits"]:
        lines += ["## Notes", "", *(f"- {_escaped(remark)}" for remark in told), ""]
    return "\n".join(lines)


def _summaries(board: Leaderboard) -> list[Grid]:
    return [ranking(board), *network_grids(board)]


def _marked(entry: Entry) -> str:
    text = _escaped(entry.text)
    return (f"**{text}**" if entry.is_clear else text) + MARKS[entry.tone]


def _line(cells: list[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _escaped(text: str) -> str:
    text = re.sub(r"([\\`*|\[\]]|\b_|_\b)", r"\\\1", " ".join(text.split()))
    return text.replace("&", "&amp;").replace("<", "&lt;")
