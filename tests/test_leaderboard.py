import numpy as np
import pandas as pd
import pytest
from scipy import stats
from support import ROOT

from ae4bv_bench import InputError
from ae4bv_bench.report.kept_leaderboard import (
    joined_leaderboard,
    keep_leaderboard,
    read_leaderboard,
)
from ae4bv_bench.report.leaderboard import COLUMNS, Leaderboard
from ae4bv_bench.report.leaderboard_page import markdown
from ae4bv_bench.report.leaderboard_tables import by_series, ranking

PLAIN = [1.0, 2.0, 3.0, 4.0]


def board_of(**gaps):
    """Each method's gaps by series. Text in place of gaps is why it was not run."""
    rows = []
    for method, series in ({"plain": dict.fromkeys("abc", PLAIN)} | gaps).items():
        for name, own in series.items():
            cause = own if isinstance(own, str) else None
            for day, gap in enumerate([None] * 4 if cause else own):
                rows.append([name, str(day), method, gap, 1.0, None, None, 10.0, 0.0, cause])
    return Leaderboard(
        pd.DataFrame(rows, columns=COLUMNS), {"terms": {"limits": {"time_limit": 10}}}
    )


def standing(board, method):
    return next(standing for standing in board.standings if standing.method == method)


def test_a_cell_counts_wins_ties_and_losses_with_a_paired_interval():
    own = [0.5, 2.005, 3.5, 1.0]
    cell = standing(board_of(mine={"a": own}), "mine").cells["a"]
    assert (cell.wins, cell.ties, cell.losses) == (2, 1, 1)
    assert cell.gap == pytest.approx(np.mean(own))
    assert cell.difference == pytest.approx(stats.ttest_rel(own, PLAIN).confidence_interval())


def test_one_huge_win_does_not_outweigh_losses_elsewhere():
    board = board_of(
        gambler={"a": [0] * 4, "b": np.multiply(PLAIN, 4), "c": np.multiply(PLAIN, 5)},
        steady=dict.fromkeys("abc", np.multiply(PLAIN, 0.8)),
    )
    assert [(s.method, s.rank) for s in board.standings] == [
        ("steady", 1), ("plain", 2), ("gambler", 3)
    ]  # fmt: skip
    row = ranking(board).rows[-1]
    assert [entry.text for entry in row[4:8]] == ["1", "2", "c", "12.5"] and row[6].tone == "worse"


def test_beating_a_reference_hides_no_loss():
    assert standing(board_of(mine={"a": [-8, 4, 4, 4]}), "mine").cells["a"].gap == 3


def test_a_method_that_could_not_take_a_series_is_not_beaten_there():
    board = board_of(peer={"a": [0] * 4, "b": "too large", "c": "too large"})
    peer = standing(board, "peer")
    assert (peer.rank, list(peer.cells), standing(board, "plain").rank) == (None, ["a"], 1)
    assert [entry.text for entry in by_series(board)[0].rows[-1]] == [
        "peer", "0", "not run", "not run"
    ]  # fmt: skip


def test_a_method_that_gives_up_early_is_not_marked_as_sooner():
    board = board_of(quitter={"a": [100] * 4}, prover={"a": PLAIN})
    board.solves.loc[board.solves.method != "plain", "seconds"] = 1.0
    (seconds,) = (grid for grid in by_series(board) if grid.id == "seconds")
    tones = {row[0].text: row[1].tone for row in seconds.rows}
    assert tones == {"plain": "", "prover": "better", "quitter": ""}


def test_a_turned_table_keeps_each_figure_with_its_method_and_series():
    gaps = by_series(board_of(mine={"a": [1] * 4, "b": [2] * 4, "c": "too large"}))[0].turned(
        "Series"
    )
    assert gaps.heads == ["Series", "plain", "mine"]
    assert [[entry.text for entry in row] for row in gaps.rows] == [
        ["a", "2.50", "1.00"], ["b", "2.50", "2.00"], ["c", "2.50", "not run"]
    ]  # fmt: skip


def test_the_manuals_leaderboard_is_that_of_the_kept_results():
    kept = read_leaderboard(ROOT / "suites/results/standard.json")
    assert (ROOT / "docs/leaderboard.md").read_text() == markdown(kept)


def test_a_later_run_adds_and_replaces_whole_series(tmp_path):
    kept = read_leaderboard(path := ROOT / "suites/results/standard-peers.json")
    first, second = kept.series[:2]
    solves = kept.solves[kept.solves.series.isin([first, second])]
    later = solves[(solves.series == second) & solves.method.isin(["plain", "rens"])]
    keep_leaderboard(Leaderboard(solves, kept.about), tmp_path / "a.json")
    keep_leaderboard(Leaderboard(later, kept.about | {"commits": ["new"]}), tmp_path / "b.json")
    board = joined_leaderboard([tmp_path / "a.json", tmp_path / "b.json"])
    assert list(standing(board, "rens").cells) == [first, second]
    assert list(standing(board, "balans").cells) == [first]
    assert set(board.about["commits"]) == {"new", *kept.about["commits"]}
    keep_leaderboard(Leaderboard(later, kept.about | {"solver": "other"}), tmp_path / "b.json")
    with pytest.raises(InputError, match="b.json: cannot join .* has the solver other"):
        joined_leaderboard([path, tmp_path / "b.json"])
