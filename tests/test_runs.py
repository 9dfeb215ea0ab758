"""Whole runs: what they store, what they log, and what they redo."""

import json
import re
import shutil
from collections import Counter
from functools import partial
from math import inf

import numpy as np
import pandas as pd
import pytest
from experiment_support import SMALL_NETWORK, UNPROVABLE, mlflow_runs, stored, write_experiment
from support import Knapsacks, ae4bv, needs_namespaces, same_models

from ae4bv_bench import (
    load_experiment,
    load_model,
    load_registered,
    run_experiment,
    solve,
    write_mip,
)
from ae4bv_bench.predictors.decoder import decoders_of
from ae4bv_bench.runtime.executor import LocalExecutor


def test_the_results_table(finished):
    table = pd.read_parquet(finished.workdir / "results.parquet")
    assert table.groupby("solver").size().to_dict() == {"highs": 24, "scip": 12}
    assert not table.duplicated(["instance", "solver", "method"]).any()
    plain = table[table.method == "plain"]
    assert (plain.status == "optimal").all() and (plain.gap_percent < 0.011).all()
    best = table.groupby("instance").objective.transform("max")
    assert table.gap_percent.tolist() == pytest.approx(
        (100 * (best - table.objective) / best).tolist()
    )
    tightened = table[table.route.str.endswith("tightened")]
    assert (
        len(tightened) and (tightened.status == "feasible").all() and tightened.bound.isna().all()
    )
    assert "Speed-up" in finished.output and "ae4bv ui --workdir" in finished.output


def test_methods_take_turns_to_go_first(finished):
    first = {}
    for record in map(json.loads, stored(finished.workdir).values()):
        if record["instance"].startswith("test"):
            first.setdefault(record["instance"], record["method"])
    assert len(set(first.values())) == 4


def test_mlflow_holds_linked_runs(finished):
    client, runs = mlflow_runs(finished.workdir)
    by_kind = {run.data.tags["kind"]: run for run in runs}
    assert Counter(run.data.tags["kind"] for run in runs) == {
        "experiment": 1, "data": 1, "network": 4, "trial": 3, "model": 1, "cuts": 2, "timing": 12,
    }  # fmt: skip
    parent = by_kind["experiment"].info.run_id
    for run in runs:
        assert run.info.status == "FINISHED"
        assert run.data.tags.get("mlflow.parentRunId", run.info.run_id) == parent
        assert {"seed", "hardware.processor", "version.ray"} <= run.data.tags.keys()
    network = by_kind["network"]
    assert {"hl_percent", "ppo_percent"} <= network.data.metrics.keys()
    assert len(client.get_metric_history(network.info.run_id, "loss")) == 40
    timing = next(run for run in runs if run.info.run_name == "ae4bv-paper · highs · 20%")
    cuts = client.get_run(timing.data.tags["cuts_run"])
    assert cuts.data.metrics["rows"] == 32 and timing.data.metrics["speedup"] > 0
    assert client.get_run(cuts.data.tags["network_run"]).data.params["latent"] == "3"
    for run, name in [
        (cuts, "cuts.mps"),
        (timing, "instances.csv"),
        (by_kind["experiment"], "report.html"),
    ]:
        assert name in [artifact.path for artifact in client.list_artifacts(run.info.run_id)]


def test_trials_have_their_losses_by_epoch_and_a_winner(finished):
    client, runs = mlflow_runs(finished.workdir)
    trials = sorted(
        (run for run in runs if run.data.tags["kind"] == "trial"),
        key=lambda run: run.data.metrics["rank"],
    )
    assert [run.data.tags["winner"] for run in trials] == ["true", "false", "false"]
    assert trials[0].data.params["split"] == load_model(finished.workdir).options["ae4bv"]["split"]
    for run in trials:
        training, validation = (
            {point.step: point.value for point in client.get_metric_history(run.info.run_id, name)}
            for name in ("training_loss", "validation_loss")
        )
        assert training.keys() == validation.keys() == set(range(int(run.data.params["epochs"])))
        assert training != validation
        duration = (run.info.end_time - run.info.start_time) / 1000
        assert duration == pytest.approx(run.data.metrics["spent_seconds"], abs=0.002)


def test_the_model_runs_what_the_report_says_on_the_solver_that_it_was_tuned_with(finished):
    family, _ = load_experiment(finished.experiment).family.create()
    answer = solve(family.build(family.draw(np.random.default_rng(0), 0.01)), finished.workdir)
    advice = re.search(r"^(Use .*?|.* the model runs .*?)[:.]", finished.output, re.M)[1]
    assert answer.solver == "highs" and advice.split()[-1] in (answer.route[0], "auto")


def test_the_winner_loads_from_the_registry(finished):
    registered = load_registered("tiny", workdir=finished.workdir)
    assert same_models(registered, load_model(finished.workdir / "model.ae4bv"))
    trials = [json.loads(body) for body in stored(finished.workdir, "trial %").values()]
    winner = min((t for t in trials if t["instances"] == 6), key=lambda trial: trial["score"])
    assert registered.options["ae4bv"]["split"] == winner["config"]["split"]
    assert decoders_of(registered)["tuned"].weights.shape[1] == min(winner["config"]["latent"], 16)


def test_a_finished_run_is_unchanged_by_running_it_again(finished):
    def state():
        files = [
            finished.workdir / name for name in ("results.parquet", "report.html", "model.ae4bv")
        ]
        runs = {run.info.run_id: run.info.end_time for run in mlflow_runs(finished.workdir)[1]}
        return [file.stat().st_mtime_ns for file in files], runs, stored(finished.workdir)

    before = state()
    ae4bv("run", finished.experiment, "--workdir", finished.workdir)
    assert state() == before
    assert "finished" in ae4bv("status", "--workdir", finished.workdir).stdout


@pytest.mark.usefixtures("one_ray")
class TestOnOneRay:
    def test_changed_settings_redo_only_what_they_affect(self, tmp_path):
        path, workdir = write_experiment(tmp_path), tmp_path / "work"

        def run(changes, **options):
            before = stored(workdir)
            results = run_experiment(load_experiment(path, changes), workdir, **options)
            after = stored(workdir)
            assert before.items() <= after.items()
            new = [json.loads(after[key]) for key in after.keys() - before.keys()]
            return results, Counter((r["instance"].split("-")[0], r["method"]) for r in new)

        assert run({}, until="collect")[1] == {("train", "plain"): 12}
        assert run({})[1] == {("test", "plain"): 4, ("test", "fix-constant"): 4}
        assert run({"instances.train": 15})[1] == {
            ("train", "plain"): 3,
            ("test", "fix-constant"): 4,
        }
        results, new = run({"limits.time_limit": 9})
        assert new == {("test", "plain"): 4, ("test", "fix-constant"): 4}
        assert results.solves.time_limit.tolist() == [9] * 8

    def test_a_search_goes_on_and_ray_train_trials_do_not_deadlock(self, tmp_path, monkeypatch):
        tune = {"trials": 1, "epochs": [5, 10], "blocks": [1, 1], "ray_train": True}
        path = write_experiment(tmp_path, instances={"train": 8, "validation": 2}, tune=tune)
        here = LocalExecutor(threads=2)
        with monkeypatch.context() as patch:  # Only the second trial needs its own Ray Train job.
            patch.setattr("ae4bv_bench.runtime.solving.RayExecutor", lambda address: here)
            patch.setattr(
                "ae4bv_bench.runtime.train.train_on_ray", partial(here.train, seconds=inf)
            )
            run_experiment(path, tmp_path / "work", until="tune")
        first = stored(tmp_path / "work", "trial %")
        run_experiment(load_experiment(path, {"tune.trials": 2}), tmp_path / "work", until="tune")
        both = stored(tmp_path / "work", "trial %")
        assert len(first) == 1 and len(both) == 2 and first.items() <= both.items()
        assert len({str(json.loads(trial)["config"]) for trial in both.values()}) == 2
        assert len(list((tmp_path / "work/checkpoints").glob("train-*"))) == 1

    def test_a_folder_as_the_family(self, tmp_path, history_folder):
        folder = shutil.copytree(history_folder, tmp_path / "files")
        (folder / "day00.sol").unlink()
        family = {"kind": "folder", "path": "files"}
        results = run_experiment(write_experiment(tmp_path, family=family), tmp_path / "work")
        assert sorted(set(results.solves.instance)) == ["day36", "day37", "day38", "day39"]
        assert results.findings["scenarios"][0]["collection"]["solved"] == 1

    def test_one_file_as_the_family(self, tmp_path):
        write_mip(Knapsacks().instance(0), tmp_path / "one.lp")
        family = {"kind": "file", "path": "one.lp", "perturb": {"rhs": ["*"]}}
        results = run_experiment(write_experiment(tmp_path, family=family), tmp_path / "work")
        assert results.solves[results.solves.method == "plain"].objective.nunique() == 4

    def test_a_history_within_a_budget_is_searched_and_not_collected_twice(self, tmp_path):
        settings = {
            "family": UNPROVABLE,
            "instances": {"train": 8, "test": 0},
            "collect": {"solver": "highs", "seconds": 12, "time_limit": 1},
        }
        path, workdir = write_experiment(tmp_path, **settings), tmp_path / "work"
        found = run_experiment(path, workdir, until="collect").findings["scenarios"][0]
        assert found["collection"]["unproved_kept"] == found["collection"]["train"] > 0
        before = stored(workdir)
        assert {json.loads(text)["method"] for text in before.values()} == {"plain", "ae4bv-search"}
        run_experiment(path, workdir, until="collect")
        assert stored(workdir) == before

    def test_a_table_as_the_history(self, tmp_path, tables):
        folder, plant = tables
        train, test = (str(folder / f"{split}.csv") for split in ("train", "test"))
        instances = {"history_table": train, "test_table": test, "test": 2}
        instances["train"], family = 12 if plant else 60, {"kind": "batch", **plant}
        path = write_experiment(tmp_path, family=family, instances=instances, methods=["replay"])
        results = run_experiment(path, tmp_path / "work")
        assert len(stored(tmp_path / "work")) == 2
        assert results.solves.reference_proved.all() and results.solves.gap_percent.max() < 0.5


def test_unproved_validation_answers_measure_networks_and_select_in_a_budget(tmp_path, without_ray):
    settings = {
        "family": UNPROVABLE,
        "instances": {"train": 4, "validation": 2, "test": 0},
        "collect": {"solver": "highs", "seconds": 120, "time_limit": 1},
        "networks": {"tight": SMALL_NETWORK},
        "selection": {"seconds": 6},
        "limits": {"time_limit": 300},
        "methods": ["auto"],
    }
    path, workdir = write_experiment(tmp_path, **settings), tmp_path / "work"
    found = run_experiment(path, workdir).findings["scenarios"][0]
    (network,) = found["networks"]
    assert network["hl_percent"] is None and 0 <= network["validation_hl_percent"] < 50
    assert network["validation_held_out"] == found["collection"]["validation"] > 0
    assert "PPO, validation" in (workdir / "report.html").read_text()
    limits = [
        s["time_limit"] for t in stored(workdir, "validation").values() for s in json.loads(t)
    ]
    assert limits and max(limits) < 30


def test_a_run_with_an_empty_home_connects_to_loopback_only(finished):
    needs_namespaces("strace", "ip")
    calls = (finished.folder / "trace").read_text()
    addresses = set(re.findall(r'inet_(?:addr\(|pton\(AF_INET6, )"([^"]+)"', calls))
    assert "127.0.0.1" in addresses
    assert addresses <= {"127.0.0.1", "::1", "::ffff:127.0.0.1"}
    assert "htons(53)" not in calls
    assert not list((finished.folder / "home").glob("*ray*"))
