"""Every answer counts its changes, and a stable plan keeps them few."""

import itertools
import json
from dataclasses import replace

import numpy as np
import pytest
from planner_support import roster
from support import SOLVERS, ae4bv, holds

from ae4bv_bench import InputError, MipBuilder, Series, solve, write_mip


def test_a_stable_roster_changes_at_most_a_third_as_much(tmp_path):
    free, stable = (Series(tmp_path / n, solver="highs", time_limit=5) for n in ("a", "b"))
    days = [(free.solve(roster(d)), stable.solve(roster(d), stable_percent=1)) for d in range(4)]
    assert days[0][0].changes is None
    for (_, before), (best, steady) in itertools.pairwise(days):
        assert steady.objective <= 1.01 * best.objective + 1e-6
        assert steady.changes == sum(before.values[n] != v for n, v in steady.values.items())
    loose, tight = (sum(day[at].changes for day in days[1:]) for at in (0, 1))
    assert 0 < 3 * tight <= loose


@pytest.mark.parametrize("solver", SOLVERS)
def test_no_plan_within_the_allowance_changes_less(solver):
    for seed in range(5):
        random, builder = np.random.default_rng(seed), MipBuilder("small", maximize=seed % 2)
        tops = [1, 1, 1, 3, 4]
        for at, top in enumerate(tops):
            builder.column(f"x{at}", 0, top, random.integers(1, 20), True)
        builder.row("room", enumerate(random.integers(1, 9, 5).tolist()), 12, 25)
        mip = replace(builder.build(), offset=30.0)
        plans = [p for p in map(np.array, np.ndindex(*np.add(tops, 1))) if holds(mip, 1.0 * p)]
        previous = random.integers(np.add(tops, 1))
        best = min(mip.sign * mip.value(plan) for plan in plans)
        near = [p for p in plans if mip.sign * mip.value(p) <= best + 0.2 * abs(best) + 1e-9]
        start = dict(zip(mip.column_names, previous.tolist(), strict=True))
        answer = solve(mip, solver=solver, start=start, stable_percent=20)
        assert answer.changes == min(np.sum(plan != previous) for plan in near)
        assert mip.sign * answer.objective <= best + 0.2 * abs(best) + 1e-9
        assert (answer.status == "optimal") == (mip.sign * answer.objective == best)


def test_the_previous_plan_moves_with_a_rolling_horizon(tmp_path):
    def horizon(cheap):
        mip = MipBuilder("plan")
        on = [mip.binary(f"on[{t}]", cost=100 + (t != cheap) / 2) for t in range(6)]
        mip.row("once", [(column, 1) for column in on], lower=1)
        return mip.build()

    series = Series(tmp_path / "plan", solver="highs", options={"shift": 2})
    series.solve(horizon(3))
    assert series.solve(horizon(0), learn=False).changes == 2
    answer = series.solve(horizon(0), stable_percent=1)
    assert answer.values["on[1]"] == 1 and answer.changes == 0


def test_the_commands_show_the_gap_and_the_changes(tmp_path):
    for day in range(2):
        write_mip(roster(day), tmp_path / f"day{day}.mps")
    first = ae4bv("solve", "day0.mps", "--solver", "highs", "--out", "a.sol", cwd=tmp_path)
    assert (
        "mip gap    0.00%" in first.stdout and "# MIP gap 0.00%" in (tmp_path / "a.sol").read_text()
    )
    command = ("solve", "day1.mps", "--solver", "highs", "--start", "a.sol", "--json")
    free, stable = (
        json.loads(ae4bv(*command, *more, cwd=tmp_path).stdout) for more in ((), ("--stable", 1))
    )
    assert stable["changes"] < free["changes"] and stable["conflict"] is None
    assert free["mip_gap_percent"] < 0.011 < stable["mip_gap_percent"] <= 1.01


@pytest.mark.parametrize("percent", [-1, float("nan")])
def test_a_percentage_must_be_one(percent):
    with pytest.raises(InputError, match="stable plan"):
        solve(roster(0), stable_percent=percent)
