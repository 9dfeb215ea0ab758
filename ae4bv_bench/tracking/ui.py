"""Serve a work directory's MLflow UI on loopback."""

import os
import socket
import sys
from typing import NoReturn
from urllib.parse import quote, urlencode

from ae4bv_bench.errors import InputError
from ae4bv_bench.tracking.mlflow_client import connect, sqlite_uri
from ae4bv_bench.tracking.workdir import Workdir

HOST = "127.0.0.1"
_METHOD_COLUMNS = [
    "metrics.`speedup`",
    "metrics.`sooner`",
    "metrics.`mean_gap_percent`",
    "metrics.`mean_seconds`",
    "tags.`status`",
]
_TRIAL_COLUMNS = [
    "params.`blocks`", "params.`layers`", "params.`latent`", "params.`learning_rate`",
    "metrics.`score`", "metrics.`mean_seconds`", "metrics.`mean_gap_percent`",
]  # fmt: skip


def serve_ui(workdir: Workdir, port: int) -> NoReturn:
    """This process becomes MLflow's server, so that stopping it leaves nothing behind."""
    if not workdir.mlflow.is_file():
        raise InputError(f"{workdir.path}: has no mlflow.db; run `ae4bv sync` to make it")
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        raise InputError(f"port {port} cannot be used ({error.strerror}); set --port") from None
    # The UI needs no job runner, which would start a dozen idle processes.
    os.environ.setdefault("MLFLOW_SERVER_ENABLE_JOB_EXECUTION", "false")
    # MLflow's home page opens on its GenAI views, which do not show runs.
    newest = connect(workdir, local=True).search_experiments(order_by=["creation_time DESC"])[0]
    page = f"#/experiments/{newest.experiment_id}/runs?workflowType=machine_learning"
    trials = _view("trial", "metrics.`score`", True, _TRIAL_COLUMNS)
    methods = _view("timing", "metrics.`speedup`", False, _METHOD_COLUMNS)
    start = f"http://{HOST}:{port}/{page}"
    print(f"In a few seconds, open the methods side by side:\n{start}&{methods}\n")
    print(f"Tune's trials:\n{start}&{trials}\n\nAll runs:\n{start}\n\nCtrl-C stops it.", flush=True)
    arguments = ["--backend-store-uri", sqlite_uri(workdir.mlflow), "--workers", "1"]
    arguments += ["--host", HOST, "--port", str(port), "--no-serve-artifacts"]
    arguments += ["--uvicorn-opts", "--log-level warning"]
    arguments += ["--default-artifact-root", workdir.mlflow_artifacts.as_uri()]
    os.execv(sys.executable, [sys.executable, "-m", "mlflow", "server", *arguments])


def _view(kind: str, order: str, ascending: bool, columns: list[str]) -> str:
    """MLflow keeps a table's filter and columns in the address."""
    view = {"searchFilter": f"tags.kind = '{kind}'", "orderByKey": order}
    view |= {"orderByAsc": str(ascending).lower(), "selectedColumns": ",".join(columns)}
    return urlencode(view, quote_via=quote)
