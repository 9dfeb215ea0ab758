"""A predictor's life cycle: made instances, tuning, training, the model, MLflow and the suite."""

import json
from collections import Counter

import pytest
from experiment_support import mlflow_runs, stored
from predictor_support import drawn
from suite_support import write_days, write_suite
from support import ROOT, ae4bv

from ae4bv_bench import InputError, fit, load_model, load_suite, write_mip
from ae4bv_bench.results.table import read_results
from ae4bv_bench.suite.days import series_days

EXAMPLE = ROOT / "examples/own_predictor.py"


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
    assert model.predictors["ae4bv-graph"].samples and model.decoders
    with pytest.raises(InputError, match="did you mean 'ae4bv-graph'"):
        fit(None, tmp_path / "days", predictors=["ae4bv-grahp"])


def test_the_example_predictor_is_tuned_trained_and_ranked(tmp_path):
    suite = write_suite(
        tmp_path, references=[], plugins=[str(EXAMPLE)], methods=["knn-search", "mlp"],
        series={"cover": {"family": {"kind": "set-cover", "rows": 20, "columns": 30}}},
        instances={"warm_up": 0, "test": 2},
        offline={"days": 4, "samples": 4, "trials": 2, "seconds": 600, "curve": [2]},
    )  # fmt: skip
    done = ae4bv("suite", suite, "--workdir", work := tmp_path / "run")
    assert "Offline work" in done.stdout + done.stderr + (work / "report.html").read_text()
    assert "What the network adds" in done.stdout and "number of samples" in done.stdout
    results, runs = read_results(work / "results.parquet"), mlflow_runs(work, "tiny")[1]
    # Both have the same history: the earlier days, the made instances, and then the first test.
    for method in ("knn-search", "mlp"):
        assert results.solves[results.solves.method == method].history.tolist() == [8, 9]
    kinds = Counter(run.data.tags["kind"] for run in runs)
    assert (kinds["trial"], kinds["predictor"], kinds["leaderboard"]) == (2, 1, 3)
    trials = [run.data for run in runs if run.data.tags["kind"] == "trial"]
    best = min(trials, key=lambda trial: trial.metrics["brier_score"])
    (entry,) = (own for own in results.findings["models"] if own["method"] == "mlp")
    fitted = load_model(work / f"models/{entry['key']}.ae4bv").predictors["mlp"]
    assert fitted.weights["0.weight"].shape == (int(best.params["width"]), 4)
    solves = stored(work)
    ae4bv("suite", suite, "--workdir", work)
    assert stored(work) == solves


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
