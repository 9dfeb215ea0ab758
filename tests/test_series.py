"""`series`, `solve --learn` and `Series`: a history that grows, changes and stays bounded."""

import json
import shutil
import subprocess
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from experiment_support import launched, mlflow_runs, stored
from support import AE4BV, Knapsacks, ae4bv, objective_in, random_mip, wait_until

from ae4bv_bench import InputError, Series, load_model, solve, write_mip
from ae4bv_bench.cli.series import day_line
from ae4bv_bench.daily.series_run import SeriesRun
from ae4bv_bench.methods.registry import method_class
from ae4bv_bench.predictors import updating
from ae4bv_bench.predictors.decoder import decoders_of

ARGUMENTS = ("--solver", "highs", "--time-limit", 20, "--json")


def write_days(folder, days):
    for day in days:
        write_mip(Knapsacks().instance(day), folder / f"day{day}.mps.gz")


@pytest.fixture(scope="module")
def solved_series(tmp_path_factory):
    folder = tmp_path_factory.mktemp("series")
    write_days(folder / "days", range(1, 12))
    done = ae4bv(
        "series", folder / "days", "--out", folder / "out", "--compare-every", 2, *ARGUMENTS
    )
    return SimpleNamespace(folder=folder, lines=list(map(json.loads, done.stdout.splitlines())))


def test_a_folder_is_solved_in_natural_order(solved_series):
    lines, out = solved_series.lines, solved_series.folder / "out"
    assert [line["instance"] for line in lines] == [f"day{day}" for day in range(1, 12)]
    assert [line["history"] for line in lines] == list(range(11))
    for day, line in enumerate(lines, 1):
        mip = Knapsacks().instance(day)
        assert objective_in(out / f"day{day}.sol", mip) == pytest.approx(line["objective"])
        assert line["objective"] == pytest.approx(solve(mip).objective, rel=2e-4)
        assert line["learning_seconds"] > 0 and line["method"] == "auto"
    model = load_model(out / "model.ae4bv")
    assert len(model.history) == 11 and not model.predictors


def test_it_leaves_a_table_a_report_and_runs(solved_series):
    out = solved_series.folder / "out"
    table = pd.read_parquet(out / "results.parquet")
    assert table.method.value_counts().to_dict() == {"auto": 11, "plain": 5, "rens": 5}
    assert "As the history grows" in (out / "report.html").read_text()
    client, runs = mlflow_runs(out, "days")
    parent = next(run for run in runs if run.data.tags["kind"] == "experiment")
    assert len(client.get_metric_history(parent.info.run_id, "learning_seconds")) == 11
    assert client.get_registered_model("days").latest_versions


def test_run_again_it_solves_only_what_is_new_and_passes_over_bad_files(solved_series, tmp_path):
    folder = shutil.copytree(
        solved_series.folder, tmp_path / "copy", ignore=shutil.ignore_patterns("ml*")
    )
    write_days(folder / "days", [14])
    (folder / "days/day12.mps").write_text("NAME cut off")
    write_mip(random_mip(0), folder / "days/day13.lp")
    done = ae4bv("series", folder / "days", "--out", folder / "out", *ARGUMENTS, status=2)
    lines = [json.loads(line) for line in done.stdout.splitlines()]
    assert [(line["instance"], line["history"]) for line in lines] == [("day13", 11), ("day14", 11)]
    assert "day12.mps: has no ENDATA" in done.stderr
    assert "day13: The history was not used" in done.stderr


def test_an_instance_without_an_answer_is_tried_again_only_with_more_time(tmp_path):
    write_days(tmp_path, [1])

    def solved(seconds):
        run = SeriesRun(tmp_path, tmp_path / "out", settings={"time_limit": seconds})
        return [line["objective"] is not None for line in run.solve_new()]

    assert [solved(0), solved(0), solved(10), solved(20)] == [[False], [], [True], []]


@pytest.mark.parametrize(
    ("objective", "shown"),
    [
        (937.999999, "objective 938"),
        (-0.0, "objective 0"),
        (1295616.093, "objective 1295616.1"),
        (-123456789012.4, "objective -123456789012"),
        (2.5e-7, "objective 2.5e-07"),
        (None, "no answer"),
    ],
)
def test_a_days_line_hides_the_solvers_tolerance_and_no_whole_digit(objective, shown):
    solved = {"instance": "{day}", "status": "feasible", "seconds": 1, "learning_seconds": 0}
    line = day_line(solved | {"objective": objective})
    assert line == f"{{day}}: feasible, {shown}, 1.00 s, then 0.00 s of learning"


def test_it_resumes_after_a_kill(tmp_path):
    write_days(tmp_path / "days", range(25))
    arguments = ("series", tmp_path / "days", "--out", tmp_path / "out", *ARGUMENTS)
    with launched(*arguments):
        wait_until(lambda: len(stored(tmp_path / "out", "series")) >= 3)
    before = stored(tmp_path / "out", "series")
    assert len(ae4bv(*arguments).stdout.splitlines()) == 25 - len(before) > 0
    assert len(load_model(tmp_path / "out/model.ae4bv").history.vectors) == 25


def test_solves_side_by_side_all_reach_the_model(tmp_path):
    write_days(tmp_path, range(4))
    command = [*AE4BV, "solve", "--model", tmp_path / "new/m.ae4bv", "--learn", "--solver", "highs"]
    running = [subprocess.Popen([*command, path]) for path in tmp_path.glob("*.gz")]
    assert [process.wait() for process in running] == [0] * 4
    assert len(load_model(tmp_path / "new/m.ae4bv").history.vectors) == 4


def test_a_better_answer_replaces_a_worse_one_and_never_the_reverse(tmp_path):
    series, mip = Series(tmp_path / "m.ae4bv", solver="highs"), Knapsacks().instance(0)
    weak = solve(mip.fixed(np.arange(12), np.zeros(12)))
    weak.status, weak.bound = "feasible", None
    series.learn(mip, weak)
    assert series.model.history.days[0].objective == weak.objective
    best = series.solve(mip)
    series.learn(mip, weak)
    (entry,) = series.model.history.days
    assert (entry.objective, entry.gap_percent) == (best.objective, 0)


@pytest.mark.parametrize(
    "method", ["tree", "ae4bv-paper", "knn-fix", "plain", "rens", "tree-search", "decoder-search"]
)
def test_any_method_can_start_from_no_history(tmp_path, method):
    series = Series(tmp_path / "m.ae4bv", solver="highs", method=method)
    answers = [series.solve(Knapsacks().instance(day, 0.01)) for day in range(5)]
    assert {answer.method for answer in answers} == {method}
    assert not (kinds := method_class(method).predictors) or kinds[0].held_by(series.model)
    assert "ae4bv-search" not in answers[-1].route  # That stands in only at the start.
    assert answers[-1].objective > 0.99 * solve(Knapsacks().instance(4, 0.01)).objective


@pytest.mark.parametrize(
    "bound, most, kept",
    [("MOST_ANSWERS", 6, 6), ("MOST_VALUES", 11 * 24, 11), ("MOST_VALUES", 1, 10)],
)
def test_the_history_is_bounded(tmp_path, monkeypatch, bound, most, kept):
    monkeypatch.setattr(updating, bound, most)
    series = Series(tmp_path / "m.ae4bv", solver="highs", method="ae4bv-local")
    last = [series.solve(Knapsacks().instance(day)) for day in range(12)][-1]
    model = load_model(series.path)
    sizes = (model.history.vectors, model.history.recent, model.history.space.features)
    assert [*map(len, sizes), len(decoders_of(model)["d3"].codes)] == [kept] * 4
    assert model.history.days[-1].objective == last.objective


def test_variables_and_rows_come_and_go(model):
    usual = Knapsacks().instance(3)
    kept = np.arange(2, 25)
    vectors = {n: getattr(usual, n)[kept] for n in ("objective", "lower", "upper", "integer")}
    names = ("new", *usual.column_names[3:])
    changed = replace(
        usual, column_names=names, row_names=usual.row_names[:1], matrix=usual.matrix[[0]][:, kept],
        row_lower=usual.row_lower[:1], row_upper=usual.row_upper[:1], **vectors,
    )  # fmt: skip
    for value, taken in ((1000, 1), (-1000, 0)):
        changed.objective[0] = value
        for method in ("fix-constant", "ae4bv-local", "replay", "ae4bv-search"):
            answer = solve(changed, model, method, "highs")
            assert answer.values["new"] == taken and answer.outside_history
    with pytest.raises(InputError, match="shares only 5 of 25"):
        solve(replace(usual, column_names=(*map(str, range(20)), *usual.column_names[20:])), model)


def test_a_new_variable_stays_free_until_it_has_been_seen_often(model_file, tmp_path):
    series = Series(shutil.copy(model_file, tmp_path), solver="highs")

    def day(seed, value):
        mip = Knapsacks().instance(seed)
        mip.objective[0] = value
        return replace(mip, column_names=("new", *mip.column_names[1:]))

    series.solve(day(50, 1000), method="plain")
    assert solve(day(51, -1000), series.model, "fix-constant").values["new"] == 0
    for seed in (52, 53):
        series.solve(day(seed, 1000), method="plain")
    assert solve(day(51, -1000), series.model, "fix-constant").values["new"] == 1


def test_without_the_heavy_packages_solving_works_and_the_rest_says_why_not(tmp_path):
    write_days(tmp_path / "days", range(5))
    heavy = "torch ray mlflow optuna pandas pyarrow plotly jinja2 sqlalchemy psutil"
    script = (
        "import sys\n"
        "class Absent:\n"
        "    def find_spec(self, name, *_):\n"
        f"        if name in {heavy.split()}: raise ModuleNotFoundError(name, name=name)\n"
        "sys.meta_path.insert(0, Absent())\n"
        "from ae4bv_bench.cli.main import main; main()"
    )

    def skinny(*arguments):
        command = [AE4BV[0], "-c", script, *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    done = skinny("series", "days", "--out", "out")
    assert done.returncode == 0 and "There is no report" in done.stderr
    assert len(list(tmp_path.glob("out/*.sol"))) == 5
    refused = skinny("run", "quickstart")
    assert refused.returncode == 1 and "skinny install leaves out" in refused.stderr


def test_a_period_that_no_name_has_is_an_error_on_the_first_day(tmp_path):
    series = Series(tmp_path / "m", solver="highs", options={"shift": 1, "period": r"\((\d+)"})
    with pytest.raises(InputError, match=r"no integer variable's name, such as 'take\[0,a\]'"):
        series.solve(Knapsacks().instance(0))
