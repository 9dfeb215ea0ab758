"""A predictor's life cycle: made instances, tuning, training, the model, MLflow and the suite."""

import json
from dataclasses import replace

import pytest
from experiment_support import mlflow_runs
from predictor_support import drawn
from suite_support import write_days, write_suite
from support import ae4bv, unprovable

from ae4bv_bench import InputError, Series, fit, load_model, load_suite, run_suite, write_mip
from ae4bv_bench.bench.suite.days import series_days
from ae4bv_bench.report.leaderboard import Leaderboard


def test_fit_and_series_take_a_folder_that_shares_no_names(tmp_path):
    for seed in range(8):
        write_mip(drawn(seed, 16 + seed), tmp_path / f"days/day{seed}.mps")
    model, work = tmp_path / "own.ae4bv", tmp_path / "own.ae4bv.solves"
    arguments = ("--instances", tmp_path / "days", "--out", model, "--solver", "highs")
    done = ae4bv("fit", *arguments, "--time-budget", 15, "--json")
    assert "share no variable names" in done.stderr
    # The solver proves these at once, so nothing speaks for the network.
    assert json.loads(done.stdout)["method"] == "plain"
    assert load_model(model).predictors["ae4bv-graph"].samples > 6
    assert 0.05 < load_model(model).used_share < 0.5
    (run,) = (r for r in mlflow_runs(work, "own")[1] if r.data.tags["kind"] == "predictor")
    assert {"brier_score", "brier_score_of_lp", "loss"} <= run.data.metrics.keys()
    write_mip(drawn(50, 30), tmp_path / "later/day50.mps")
    arguments = ("--model", model, "--method", "ae4bv-graph", "--option", "patience=3", "--json")
    done = ae4bv("series", tmp_path / "later", "--out", tmp_path / "answers", *arguments)
    assert json.loads(done.stdout)["route"][0] == "recreated"
    assert load_model(model).schedule and load_model(model).predictors


def test_a_series_without_shared_names_trains_its_network_once_and_then_uses_it(tmp_path):
    def run(days, *more):
        for seed in range(days):
            write_mip(drawn(seed, 16 + seed), tmp_path / f"days/day{seed}.mps")
        common = ("--out", tmp_path / "answers", "--solver", "highs", "--json")
        return ae4bv("series", tmp_path / "days", *common, *more)

    assert "With --training-budget" in run(8).stderr
    assert "share no variable names" in run(8, "--training-budget", 12).stderr
    model = load_model(tmp_path / "answers")
    assert model.history.is_nameless and model.predictors["ae4bv-graph"].samples
    assert model.options["auto"]["inside"] == "plain"  # The solver proves these at once.
    done = run(9, "--training-budget", 12, "--method", "ae4bv-graph", "--option", "patience=3")
    assert json.loads(done.stdout)["route"][0] == "recreated"
    assert "next due at 16" in done.stderr


def test_fit_trains_a_predictor_beside_a_history(tmp_path):
    write_days(tmp_path)
    model = fit(None, tmp_path / "days", solver="highs", time_budget=12, predictors=["ae4bv-graph"])
    assert model.predictors["ae4bv-graph"].samples and "history/decoder/d3" in model.predictors
    with pytest.raises(InputError, match="did you mean 'ae4bv-graph'"):
        fit(None, tmp_path / "days", predictors=["ae4bv-grahp"])


def test_a_suite_draws_a_learning_curve(tmp_path, without_ray):
    """The researchers' tutorial runs the same stages on Ray."""
    suite = write_suite(
        tmp_path, references=[], methods=["ae4bv-graph"], instances={"warm_up": 0, "test": 2},
        series={"cover": {"family": {"kind": "set-cover", "rows": 20, "columns": 30}}},
        offline={"days": 4, "samples": 3, "trials": 0, "seconds": 600, "curve": [1, 3]},
    )  # fmt: skip
    results = run_suite(suite, tmp_path / "run")
    curve = Leaderboard.of(results).about["trained"]["cover"]["ae4bv-graph"]["curve"]
    assert [point["samples"] for point in curve] == [1, 3]
    assert all({"ae4bv-graph", "neighbours"} <= point["brier_scores"].keys() for point in curve)
    assert "number of samples" in (tmp_path / "run/report.html").read_text()
    assert "number of samples" in ae4bv("leaderboard", tmp_path / "run").stdout


def test_offline_work_never_touches_a_timed_instance():
    suite, standard = load_suite("learned"), load_suite("standard")
    days = series_days("auction", suite.series["auction"], suite.instances, [], suite.offline.days)
    material = days.material
    used = [*material.days, *material.held_out, *map(material.draw, range(100))]
    assert not {day.key for day in used} & {day.key for day in days.warm_up + days.tests}
    assert days.key == series_days("auction", standard.series["auction"], suite.instances, []).key


def test_a_suite_without_offline_work_refuses_a_trained_method():
    with pytest.raises(InputError, match="ae4bv-graph must be trained"):
        load_suite("smoke", {"methods": ["ae4bv-graph"]})


def test_a_training_budget_too_short_to_judge_at_the_limit_is_refused(tmp_path):
    series = Series(tmp_path / "m.ae4bv", solver="highs", time_limit=0.1, threads=1)
    for day in range(8):
        series.solve(replace(unprovable(), offset=float(day)))
    with pytest.raises(InputError, match="budget"):
        series.train(1)
    assert not series.model.trained
