"""Serve a work directory's MLflow UI on loopback."""

import json
import os
import socket
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from ae4bv_bench.errors import InputError
from ae4bv_bench.runtime.mlflow_client import connect, sqlite_uri
from ae4bv_bench.runtime.workdir import Workdir

HOST = "127.0.0.1"


def _view(kind: str, order: str, ascending: bool, columns: str) -> dict[str, object]:
    selected = ["{}.`{}`".format(*column.split(".", 1)) for column in columns.split()]
    view = {"searchFilter": f"tags.kind = '{kind}'", "orderByKey": f"metrics.`{order}`"}
    return {**view, "orderByAsc": ascending, "selectedColumns": selected}


_VIEWS = {
    "methods": _view(
        "timing", "rank", True, "metrics.rank tags.speedup metrics.mean_gap_percent tags.status"
    ),
    "leaderboard": _view(
        "leaderboard", "rank", True,
        "metrics.rank metrics.score metrics.series_run metrics.worst_ratio tags.worst_series",
    ),
}  # fmt: skip
# Only a few columns fit on a laptop's screen, so these settings come first.
_FIRST_SETTINGS = ("layers", "blocks", "latent", "learning_rate", "width")
_MOST_SETTINGS = 4


def _trials_view(trials: Sequence[Any]) -> dict[str, object]:
    """The settings in which the trials differ."""
    params = [trial.data.params for trial in trials]
    names = dict.fromkeys([*_FIRST_SETTINGS, *(name for own in params for name in own)])
    varied = [name for name in names if len({own[name] for own in params if name in own}) > 1]
    shown = (f"params.{name}" for name in varied[:_MOST_SETTINGS])
    is_predictor = all("brier_score" in trial.data.metrics for trial in trials)
    figures = ["brier_score"] if is_predictor else ["mean_seconds", "mean_gap_percent"]
    metrics = (f"metrics.{name}" for name in ("rank", *figures, "validation_loss"))
    return _view("trial", "rank", True, " ".join([*metrics, *shown]))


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
    client = connect(Workdir(workdir.path, is_shared=False))
    newest = client.search_experiments(order_by=["creation_time DESC"])[0].experiment_id
    page = f"http://{HOST}:{port}/#/experiments/{newest}/runs?workflowType=machine_learning"
    trials = client.search_runs([newest], "tags.kind = 'trial'")
    # MLflow reads a table's filter and columns from such a tag.
    for name, view in (_VIEWS | {"trials": _trials_view(trials)}).items():
        client.set_experiment_tag(newest, f"mlflow.sharedViewState.{name}", json.dumps(view))
    is_suite = client.search_runs([newest], "tags.kind = 'leaderboard'", max_results=1)
    first = "leaderboard" if is_suite else "methods"
    print(f"In a few seconds, open the methods side by side:\n{page}&viewStateShareKey={first}\n")
    if trials:
        print(f"Tune's trials:\n{page}&viewStateShareKey=trials\n")
    print(f"All runs:\n{page}\n")
    print("Close MLflow's side panel to see all columns. Ctrl-C stops the server.", flush=True)
    arguments = ["--backend-store-uri", sqlite_uri(workdir.mlflow), "--workers", "1"]
    arguments += ["--host", HOST, "--port", str(port), "--no-serve-artifacts"]
    arguments += ["--uvicorn-opts", "--log-level warning"]
    arguments += ["--default-artifact-root", workdir.mlflow_artifacts.as_uri()]
    os.execv(sys.executable, [sys.executable, "-m", "mlflow", "server", *arguments])
