"""The table of what a trained predictor adds."""

import pandas as pd
import pytest

from ae4bv_bench.report.leaderboard import COLUMNS, Leaderboard
from ae4bv_bench.report.network_gains import curve_figure, network_tables

CURVE = [
    {"samples": count, "brier_scores": {"ae4bv-graph": own, "neighbours": 0.2, "lp": 0.3}}
    for count, own in ((30, 0.25), (300, 0.1))
]


@pytest.fixture
def board():
    integrals = {"plain": 9, "knn-search": 5, "knn-search/wide": 2, "knn-search/wide-again": 4}
    integrals |= {"ae4bv-search": 0.1, "ae4bv-graph": 1, "ae4bv-graph/again": 2}
    rows = [
        {"series": "own", "instance": f"day{day}", "method": method, "signed_gap_percent": integral}
        | {"integral_at_limit": integral * day}
        for method, integral in integrals.items()
        for day in range(1, 6)
    ]
    trained = {"ae4bv-graph": {"samples": 300, "curve": CURVE}}
    options = {method: "wide" if "wide" in method else "" for method in integrals}
    about = {"trained": {"own": trained}, "options": options}
    return Leaderboard(pd.DataFrame(rows, columns=COLUMNS), about)


def test_seeds_are_pooled_and_the_rival_is_the_best_without_a_network(board):
    grid = network_tables(board)[0]
    (row,) = ({h: entry.text for h, entry in zip(grid.heads, r, strict=True)} for r in grid.rows)
    assert (row["Solves"], row["Best without a network"]) == ("10", "knn-search/wide")
    assert row["Times smaller"] == "2.00 [2.00, 2.00]" and row["Least gap without (%)"] == "3.00"


def test_the_learning_curve_has_the_neighbours_beside_the_network(board):
    lines = {trace["name"]: trace["y"] for trace in curve_figure(board).traces}
    assert (lines["ae4bv-graph"], lines["neighbours"]) == ([0.25, 0.1], [0.2, 0.2])
