"""A run resumes from its backup where its work directory is gone."""

import shutil
import tempfile
from pathlib import Path

import pytest
from experiment_support import mlflow_runs, stored, write_experiment
from hypothesis import given, settings
from hypothesis import strategies as st

from ae4bv_bench import InputError, run_experiment
from ae4bv_bench.errors import Ae4bvError
from ae4bv_bench.runtime.backup import backed_up
from ae4bv_bench.runtime.mlflow_client import connect, sqlite_uri
from ae4bv_bench.runtime.workdir import Workdir


def test_a_new_driver_redoes_nothing_and_logs_nothing_twice(tmp_path, without_ray, monkeypatch):
    monkeypatch.chdir(tmp_path)  # Where such a store keeps its artifacts.
    connect(Workdir(tmp_path))
    monkeypatch.setenv("MLFLOW_TRACKING_URI", sqlite_uri(tmp_path / "mlflow.db"))
    path = write_experiment(tmp_path, backup=(tmp_path / "bucket").as_uri())
    run_experiment(path, "first", until="select")
    collected = stored(tmp_path / "first")
    shutil.rmtree("first")
    run_experiment(path, "second")
    solves, runs = stored(tmp_path / "second"), mlflow_runs(tmp_path)[1]
    assert len(collected) == 12 and collected.items() < solves.items() and len(runs) == 5
    run_experiment(path, "third")
    assert stored(tmp_path / "third") == solves and len(mlflow_runs(tmp_path)[1]) == 5
    for name in ("results.parquet", "model.ae4bv"):
        assert Path("bucket", name).read_bytes() == Path("second", name).read_bytes()


@settings(max_examples=15)
@given(st.lists(st.tuples(st.sampled_from("ab"), st.lists(st.sampled_from("xyz"))), max_size=5))
def test_drivers_that_take_turns_each_see_the_latest_records(turns):
    latest = {}
    with tempfile.TemporaryDirectory() as folder:
        for turn, (driver, keys) in enumerate([*turns, ("new", [])]):
            workdir = Workdir(Path(folder, driver))
            with workdir.locked() as store, backed_up(workdir, f"{folder}/bucket"):
                assert store.all("solve") == latest
                for key in keys:
                    store.put("solve", key, turn)
                    latest[key] = turn


def test_a_driver_that_was_replaced_stops_and_keeps_its_work(tmp_path):
    old, new, bucket = Workdir(tmp_path / "old"), Workdir(tmp_path / "new"), str(tmp_path / "b")
    with (
        pytest.raises(Ae4bvError, match="taken this backup over"),
        old.locked() as store,
        backed_up(old, bucket),
        new.locked(),
        backed_up(new, bucket),
    ):
        store.put("solve", "late", 1)
    assert stored(old.path) == {"late": "1"}


def test_an_emptied_backup_is_filled_again_and_a_bad_one_is_named(tmp_path):
    old, new, bucket = Workdir(tmp_path / "old"), Workdir(tmp_path / "new"), tmp_path / "b"
    with old.locked() as store:
        with backed_up(old, str(bucket)):
            store.put("solve", "key", 1)
        shutil.rmtree(bucket)
        with backed_up(old, str(bucket)):
            pass
        with pytest.raises(InputError, match="backup nowhere://b"), backed_up(old, "nowhere://b"):
            pass
    with new.locked() as store, backed_up(new, str(bucket)):
        assert store.all("solve") == {"key": 1}
