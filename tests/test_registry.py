"""Registered models, as MLflow's own tools and pages meet them."""

import json
import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from urllib.request import Request, urlopen

import psutil
import pytest
from experiment_support import launched, mlflow_runs
from support import Knapsacks, same_models, wait_until

from ae4bv_bench import InputError, load_model, load_registered, solve, write_mip
from ae4bv_bench.runtime.loopback import free_port
from ae4bv_bench.runtime.mlflow_client import connect, registry_uri, sqlite_uri
from ae4bv_bench.runtime.mlflow_sync import RunSpec, sync_runs
from ae4bv_bench.runtime.workdir import Workdir

PREDICTING = """
import mlflow
print(mlflow.pyfunc.load_model("models:/own/1").predict(["today.mps"]).to_json(orient="records"))
"""


def register(folder, content, name="own"):
    folder.mkdir(parents=True, exist_ok=True)
    run = RunSpec("m", "m", "model", artifacts={"model.ae4bv": lambda: content}, register_as=name)
    sync_runs(Workdir(folder), "own", [RunSpec("parent", "parent", "experiment"), run], {}, 0)
    return connect(Workdir(folder))


def fetched(url, body=None):
    request = Request(url, body and json.dumps(body).encode(), {"Content-Type": "application/json"})
    with suppress(OSError), urlopen(request) as reply:
        return reply.read() or True


def test_a_model_solves_in_a_fresh_process_and_when_served(tmp_path, model_file):
    register(tmp_path, model_file.read_bytes())
    write_mip(mip := Knapsacks().instance(99), tmp_path / "today.mps")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    variables = {"MLFLOW_TRACKING_URI": sqlite_uri(tmp_path / "mlflow.db"), "PATH": path}
    where, port = {"cwd": tmp_path, "env": os.environ | variables}, free_port()
    serve = f"mlflow models serve -m models:/own/1 --env-manager local --port {port}"
    server = psutil.Popen(serve.split(), **where)
    try:
        (loaded,) = json.loads(subprocess.check_output([sys.executable, "-c", PREDICTING], **where))
        wait_until(lambda: fetched(f"http://127.0.0.1:{port}/ping"), 120)
        text = {"inputs": [(tmp_path / "today.mps").read_text()], "params": {"format": "mps"}}
        (served,) = json.loads(fetched(f"http://127.0.0.1:{port}/invocations", text))["predictions"]
    finally:
        for process in [*server.children(recursive=True), server]:
            process.kill()
        server.wait()
    own = solve(mip, model_file)
    for row in (loaded, served):
        assert (row["status"], row["solver"]) == (own.status, "highs")
        assert row["objective"] == pytest.approx(own.objective)
        assert json.loads(row["values"]) == pytest.approx(own.values)
    assert not list(tmp_path.rglob("*.pkl"))


def test_unity_catalogs_own_checks(tmp_path, model_file, monkeypatch):
    from mlflow.artifacts import download_artifacts
    from mlflow.entities.model_registry import RegisteredModel
    from mlflow.store._unity_catalog.registry.rest_store import UcModelRegistryStore

    monkeypatch.setattr(RegisteredModel, "latest_versions", None)
    source = register(tmp_path, model_file.read_bytes()).get_model_version("own", "1").source
    UcModelRegistryStore._validate_model_signature(None, download_artifacts(source))
    assert same_models(load_registered("own", workdir=tmp_path), load_model(model_file))
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "databricks://work")
    assert registry_uri(Workdir(tmp_path)) == "databricks-uc://work"


def test_a_version_never_changes_and_any_run_in_the_folder_has_it(tmp_path, model_file, model):
    name = 'it\'s "odd"'
    for content in (model_file.read_bytes(), b"later", b"later"):
        client = register(tmp_path / "old/run", content, name)
    register(tmp_path / "new", b"another")
    assert len(client.search_model_versions()) == 2
    assert same_models(load_registered(name, 1, tmp_path), model)
    with pytest.raises(InputError, match=r"no version 3 of the model .* in .*new, .*old/run"):
        load_registered(name, 3, tmp_path)


def test_a_bare_file_that_an_earlier_release_registered_loads(tmp_path, model_file, model):
    client = connect(Workdir(tmp_path))
    run = client.create_run("0").info
    client.log_artifact(run.run_id, shutil.copy(model_file, tmp_path / "model.ae4bv"))
    client.create_registered_model("old")
    source, tags = f"{run.artifact_uri}/model.ae4bv", {"artifact": "model.ae4bv"}
    client.create_model_version("old", source, run.run_id, tags=tags)
    assert same_models(load_registered("old", workdir=tmp_path), model)


def test_a_browser_follows_a_link_to_the_model_and_downloads_it(finished, page):
    runs = {run.data.tags["kind"]: run.info for run in mlflow_runs(finished.workdir)[1]}
    with launched("ui", "--workdir", finished.workdir, "--port", port := free_port()) as server:
        try:
            wait_until(lambda: fetched(f"http://127.0.0.1:{port}/health"), 120)
            pages = f"http://127.0.0.1:{port}/#/experiments/{runs['cuts'].experiment_id}/runs"
            page.goto(f"{pages}/{runs['cuts'].run_id}")
            link = page.get_by_role("link", name="model", exact=True).evaluate("link => link.href")
            page.goto(f"{link}/artifacts")
            page.get_by_text("model.ae4bv", exact=True).first.click()
            with page.expect_download() as download:
                page.locator("button[data-component-id*=artifactview]").last.click()
            content = download.value.path().read_bytes()
        finally:
            for process in psutil.Process(server.pid).children(recursive=True):
                process.kill()
    assert content == (finished.workdir / "model.ae4bv").read_bytes()
