"""An infeasible day says why."""

import json

import pytest
from planner_support import check_conflict, infeasible, is_infeasible, only, roster
from support import SOLVERS, ae4bv

from ae4bv_bench import MipBuilder, solve, write_mip
from ae4bv_bench.solvers import get_solver


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_conflict_is_infeasible_and_needs_each_member(solver):
    answers = [check_conflict(infeasible(seed), solver) for seed in range(6)]
    assert all(answer.conflict_is_minimal for answer in answers)


@pytest.mark.parametrize("solver", SOLVERS)
def test_free_integers_with_an_unbounded_relaxation_are_still_infeasible(solver):
    """SCIP offers a point near 1e20 here, where every number looks whole."""
    assert solve(only(infeasible(31), ["r2", "r3"]), solver=solver).status == "infeasible"


def test_the_command_prints_the_rows_with_their_numbers(tmp_path):
    mip = MipBuilder("plan")
    x, y, z = (mip.column(name, 0, 4, 1, True) for name in "xyz")
    mip.row("innocent", [(x, 1), (z, 1)], upper=6)
    mip.row("demand", [(x, 2), (y, 1.5)], lower=20)
    write_mip(mip.build(), tmp_path / "day.lp")
    done = ae4bv("solve", tmp_path / "day.lp", "--solver", "highs", "--json", status=1)
    assert json.loads(done.stdout)["conflict"] == ["demand", "x", "y"]
    assert "demand: +2 x +1.5 y >= 20\n  0 <= x <= 4, integer" in done.stderr
    assert "not yet minimal" not in done.stderr


def test_a_conflict_that_is_cut_short_still_holds_and_says_so():
    mip = roster(0, range(9))
    mip.row_upper[:72:8] = 4  # Too few shifts in a week.
    answer = solve(mip, solver="highs", time_limit=0.3)
    assert answer.seconds < 1 and not answer.conflict_is_minimal
    assert "not yet minimal" in answer.notes[-1] and is_infeasible(only(mip, answer.conflict))


def test_bounds_alone_can_conflict():
    mip = MipBuilder("plan")
    mip.row("row", [(mip.column("x", 0, 1), 1)], upper=1)
    mip.column("crates", 0.2, 0.8, integer=True)
    assert solve(mip.build(), solver="highs").conflict == ["crates"]


def test_a_set_is_a_member_like_a_row():
    mip = MipBuilder("plan")
    x, y, _ = (mip.column(name, low, 5) for name, low in (("x", 1), ("y", 0), ("z", 0)))
    mip.row("some_y", [(y, 1)], lower=2)
    mip.sos("either", 1, [(x, 1), (y, 2)])
    assert solve(mip.build(), solver="scip").conflict == ["some_y", "either", "x"]


@pytest.mark.parametrize("is_wrong", [False, True])
def test_gurobis_own_set_is_checked_and_saves_questions(monkeypatch, is_wrong):
    def counted(gurobi, problem, *rest):
        sizes.append(len(problem.row_names))
        return usual(gurobi, problem, *rest)

    mip, sizes, kind = MipBuilder("plan"), [], type(get_solver("gurobi"))
    x, y = (mip.column(name, 0, 9, 1, True) for name in "xy")
    for at in range(60):
        mip.row(f"innocent{at}", [(x, 1), (y, at + 1)], lower=-1, upper=999)
    mip.row("odd", [(x, 2), (y, -2)], lower=1, upper=1)
    usual = kind.solve
    monkeypatch.setattr(kind, "solve", counted)
    if is_wrong:
        monkeypatch.setattr(kind, "iis_rows", lambda *_: [0])
    assert solve(mip.build(), solver="gurobi").conflict == ["odd"]
    assert any(1 < size < 61 for size in sizes) == is_wrong
