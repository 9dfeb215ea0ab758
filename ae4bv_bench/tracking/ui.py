"""Serve a work directory's MLflow UI on loopback."""

import os
import socket
import sys
from typing import NoReturn

from ae4bv_bench.errors import InputError
from ae4bv_bench.tracking.mlflow_client import connect, sqlite_uri
from ae4bv_bench.tracking.workdir import Workdir

HOST = "127.0.0.1"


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
    print(f"In a few seconds, open http://{HOST}:{port}/{page}\nCtrl-C stops it.", flush=True)
    arguments = ["--backend-store-uri", sqlite_uri(workdir.mlflow), "--workers", "1"]
    arguments += ["--host", HOST, "--port", str(port), "--no-serve-artifacts"]
    arguments += ["--uvicorn-opts", "--log-level warning"]
    arguments += ["--default-artifact-root", workdir.mlflow_artifacts.as_uri()]
    os.execv(sys.executable, [sys.executable, "-m", "mlflow", "server", *arguments])
