"""A series goes on learning while its variables and rows come and go."""

import re
import warnings
from dataclasses import replace

import numpy as np
import pytest
from planner_support import roster
from support import ae4bv, family_of

from ae4bv_bench import InputError, InputWarning, Series, fit, read_mip, write_mip


@pytest.fixture
def series(tmp_path):
    return Series(tmp_path / "plan.ae4bv", solver="highs", time_limit=5)


def is_used(answer):
    return not any("not used" in note for note in answer.notes)


def test_every_day_is_learned_while_the_staff_changes(series):
    with warnings.catch_warnings(action="error", category=InputWarning):
        answers = [series.solve(roster(day, range(day, day + 12))) for day in range(14)]
    assert all(map(is_used, answers)) and len(series.model.history) == 14


def test_the_search_keeps_what_carries_over_from_the_last_answer(series):
    alone = {"patience": 3}  # Beside it, the solver would go first and prove so easy a day.
    series.solve(roster(0))
    assert "carried" not in series.solve(roster(1), options=alone, learn=False).route
    assert "carried" in series.solve(roster(2, range(1, 13)), options=alone).route


def test_past_answers_are_replayed_where_general_integers_must_change(series):
    family = family_of("roster", people=4, weeks=1)
    first, second = (family.build(family.draw(np.random.default_rng(day), 0.5)) for day in (0, 1))
    series.solve(first)
    turns = series.solve(second, options={"patience": 1}).experience.turns
    assert next(turn.region for turn in turns if turn.gain) == "replay"


def test_rows_that_only_change_their_numbers_are_the_same_rows(series):
    for day in range(4):
        series.solve(roster(day))
    mip = roster(2)
    order = np.random.default_rng(0).permutation(len(mip.row_names))
    shuffled = replace(
        mip,
        matrix=mip.matrix[order],
        row_lower=mip.row_lower[order],
        row_upper=mip.row_upper[order],
    )
    position = series.model.history.space.locate(shuffled)
    assert position.outside is None and position.nearest[0] == 2


@pytest.mark.parametrize(
    "other",
    [lambda day: roster(day, prefix="duty"), lambda day: replace(roster(day), maximize=True)],
    ids=["new names", "other sense"],
)
def test_after_a_break_it_learns_again_and_keeps_the_old_days(series, other):
    old = [series.solve(roster(day)).objective for day in range(3)]
    for day in (3, 4):
        with pytest.warns(InputWarning, match="may have the wrong model file"):
            assert not is_used(series.solve(other(day)))
    assert len(series.model.history) == 3
    series.solve(other(5))
    assert is_used(series.solve(other(6))) and len(series.model.history) == 5
    assert [day.objective for day in series.model.history.days[:3]] == old


def test_strays_that_are_unlike_each_other_are_no_break(series):
    series.solve(roster(0))
    for day in range(1, 5):
        with pytest.warns(InputWarning):
            series.solve(roster(day, prefix=f"stray{day}"))
    assert len(series.model.history) == 1 and is_used(series.solve(roster(5)))


def test_names_match_whatever_their_punctuation(series):
    first, mip = series.solve(roster(0)), roster(1)
    exported = tuple(re.sub(r"\[(.*),(.*),(.*)\]", r"(\1_\2_\3)", n) for n in mip.column_names)
    answer = series.solve(replace(mip, column_names=exported))
    assert is_used(answer) and tuple(answer.values) == exported
    assert series.model.history.names == tuple(first.values) and len(series.model.history) == 2


def test_fit_takes_days_whose_staff_changes(tmp_path):
    for day in range(12):
        write_mip(roster(day, range(3 * day, 3 * day + 12)), tmp_path / f"day{day}.mps")
    assert len(fit(instances=tmp_path, solver="highs", time_budget=6).history) >= 12


def test_a_series_compares_reports_and_forgets(series, tmp_path):
    with pytest.raises(InputError, match="no day yet"):
        series.report(tmp_path / "report.html")
    for day, name in enumerate(("monday", "<b>tuesday", None, None)):
        series.solve(roster(day), name=name, compare_every=2)
    page = series.report(tmp_path / "report.html").read_text()
    assert (
        "on the 2 compared days" in page and "plain found" in page and "Changes to the plan" in page
    )
    assert "&lt;b&gt;tuesday" in page and "roster #4" in page and ">Perturbation<" not in page
    ae4bv("history", series.path, "--forget", "monday")
    assert len(list((tmp_path / "plan.ae4bv.days").iterdir())) == 2 * 3
    assert "monday" not in series.report(tmp_path / "report.html").read_text()


def test_a_series_trains_on_the_days_that_it_has_solved(series):
    series.solve(roster(0))
    with pytest.raises(InputError, match="training needs"):
        series.train(5)
    for day in range(1, 12):
        series.solve(roster(day, range(day // 4, day // 4 + 12)))
    series.train(10)
    assert "ae4bv-graph" in series.model.trained and len(series.model.history) == 12


def test_a_deadline_that_has_passed_leaves_no_time(series):
    with pytest.warns(InputWarning, match="deadline came first"):
        assert series.solve(roster(0), deadline=0).status == "time_limit"
    assert series.solve(roster(0), deadline=60).status == "optimal"


def test_a_job_shop_with_churn_replaces_its_jobs_and_numbers_its_rows(tmp_path):
    ae4bv(
        "generate",
        "job-shop",
        "--count",
        2,
        "--set",
        "jobs=10",
        "--set",
        "churn=0.1",
        "--out",
        tmp_path,
    )
    first, second = map(read_mip, sorted(tmp_path.glob("*.mps*")))
    assert "start[0,0]" in first.column_index.keys() - second.column_index.keys()
    assert "start[10,0]" in second.column_index and "start[1,0]" in second.column_index
    assert first.row_names == second.row_names and first.row_names[0] == "_C1"


def test_the_days_are_as_private_as_the_model(series, tmp_path):
    series.solve(roster(0))
    series.path.chmod(0o600)
    series.solve(roster(1))
    assert (tmp_path / "plan.ae4bv.days").stat().st_mode & 0o777 == 0o700
