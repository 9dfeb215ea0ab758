"""What is reused still holds, and what no longer does is named and made again."""

import json
import os
import shutil
import zipfile
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from experiment_support import mlflow_runs, stored, write_experiment
from support import ROOT, Knapsacks, ae4bv, unprovable

from ae4bv_bench import (
    MipBuilder,
    Series,
    load_experiment,
    load_model,
    run_experiment,
    solve,
    write_mip,
)
from ae4bv_bench.daily.answer_file import store_answer
from ae4bv_bench.daily.series_run import SeriesRun
from ae4bv_bench.runtime import keys as versions


def day(cost=1, sense="min", more=""):
    return (
        f"{sense}\n {cost} a + 2 b + 3 x\nst\n c: a + b + 2 x <= 4\n d: a + b >= 1\n"
        f"bounds\n x <= 9\nbinary\n a b\n{more}end\n"
    )


@pytest.fixture
def series(tmp_path, monkeypatch):
    """Saves these days and runs the series, without a report. Gives its lines by name."""
    monkeypatch.setattr(SeriesRun, "_publish", lambda *_: None)

    def run(days=(), **settings):
        for name, text in dict(days).items():
            (tmp_path / f"{name}.lp").write_text(text)
        solving = SeriesRun(tmp_path, tmp_path / "out", settings={"solver": "highs"} | settings)
        return {line["instance"]: line for line in solving.solve_new()}

    return run


def held(folder):
    return [entry.objective for entry in load_model(folder / "out").history.days]


def test_every_part_of_a_problem_is_in_its_key():
    mip = Knapsacks().instance(0)
    others = [
        replace(mip, maximize=False),
        replace(mip, integer=np.ones(25, bool)),
        replace(mip, column_names=mip.column_names[::-1]),
        replace(mip, row_names=mip.row_names[::-1]),
        replace(mip, offset=0.0),
    ]
    assert len({own.key for own in [mip, *others]}) == 6 and replace(mip, name="x").key == mip.key


def test_corrected_days_replace_the_old_ones_even_if_all_change(tmp_path, series):
    series({f"day{n}": day(n) for n in (1, 5, 6)})
    assert held(tmp_path) == [1, 2, 2]
    series({f"day{n}": day(n, "max") for n in (1, 5, 6)})
    assert held(tmp_path) == [6.5, 10, 11]
    assert list(series({"day1": day(1, "max", "general\n x\n")})) == ["day1"]
    assert held(tmp_path) == [10, 11, 6]
    series({"day5": "max\n cut off"})
    assert held(tmp_path) == [10, 11, 6]


def test_a_history_from_before_the_longer_key_knows_its_days(tmp_path):
    folder = shutil.copytree(ROOT / "tests/released/models-3", tmp_path / "old")
    series = Series(folder / "answers", solver="highs")
    series.solve(folder / "days/train-00003.mps.gz")
    assert len(series.model.history.days) == 8


def test_a_rerun_that_asks_for_more_solves_again_once(tmp_path, series, capsys):
    write_mip(unprovable(), tmp_path / "hard.mps")
    series({"easy": day()}, time_limit=0.2)
    assert list(series(time_limit=0.2, prove=True)) == ["hard"]
    assert "Solving again what has no proof: hard." in capsys.readouterr().err
    assert not series(time_limit=0.2, prove=True)
    assert list(series(time_limit=0.2, duals=True)) == ["easy", "hard"]
    assert "# dual d " in (tmp_path / "out/easy.sol").read_text()
    assert not series(time_limit=0.2, duals=True) and not series(time_limit=0.3)
    assert "The new time_limit will hold for further days" in capsys.readouterr().err


def test_no_file_that_cannot_be_opened_stops_the_others(tmp_path, series):
    (tmp_path / "gone.lp").symlink_to("nowhere")
    (tmp_path / "folder.lp").mkdir()
    os.mkfifo(tmp_path / "pipe.lp")
    (tmp_path / "twice.mps").touch()
    assert list(series({"a": day(), "twice": day(), "z": day(2)})) == ["a", "z"]


def test_an_old_answer_is_gone_however_the_next_solve_ends(tmp_path):
    today, out = tmp_path / "today.lp", tmp_path / "today.sol"
    solving = ("solve", today, "--out", out, "--solver", "highs")
    today.write_text(day())
    ae4bv(*solving)
    ae4bv(*solving, "--param", "speed=1", status=2)
    assert out.exists()  # It still answers this very instance.
    for text, more in ((day("nan"), ()), (day(5), ("--param", "speed=1"))):
        today.write_text(text)
        assert "today.sol.stale" in ae4bv(*solving, *more, status=2).stderr and not out.exists()
        out.with_suffix(".sol.stale").rename(out)


def test_a_changed_day_that_the_deadline_does_not_reach_has_no_answer(tmp_path, series):
    series({"day1": day()})
    (tmp_path / "day1.lp").write_text(day(5))
    ae4bv("series", tmp_path, "--out", tmp_path / "out", "--deadline", 0, status=1)
    assert [path.name for path in tmp_path.glob("out/day1.*")] == ["day1.sol.stale"]
    series()
    assert [path.name for path in tmp_path.glob("out/day1.*")] == ["day1.sol"]


@pytest.mark.parametrize("name", ["#a", '"a"', "a b 1", "a=1;", "objective"])
def test_our_own_solution_is_read_back_whatever_its_names(tmp_path, name):
    builder = MipBuilder("day")
    builder.row("one", [(builder.binary(name, -5), 1), (builder.binary("z", -1), 1)], upper=1)
    best = solve(mip := builder.build(), solver="highs")
    for answer in (best, replace(best, objective=-1.0, values={name: 0.0, "z": 1.0})):
        store_answer(tmp_path / "day.sol", mip, answer, keep_better=True)
    assert f"{name} 1\nz 0\n" in (tmp_path / "day.sol").read_text()


@pytest.mark.parametrize("items", [5, 3000])
def test_a_forgotten_day_leaves_no_number_and_no_name_in_the_file(tmp_path, items):
    def order(name, seed, customer):
        builder, prices = MipBuilder(name, True), np.random.default_rng(seed).uniform(1, 2, items)
        goods = [builder.column(f"x{j}", upper=1, cost=price) for j, price in enumerate(prices)]
        own = [builder.binary(f"takes_{customer}", 0.5), builder.column(f"owes_{customer}", 0, 7)]
        builder.row(
            "room", [(j, 1) for j in [builder.binary("a"), builder.binary("b"), *goods]], upper=3
        )
        builder.row(f"deal_{customer}", zip(own, (1, -1), strict=True), upper=0)
        return builder.build()

    series = Series(tmp_path / "m", solver="highs", method="plain")
    for seed, customer in enumerate(["acme", "other", "other"]):
        series.solve(order(f"day{seed}", seed, customer))
    series.forget("day0")
    with zipfile.ZipFile(series.path) as file:
        content = b"".join(map(file.read, file.namelist()))
    prices = order("day0", 0, "acme").objective[:items]
    assert b"acme" not in content and not [p for p in prices if p.tobytes() in content]
    answer = series.solve(order("day3", 3, "other"), method="replay")
    assert answer.route == ["replay"] and len(series.model.history.days) == 3


def test_mlflow_holds_a_corrected_day_as_the_folder_does(tmp_path):
    (tmp_path / "day1.lp").write_text(day(1, "max"))
    for cost in (5, 6):
        (tmp_path / "day2.lp").write_text(day(cost, "max"))
        ae4bv("series", tmp_path, "--out", tmp_path / "out", "--solver", "highs")
    client, runs = mlflow_runs(tmp_path / "out", tmp_path.name)
    (parent,) = (run.info.run_id for run in runs if run.data.tags["kind"] == "experiment")
    assert [point.value for point in client.get_metric_history(parent, "objective")] == [6.5, 11]
    table = pd.read_parquet(client.download_artifacts(parent, "results.parquet", str(tmp_path)))
    assert table.objective.tolist() == [6.5, 11]
    assert {run.data.tags.get("mlflow.parentRunId", parent) for run in runs} == {parent}


def test_after_an_upgrade_a_run_times_again_and_collects_nothing(
    tmp_path, without_ray, monkeypatch, capsys
):
    experiment = write_experiment(tmp_path, instances={"train": 4, "test": 2})
    first = run_experiment(experiment, tmp_path / "work").solves.seconds.tolist()
    before = stored(tmp_path / "work")
    monkeypatch.setattr(versions, "software_version", lambda solver: "a later one")
    assert run_experiment(experiment, tmp_path / "work").solves.seconds.tolist() != first
    assert "of highs: 2 of plain, 2 of fix-constant." in capsys.readouterr().err
    after = stored(tmp_path / "work")
    new = [json.loads(after[key])["instance"][:4] for key in after.keys() - before.keys()]
    assert before.items() <= after.items() and new == ["test"] * 4


def test_timings_of_a_release_never_meet_new_ones(tmp_path, without_ray, capsys):
    release = ROOT / "tests/released/models-3"
    workdir = shutil.copytree(release / "work", tmp_path / "work")
    old = pd.read_parquet(workdir / "results.parquet").seconds
    experiment = load_experiment(release / "experiment.yaml", {"instances.test": 4})
    assert not set(run_experiment(experiment, workdir).solves.seconds) & set(old)
    assert "Timing again" in capsys.readouterr().err


def test_a_series_that_outgrows_the_bundled_licence_goes_on_and_says_so_once(
    tmp_path, series, capsys
):
    for number, items in enumerate((1990, 2010, 2020)):
        builder = MipBuilder("day")
        builder.row(
            "need", [(builder.binary(f"x{j}", 1 + j % 7), 1) for j in range(items)], lower=5
        )
        write_mip(builder.build(), tmp_path / f"day{number}.mps")
    lines = series(solver=None, method="plain").values()
    if (solvers := [line["solver"] for line in lines]) == ["gurobi"] * 3:
        pytest.skip("this licence of Gurobi has no limit")
    assert solvers == ["gurobi", "scip", "scip"] and {line["objective"] for line in lines} == {5}
    assert capsys.readouterr().err.count("Using SCIP") == 1
