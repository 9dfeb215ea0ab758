"""What a released version stored still opens, and is not made again."""

import json
import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pyarrow.parquet as pq
import pytest
from experiment_support import mlflow_runs, stored
from interface_support import commands, described
from support import ROOT, ae4bv

from ae4bv_bench import load_experiment, load_model, load_suite, run_suite, solve
from ae4bv_bench.bench.experiment.splits import make_splits
from ae4bv_bench.predictors.decoder import decoders_of
from ae4bv_bench.predictors.denoiser import decoded
from ae4bv_bench.predictors.network import load_network

RELEASES = sorted((ROOT / "tests/released").glob("format-*"))
SERIES, LATEST = ROOT / "tests/released/models-2", ROOT / "tests/released/models-3"
each_release = pytest.mark.parametrize("release", [*RELEASES, LATEST], ids=lambda path: path.name)


def contents(workdir):
    files = [*workdir.glob("networks/*"), *workdir.glob("models/*")]
    return stored(workdir), stored(workdir, "study"), {path: path.read_bytes() for path in files}


@each_release
def test_an_old_work_directory_resumes_with_nothing_to_do(release, tmp_path):
    workdir = shutil.copytree(release / "work", tmp_path / "work")
    before = contents(workdir)
    ae4bv("report", workdir)
    assert "ae4bv-local" in (workdir / "report.html").read_text()
    ae4bv("run", release / "experiment.yaml", "--workdir", workdir)
    assert all(before) and contents(workdir) == before
    old, new = (pq.read_table(path / "results.parquet") for path in (release / "work", workdir))
    assert new.select(old.column_names).to_pylist() == old.to_pylist()
    assert "timing" in {run.data.tags.get("kind") for run in mlflow_runs(workdir, "released")[1]}


@each_release
def test_an_old_network_and_model_give_their_old_answers(release):
    model = load_model(*release.glob("work/models/*"))
    codes = [
        load_network(path).encode(model.history.vectors) for path in release.glob("work/networks/*")
    ]
    assert any(
        found == pytest.approx(decoders_of(model)["paper"].codes, abs=1e-4) for found in codes
    )
    instance = make_splits(load_experiment(release / "experiment.yaml"), 0.2).test[0]
    asked = [("instance", "=", instance.name), ("method", "=", "ae4bv-local")]
    (old,) = pq.read_table(release / "work/results.parquet", filters=asked).to_pylist()
    answer = solve(instance.load(), model, "ae4bv-local", "highs")
    assert answer.objective == pytest.approx(old["objective"], rel=2e-4)


def test_an_old_fitted_model_solves_and_learns(tmp_path):
    folder = shutil.copytree(RELEASES[1] / "fit", tmp_path / "fit")
    old, today = load_model(folder / "own.ae4bv"), folder / "history/train-00003.mps.gz"
    assert (old.expectation.method, len(old.history.vectors)) == ("replay", 12)
    best = solve(today, solver="highs").objective
    for method in ("auto", "ae4bv", "ae4bv-search"):
        assert solve(today, old, method).objective == pytest.approx(best, rel=2e-4)
    ae4bv("solve", today, "--model", folder / "own.ae4bv", "--learn")
    new = load_model(folder / "own.ae4bv")
    assert (new.options, new.expectation) == (old.options, old.expectation)
    assert (new.history.vectors[:12] == old.history.vectors).all() and len(
        new.history.vectors
    ) == 13
    assert solve(today, new, "ae4bv-local").objective == pytest.approx(best, rel=2e-4)


def test_fit_uses_the_solves_of_an_old_fit(tmp_path):
    folder = shutil.copytree(RELEASES[1] / "fit", tmp_path / "fit")
    before = stored(folder / "own.ae4bv.solves")
    arguments = ("--out", folder / "own.ae4bv", "--solver", "highs", "--time-budget", 5)
    done = ae4bv("fit", "--instances", folder / "history", *arguments)
    assert len(before) == 12 and before.items() <= stored(folder / "own.ae4bv.solves").items()
    assert "collect" not in done.stderr and "12 optima" in done.stderr
    with closing(sqlite3.connect(folder / "own.ae4bv.solves/store.db")) as db:
        assert db.execute("PRAGMA journal_mode").fetchone() == ("delete",)


def test_an_old_series_predicts_as_it_did_and_goes_on(tmp_path):
    folder = shutil.copytree(SERIES, tmp_path / "series")
    old = load_model(folder / "answers")
    relaxed, prices = old.history.relaxed[0], old.history.prices[0]
    found = decoded(old.predictors["history/denoiser"].weights, relaxed, relaxed, prices)
    expected = json.loads((folder / "first-day-decoded.json").read_text())
    assert found == pytest.approx(expected, abs=1e-4)
    solutions = {path: path.read_bytes() for path in folder.glob("answers/*.sol")}
    sizes = ("--set", "generators=6", "--set", "hours=12")
    ae4bv("generate", "unit-commitment", *sizes, "--count", 1, "--seed", 1, "--out", tmp_path)
    (tmp_path / "train-00000.mps").rename(folder / "days/train-00008.mps")
    done = ae4bv("series", folder / "days", "--out", folder / "answers", "--json")
    (line,) = map(json.loads, done.stdout.splitlines())
    assert (line["instance"], line["history"], line["status"]) == ("train-00008", 8, "optimal")
    assert len(solutions) == 8 and all(path.read_bytes() == was for path, was in solutions.items())
    new = load_model(folder / "answers")
    assert new.history.days[:8] == old.history.days and len(new.history) == 9
    # A day that the solver proves at once has no LP.
    assert new.predictors["history/denoiser"].weights["centre"] == pytest.approx(
        np.nanmean(new.history.relaxed, axis=0)
    )
    assert len(pq.read_table(folder / "answers/results.parquet")) == 9


def test_a_series_of_the_last_release_keeps_its_answers_and_goes_on(tmp_path):
    folder = shutil.copytree(LATEST, tmp_path / "release")
    solutions = {path: path.read_bytes() for path in folder.glob("answers/*.sol")}
    shutil.copy(folder / "days/train-00002.mps.gz", folder / "days/train-00008.mps.gz")
    settings = ("--solver", "highs", "--time-limit", 5, "--json")
    done = ae4bv("series", folder / "days", "--out", folder / "answers", *settings)
    (line,) = map(json.loads, done.stdout.splitlines())
    assert (line["instance"], line["history"], line["status"]) == ("train-00008", 8, "optimal")
    assert len(solutions) == 8 and all(path.read_bytes() == was for path, was in solutions.items())
    old, new = (pq.read_table(path / "answers/results.parquet") for path in (LATEST, folder))
    assert set(old["seconds"].to_pylist()) < set(new["seconds"].to_pylist())


def test_a_suite_of_the_last_release_keeps_its_samples_and_predictor(tmp_path, without_ray):
    workdir = shutil.copytree(LATEST / "suite", tmp_path / "suite")
    ae4bv("report", workdir)
    assert "ae4bv-graph" in (workdir / "report.html").read_text()
    learned = {path: path.read_bytes() for path in workdir.glob("[sn]*/*.npz")}
    for path in workdir.glob("models/*"):
        assert list(load_model(path).trained) == ["ae4bv-graph"]
    solves = run_suite(load_suite(LATEST / "suite.yaml"), workdir).solves
    assert solves.method.value_counts().to_dict() == {"plain": 2, "ae4bv-graph": 2}
    assert len(learned) == 8 and len(list(workdir.glob("samples/*"))) == 7
    assert all(path.read_bytes() == was for path, was in learned.items())


def test_what_the_last_release_showed_in_its_manual_is_still_there():
    promised = json.loads((LATEST / "interface.json").read_text())
    flags, today = dict(commands()), described()
    for command, released in promised["commands"].items():
        assert set(released.split()) <= set(flags[command].split()), command
    for name, arguments in promised["names"].items():
        old, new = arguments.split(), today[name].split()
        assert new[: len(old)] == old, name
        assert all(added.endswith("=") for added in new[len(old) :]), name
