import json
import pickle
import shutil
from contextlib import closing
from types import SimpleNamespace

import pandas as pd
import pytest
from experiment_support import mlflow_runs, stored
from suite_support import ODD_NAME, write_days, write_suite
from support import ROOT, ae4bv, objective_in

from ae4bv_bench import InputError, load_registered, load_suite, read_mip, run_suite
from ae4bv_bench.bench.suite.chain import SeriesChain
from ae4bv_bench.bench.suite.days import series_days
from ae4bv_bench.bench.suite.references import References, read_references
from ae4bv_bench.runtime.store import Store
from ae4bv_bench.runtime.workdir import Workdir


@pytest.fixture(scope="session")
def ranked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("suite")
    optima, suite, workdir = write_days(folder), write_suite(folder, cluster={}), folder / "run"
    done = ae4bv("suite", suite, "--workdir", workdir, cwd=folder)
    solves = pd.read_parquet(workdir / "results.parquet")
    output = done.stdout + done.stderr
    return SimpleNamespace(
        folder=folder, suite=suite, workdir=workdir, optima=optima, solves=solves, output=output
    )


def test_the_last_instances_are_the_tests_and_the_history_starts_empty(ranked):
    own = ranked.solves.query("series == @ODD_NAME and method == 'knn-search'")
    assert own.instance.tolist() == ["day8", "day9", "day10", "day11"]
    assert own.history.tolist() == [2, 3, 4, 5] and (own.learning_seconds > 0).all()
    assert set(ranked.solves.query("method == 'plain'").history) == {0}


def test_gaps_are_against_the_stored_reference(ranked):
    plain = ranked.solves.query("series == @ODD_NAME and method == 'plain'").set_index("instance")
    assert plain.gap_at_limit_percent.tolist() == pytest.approx([0, 2, 0, 0], abs=0.011)
    assert plain.seconds_to_1_percent.isna().tolist() == [False, True, False, False]
    assert plain.reference_stored.all()
    assert "Some tests of cover have no stored reference" in ranked.output


def test_a_better_answer_is_checked_and_kept(ranked):
    assert "beat the reference of day10" in ranked.output and "passes the check" in ranked.output
    (kept,) = (ranked.workdir / "better").rglob("*.sol")
    mip = read_mip(ranked.folder / "days/day10.mps")
    value = objective_in(kept, mip)
    assert value == pytest.approx(ranked.optima["day10"], rel=1e-4)


def test_a_series_without_data_is_named_as_left_out(ranked):
    assert "Left out for lack of their data: real." in ranked.output
    assert list(ranked.solves.series.unique()) == [ODD_NAME, "cover"]


def test_a_finished_run_solves_nothing_and_can_update_the_references(ranked, tmp_path):
    before, table = stored(ranked.workdir), tmp_path / "better.csv"
    ae4bv("suite", ranked.suite, "--workdir", ranked.workdir, "--update-references", table)
    assert stored(ranked.workdir) == before
    added = {(row.series, row.instance): row for row in read_references(table)}
    assert added[ODD_NAME, "day10"].objective == pytest.approx(ranked.optima["day10"], rel=1e-4)
    assert added["cover", "day-50"].proved and (ODD_NAME, "day9") not in added


def test_a_method_is_added_and_a_stopped_one_goes_on_from_its_memory(ranked, tmp_path, without_ray):
    workdir = shutil.copytree(ranked.workdir, tmp_path / "run")
    before = stored(workdir)
    lost = next(key for key, text in before.items() if json.loads(text)["history"] == 4)
    with closing(Store(workdir / "store.db")) as store:
        store.delete("solve", lost)
    run_suite(load_suite(ranked.suite, {"methods": ["rens", "knn-search"]}), workdir)
    after = stored(workdir)
    plain = [key for key, text in before.items() if json.loads(text)["method"] == "plain"]
    assert len(plain) == 8 and all(after[key] == before[key] for key in plain)
    assert json.loads(after[lost])["history"] == 4
    ae4bv("suite", ranked.suite, "--workdir", workdir, "--set", "methods=[]")
    counts = pd.read_parquet(workdir / "results.parquet").method.value_counts().to_dict()
    assert counts == {"plain": 8, "knn-search": 8, "rens": 8}


def test_mlflow_has_the_leaderboard(ranked):
    _, runs = mlflow_runs(ranked.workdir)
    board = {r.data.params["method"]: r.data for r in runs if r.data.tags["kind"] == "leaderboard"}
    assert {data.metrics["rank"] for data in board.values()} == {1, 2}
    assert board["plain"].metrics["score"] == 1
    assert sum(run.data.tags["kind"] == "timing" for run in runs) == 4
    (registered, *_) = mlflow_runs(ranked.workdir)[0].search_registered_models()
    assert len(load_registered(registered.name, workdir=ranked.workdir).history) > 0


def test_the_report_shows_the_leaderboard_offline(ranked, page):
    problems, requests = [], []
    page.on("pageerror", problems.append)
    page.on("request", lambda request: requests.append(request.url))
    page.goto((ranked.workdir / "report.html").as_uri())
    page.wait_for_selector("body[data-ready]")
    assert page.locator("#gap th").all_inner_texts() == ["Method", ODD_NAME, "cover"]
    assert page.locator("#ranking tbody tr").count() == 2
    assert page.eval_on_selector("#progress .plot", "plot => plot.data.length") >= 2
    assert not problems and all(url.startswith(("file:", "data:", "blob:")) for url in requests)


def test_a_kept_file_gives_the_same_page(ranked, tmp_path):
    kept, first, second = (tmp_path / name for name in ("kept.json", "first.md", "second.md"))
    ae4bv("leaderboard", ranked.workdir, "--keep", kept, "--page", first)
    ae4bv("leaderboard", kept, "--page", second)
    assert first.read_text() == second.read_text()
    assert "highspy" in kept.read_text() and "&amp;" in first.read_text()
    kept.write_text(kept.read_text()[:-30])
    assert "kept.json: is damaged" in ae4bv("leaderboard", kept, status=2).stderr


def test_no_reference_travels_to_a_method(tmp_path):
    write_days(tmp_path)
    (tmp_path / "days/day11.sol").write_text("# Objective value = 123456.75\n")
    suite = load_suite(write_suite(tmp_path), {"instances.warm_up": 0, "instances.test": 1})
    days = series_days(ODD_NAME, suite.series[ODD_NAME], suite.instances, suite.homes)
    assert list(days.solutions) == ["day11"]
    folder = Workdir(tmp_path / "run")
    with folder.locked() as store:
        tasks = next(SeriesChain(suite, days, folder, store).groups())
    assert len(tasks) == 2 and all(task.instance.optimum is None for task in tasks)
    assert not any(word in pickle.dumps(tasks) for word in (b"day11.sol", b"references"))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"methods": ["rens", "rens"]}, "repeated"),
        ({"methods": ["rems"]}, "rens"),
        ({"series": {"both": {"folder": "days", "family": "auction"}}}, "either a `folder`"),
        ({"extends": "suite.yaml"}, "extends itself"),
        ({"references": ["none.csv"]}, "none.csv"),
    ],
)
def test_a_bad_suite_is_refused_by_file_and_cause(tmp_path, changes, cause):
    with pytest.raises(InputError, match=f"suite.yaml.*{cause}"):
        load_suite(write_suite(tmp_path, **{"references": []} | changes))


def test_smoke_never_touches_the_tests_of_standard():
    smoke, standard = load_suite("smoke"), load_suite("standard")
    assert smoke.series == standard.series and len(smoke.series) == 17
    first, last = (
        series_days("easy", s.series["easy"], s.instances, []) for s in (smoke, standard)
    )
    assert len(last.tests) == 20
    assert not {day.key for day in first.warm_up + first.tests} & {day.key for day in last.tests}


@pytest.mark.parametrize("name", ["smoke", "standard"])
def test_every_test_of_a_bundled_suite_has_its_reference(name, shared):
    suite, known = load_suite(name), References(read_references(ROOT / "suites/references.csv"))
    for series, entry in suite.series.items():
        tests = series_days(series, entry, suite.instances, [shared]).tests
        assert all(known.find(series, day.name, None) for day in tests), series
        assert known.find(series, tests[-1].name, tests[-1].load().key), series


def test_half_time_compares_a_method_with_the_solvers_first_half(ranked):
    shown = ae4bv("measure", "half-time", ranked.workdir, "--method", "knn-search").stdout
    # Day 9's reference is 2% too good, which is a quarter of the tests.
    assert [line.split()[-2:] for line in shown.splitlines() if "sacks" in line] == [["0.50"] * 2]
    assert (
        "no suite that ran rens" in ae4bv("measure", "half-time", ranked.workdir, status=2).stderr
    )
