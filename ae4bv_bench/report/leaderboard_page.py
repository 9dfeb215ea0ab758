"""A suite's leaderboard as the sections of its report, and as a page of the manual."""

from dataclasses import replace

from ae4bv_bench.report.anytime import gap_over_time
from ae4bv_bench.report.figure import Figure
from ae4bv_bench.report.leaderboard import Leaderboard
from ae4bv_bench.report.leaderboard_tables import by_series, ranking, remarks, terms_text
from ae4bv_bench.report.network_gains import curve_figure, network_tables
from ae4bv_bench.report.page import Page
from ae4bv_bench.report.results import Results
from ae4bv_bench.report.table import Table, markdown_text

LEGEND = "▼ marks a result that is better than plain's, the solver alone, and ▲ one that is worse."


def leaderboard_page(results: Results) -> Page:
    board = Leaderboard.of(results)
    gaps = replace(
        gap_over_time(results.solves[results.solves.not_run.isna()]),
        title="Primal gap over time",
        caption="The mean gap of the best answer so far. Lower left is better.",
    )
    gaps.layout["yaxis"]["title"]["text"] = "Mean primal gap (%)"
    sections: list[Table | Figure] = [*_summaries(board), *by_series(board), gaps]
    sections += [curve] if (curve := curve_figure(board)) else []
    told = {
        "terms": f"{terms_text(board)} {LEGEND}",
        "notes": remarks(board) + board.about["credits"],
    }
    return Page("suite.html.j2", board.about["name"], sections, told)


def markdown(board: Leaderboard) -> str:
    lines = [f"# Leaderboard: {markdown_text(board.about['name'])}", ""]
    lines += [f"{markdown_text(terms_text(board))} {LEGEND}", ""]
    for table in [
        *_summaries(board),
        *(own.turned("Series") for own in by_series(board) if own.rows),
    ]:
        lines += [f"## {table.title}", "", table.caption, "", table.markdown(), ""]
    if told := remarks(board) + board.about["credits"]:
        lines += ["## Notes", "", *(f"- {markdown_text(remark)}" for remark in told), ""]
    return "\n".join(lines)


def _summaries(board: Leaderboard) -> list[Table]:
    return [ranking(board), *network_tables(board)]
