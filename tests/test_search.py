"""The anytime search, and the parts that it is made of."""

from dataclasses import replace

import numpy as np
import pytest
from experiment_support import write_experiment
from hypothesis import given
from hypothesis import strategies as st
from support import SOLVERS, Knapsacks, family_of, holds, random_mip

from ae4bv_bench import InputError, MipBuilder, Series, load_model, run_experiment, solve
from ae4bv_bench.history.day import Day, DayRow, Observation
from ae4bv_bench.history.table import NO_DAYS
from ae4bv_bench.mip.reduction import Reducer
from ae4bv_bench.mip.structure import Structure
from ae4bv_bench.predictors.denoiser import Denoiser, decoded
from ae4bv_bench.search.rolling import earlier_names

FLEET = family_of("unit-commitment", generators=6, hours=12)


def fleet_day(seed):
    return FLEET.build(FLEET.draw(np.random.default_rng(seed), 0.1))


@given(seed=st.integers(0, 10**6), solver=st.sampled_from(["highs", "scip", "gurobi"]))
def test_without_a_limit_the_search_ends_with_the_optimum(seed, solver):
    mip = random_mip(seed)
    answer = solve(mip, method="rens", solver=solver)
    assert answer.status == "optimal"
    assert answer.objective == pytest.approx(solve(mip, gap=0).objective, rel=2e-4, abs=1e-5)


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_answer_only_improves_and_each_gain_is_shown(solver):
    shown = []
    answer = solve(
        fleet_day(0), None, "rens", solver, on_answer=lambda _, value: shown.append(value)
    )
    assert shown == sorted(shown, reverse=True) and shown[-1] == answer.objective
    course = [point.primal for point in answer.course if point.primal is not None]
    assert np.all(np.diff(course) <= 1e-3)
    assert answer.route[0] == "original" and answer.status == "optimal"


def test_the_bound_ends_the_search_early():
    answer = solve(fleet_day(0), method="rens", solver="highs", gap=0.2, options={"patience": 9})
    assert answer.route == ["rounding"] and answer.status == "feasible"
    assert 0.8 * answer.objective <= answer.bound < answer.objective


def test_patience_ends_it_without_the_original_problem():
    answer = solve(fleet_day(0), method="rens", solver="highs", options={"patience": 1})
    assert answer.status == "feasible" and "original" not in answer.route


def test_infeasible_and_unbounded_instances_are_told():
    mip = Knapsacks().instance(0)
    assert solve(replace(mip, row_upper=-mip.row_upper), method="rens").status == "infeasible"
    loose = replace(mip, upper=np.append(mip.upper[:-1], np.inf), objective=np.abs(mip.objective))
    assert "unbounded" in solve(loose, method="rens").status


@given(seed=st.integers(0, 10**6))
def test_a_part_has_the_optimum_of_the_problem_within_its_bounds(seed):
    mip, random = random_mip(seed), np.random.default_rng(seed)
    columns = np.flatnonzero(mip.integer & (random.random(9) < 0.6))
    fixed = mip.fixed(columns, random.integers(0, 3, len(columns)))
    part, whole = Reducer(mip).part(fixed.lower, fixed.upper), solve(fixed, gap=0)
    found = part and solve(part.mip, gap=0)
    if whole.objective is None:
        assert part is None or found.objective is None
    else:
        assert found.objective == pytest.approx(whole.objective, abs=1e-5)
        assert holds(mip, part.whole(np.array(list(found.values.values()))))


def test_blocks_are_the_units():
    mip = fleet_day(0)
    assert Structure(mip).blocks.reshape(6, 12).tolist() == [[unit] * 12 for unit in range(6)]


def test_the_network_undoes_a_relaxations_usual_error():
    """The LP always misses the first half of a block that is on; neither it nor the mean knows."""
    random, names = np.random.default_rng(0), tuple(map(str, range(40)))
    answers = np.repeat(random.random((61, 4)) < 0.5, 10, axis=1).astype(float)
    relaxed = answers * np.tile(np.arange(10) >= 5, 4)
    history = NO_DAYS.with_rows(
        DayRow(Day(), names, np.ones(40, bool), Observation(a, None, r, 0 * r))
        for a, r in zip(answers[:60], relaxed[:60], strict=True)
    )
    found = decoded(Denoiser().update({}, history), relaxed[60], relaxed[60], np.zeros(40))
    assert (relaxed[60] != answers[60]).any() and found.round().tolist() == answers[60].tolist()
    assert not Denoiser().update({}, history.only(np.arange(60) < 3))


def test_a_series_whose_answers_repeat_opens_with_them(tmp_path):
    series = Series(tmp_path / "m.ae4bv", solver="highs", options={"patience": 1})
    routes = [series.solve(Knapsacks().instance(day, 1e-5)).route[1] for day in range(2)]
    assert routes == ["rounding", "replay"]


def test_general_integers_are_learned(tmp_path):
    def lots(seed):
        mip, random = MipBuilder("lots"), np.random.default_rng(seed)
        made = [mip.column(f"lots[{k}]", 0, 50, 3 + k, integer=True) for k in range(6)]
        for k, column in enumerate(made):
            mip.row(f"need[{k}]", [(column, 7), (made[k - 1], 2)], lower=random.uniform(90, 110))
        return mip.build()

    series = Series(tmp_path / "lots.ae4bv", solver="highs", method="ae4bv-search", prove=True)
    answers = [series.solve(lots(seed)) for seed in range(6)]
    assert answers[-1].objective == pytest.approx(solve(lots(5)).objective)
    assert series.model.history.recent.values[-1].tolist() == list(answers[-1].values.values())
    assert series.model.predictors["history/denoiser"].weights["answer_mean"].min() > 2


def test_a_rolling_horizon_starts_from_yesterdays_later_hours(tmp_path):
    assert earlier_names(["on[3,1]", "x_09", "y"], 24, r"(\d+)\D*$") == ["on[3,25]", "x_33", "y"]
    with pytest.raises(InputError, match="needs a group"):
        earlier_names(["x1"], 1, r"\d")
    series = Series(tmp_path / "m.ae4bv", solver="highs", method="ae4bv-search")
    first = series.solve(fleet_day(0))
    seen = []
    options = {"shift": 1, "patience": 1}
    second = series.solve(
        fleet_day(0), options=options, on_answer=lambda _, value: seen.append(value)
    )
    shifted = {
        fleet_day(0).column_index[f"on[{unit},{hour}]"]: first.values[f"on[{unit},{hour + 1}]"]
        for unit in range(6)
        for hour in range(11)
    }
    carried = solve(fleet_day(0).fixed(np.array(list(shifted)), np.array(list(shifted.values()))))
    assert second.route[0] == "carried" and pytest.approx(carried.objective, rel=2e-3) in seen


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"memori": 0.5}, "did you mean 'memory'"),
        ({"series_memory": 2}, "memory: Input should be less than or equal to 1"),
        ({"replays": 1.5}, "replays: Input should be a valid integer"),
        ({"first_size": float("inf")}, "first_size: Input should be a finite number"),
    ],
)
def test_a_mistake_in_the_settings_is_named(settings, cause):
    with pytest.raises(InputError, match=cause):
        solve(fleet_day(0), method="rens", options={"settings": settings})


def test_a_setting_reaches_the_steps():
    options = {"patience": 2, "settings": {"first_size": 11}}
    assert solve(fleet_day(0), None, "rens", "highs", options=options).steps[0].size == 11


def test_tune_searches_the_settings_that_an_experiment_names(tmp_path, without_ray):
    tune = {"method": "ae4bv-search", "trials": 3, "search": {"stall_share": [0.5, 0.9]}}
    instances = {"train": 6, "validation": 2, "test": 1}
    path = write_experiment(tmp_path, tune=tune, instances=instances, methods=["ae4bv-search"])
    run_experiment(path, tmp_path / "run")
    chosen = load_model(tmp_path / "run/model.ae4bv").options["ae4bv-search"]["settings"]
    assert list(chosen) == ["stall_share"] and 0.5 <= chosen["stall_share"] <= 0.9
