"""Where MLflow and its servers have rules of their own."""

from importlib.metadata import version

import pytest
from experiment_support import write_experiment
from hypothesis import given
from hypothesis import strategies as st
from support import ae4bv

from ae4bv_bench import InputError, load_experiment
from ae4bv_bench._plumbing.redaction import checked_uri, redact
from ae4bv_bench.runtime.mlflow_client import connect, sqlite_uri
from ae4bv_bench.runtime.mlflow_names import SCHEMA_VARIABLE, experiment_name, registered_name
from ae4bv_bench.runtime.mlflow_sync import RunSpec, sync_runs
from ae4bv_bench.runtime.progress import progress
from ae4bv_bench.runtime.store import Store
from ae4bv_bench.runtime.workdir import Workdir

RUNS = [
    RunSpec("parent", "parent", "experiment"),
    RunSpec("model", "model", "model", artifacts={"m": lambda: b"m"}, register_as="own"),
]


def test_a_deleted_experiment_and_mlflows_own_variables(tmp_path, monkeypatch):
    workdir, other = Workdir(tmp_path), Workdir(tmp_path / "registry")
    other.path.mkdir()
    registry, client = connect(other), connect(workdir)

    def runs_in(name):
        return len(client.search_runs([client.get_experiment_by_name(name).experiment_id]))

    sync_runs(workdir, "own", RUNS, {}, 0)
    client.delete_experiment(client.get_experiment_by_name("own").experiment_id)
    sync_runs(workdir, "own", RUNS, {}, 0)
    assert runs_in("own (2)") == 2 and not registry.search_registered_models()
    monkeypatch.setenv("MLFLOW_EXPERIMENT_NAME", "team")
    monkeypatch.setenv("MLFLOW_REGISTRY_URI", sqlite_uri(other.mlflow))
    sync_runs(workdir, "own", RUNS, {}, 0)
    assert runs_in("team") == 2 and registry.get_registered_model("own").latest_versions


def test_a_run_that_a_repeated_request_made_twice_is_kept_once(tmp_path):
    sync_runs(workdir := Workdir(tmp_path), "own", RUNS[:1], {}, 0)
    (whole,) = (client := connect(workdir)).search_runs(["1"])
    client.create_run("1", tags={"ae4bv.key": "parent", "ae4bv.study": "parent"})
    sync_runs(workdir, "own", RUNS[:1], {}, 0)
    assert [run.info.run_id for run in client.search_runs(["1"])] == [whole.info.run_id]


def test_names_on_databricks(monkeypatch):
    assert experiment_name("plan", "databricks://work") == "/Shared/plan"
    assert experiment_name("plan", None) == registered_name("plan", None) == "plan"
    with pytest.raises(InputError, match=SCHEMA_VARIABLE):
        registered_name("plan", "databricks-uc")
    monkeypatch.setenv(SCHEMA_VARIABLE, "main.planning")
    assert registered_name("my plan.v2", "databricks-uc") == "main.planning.my_plan_v2"


def test_a_label_cannot_stand_for_other_cuts_than_run(tmp_path):
    methods = [{"name": "ae4bv-paper", "variant": "script"}]
    with pytest.raises(InputError, match="'script' would stand for the printed cuts"):
        load_experiment(write_experiment(tmp_path, methods=methods, networks={"paper": {}}))


@pytest.mark.parametrize("budget", [60, float("inf")])
def test_the_time_left_stays_within_a_stages_budget(tmp_path, monkeypatch, budget):
    clock = iter([0, 10])
    monkeypatch.setattr("ae4bv_bench.runtime.progress.monotonic", lambda: next(clock))
    store = Store(tmp_path / "store.db")
    with progress("tune", 100, store=store, budget=budget) as advance:
        advance()
    assert store.get("progress", "tune")["seconds_left"] == min(990, budget - 10)


def test_new_stores_are_copies_of_an_empty_one_that_mends_itself(tmp_path, monkeypatch):
    def experiments(name):
        (tmp_path / name).mkdir()
        found = (client := connect(Workdir(tmp_path / name))).search_experiments()
        client.create_experiment("own")
        return [(each.name, each.artifact_location) for each in found]

    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    template = tmp_path / f"ae4bv/empty-mlflow-{version('mlflow-skinny')}.db"
    template.parent.mkdir()
    template.write_text("damaged")
    experiments("first")
    built = template.stat()
    assert experiments("second") == [("Default", (tmp_path / "second/mlartifacts/0").as_uri())]
    assert built.st_size > 10_000 and template.stat().st_mtime_ns == built.st_mtime_ns


@given(st.text("/?#@:[]% \\é", max_size=3), st.text("/?#@: 1", max_size=3), st.booleans())
def test_no_password_is_printed_whatever_it_holds(first, second, has_scheme):
    uri = f"{'http://' * has_scheme}bob:{first}SEC{second}RET@127.0.0.1:9/path"
    try:
        checked = checked_uri(uri, "The server")
    except InputError as error:
        assert "SEC" not in str(error) and "RET" not in str(error)
    else:
        assert redact(f"at {checked}!") == "at http://***@127.0.0.1:9/path!"


@pytest.mark.parametrize("uri", ["sqlite:////home/a@b/x:y@z.db", "git@host:a/b", "s3://b/a@c"])
def test_a_uri_without_a_password_stays_as_it_is(uri):
    assert checked_uri(uri, "The server") == uri


def test_a_bad_uri_is_named_by_its_variable(tmp_path, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "http://bob:abSECRET/1x@127.0.0.1:9")
    told = ae4bv("export", "m", "--out", tmp_path / "m.ae4bv", status=2).stderr
    assert "MLFLOW_TRACKING_URI is not of the form" in told and "SECRET" not in told
