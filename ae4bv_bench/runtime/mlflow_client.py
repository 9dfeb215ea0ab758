"""Reach MLflow: the server in MLFLOW_TRACKING_URI, or else the work directory's SQLite file."""

import logging
import os
import shutil
import sqlite3
import tempfile
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from sqlalchemy import URL

from ae4bv_bench._plumbing.atomic import write_atomically
from ae4bv_bench._plumbing.folders import cache_folder
from ae4bv_bench._plumbing.redaction import checked_uri, redact
from ae4bv_bench.errors import Ae4bvError, InputError
from ae4bv_bench.history.model import Model
from ae4bv_bench.history.model_file import load_model
from ae4bv_bench.runtime.mlflow_names import registered_name
from ae4bv_bench.runtime.workdir import Workdir

_DEFAULTS = {
    "MLFLOW_DISABLE_TELEMETRY": "true",
    "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
    "MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT": "true",
    # MLflow's own defaults would stall a run for minutes when the server is away.
    "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "1",
    "MLFLOW_HTTP_REQUEST_TIMEOUT": "30",
}


def remote_uri(workdir: Workdir) -> str | None:
    return _named_uri("MLFLOW_TRACKING_URI", workdir)


def registry_uri(workdir: Workdir) -> str | None:
    return _named_uri("MLFLOW_REGISTRY_URI", workdir) or remote_uri(workdir)


def _named_uri(variable: str, workdir: Workdir) -> str | None:
    uri = os.environ.get(variable) if workdir.is_shared else None
    return checked_uri(uri, variable) if uri else None


def sqlite_uri(path: Path) -> str:
    return URL.create("sqlite", database=path.as_posix()).render_as_string()


def connect(workdir: Workdir) -> Any:
    for name, value in _DEFAULTS.items():
        os.environ.setdefault(name, value)
    server = remote_uri(workdir)
    from mlflow import MlflowClient  # Reads the settings above when it is imported.

    # Their messages can quote the server's address, credentials and all.
    for noisy in ("mlflow", "alembic", "urllib3"):
        logging.getLogger(noisy).setLevel(logging.CRITICAL)
    if server is None and not workdir.mlflow.exists():
        _create_store(workdir)
    uri = server or sqlite_uri(workdir.mlflow)
    return MlflowClient(uri, registry_uri(workdir) or uri)


def _create_store(workdir: Workdir) -> None:
    """MLflow takes seconds to build its tables, so an empty store is kept to copy from."""
    from mlflow import MlflowClient, __version__

    def template() -> Path:  # A user may have no home.
        return cache_folder() / f"empty-mlflow-{__version__}.db"

    # Made aside and moved in: a half-made schema would never open again.
    with tempfile.TemporaryDirectory(dir=workdir.path, prefix=".mlflow-") as scratch:
        built, copy = Path(scratch, "built.db"), Path(scratch, "copy.db")
        try:
            _copy_store(template(), copy, workdir)
        except (OSError, RuntimeError, sqlite3.Error):
            MlflowClient(sqlite_uri(built)).search_experiments()
            _copy_store(built, copy, workdir)
            with suppress(OSError, RuntimeError, Ae4bvError):
                write_atomically(template(), built.read_bytes())
        copy.replace(workdir.mlflow)


def _copy_store(source: Path, copy: Path, workdir: Workdir) -> None:
    """MLflow's own experiment `Default` names the folder in which the store was built."""
    shutil.copyfile(source, copy)
    with closing(sqlite3.connect(copy)) as db, db:
        if db.execute("PRAGMA quick_check").fetchone() != ("ok",):
            raise sqlite3.DatabaseError(f"{source} is damaged")
        folder = (workdir.mlflow_artifacts / "0").as_uri()
        db.execute("UPDATE experiments SET artifact_location = ?", [folder])


def load_registered(
    name: str, version: int | None = None, workdir: Path | str | None = None
) -> Model:
    """A model from the registry of the tracking server or work directory; by default its newest.

    Args:
        name: The registered name: the experiment's, or that of `fit`'s model file.
        version: By default the newest.
        workdir: By default the newest under `runs/`. A tracking server that is set comes first,
            unless this folder has an MLflow store of its own.
    """
    home = Workdir(workdir or ".", is_shared=not (workdir and Workdir(workdir).mlflow.exists()))
    home = Workdir.existing(workdir) if home.is_shared and not remote_uri(home) else home
    with tempfile.TemporaryDirectory() as folder:
        try:
            client, name = connect(home), registered_name(name, registry_uri(home))
            known = client.get_registered_model(name).latest_versions
            entry = client.get_model_version(
                name, str(version or max(int(v.version) for v in known))
            )
            file = client.download_artifacts(entry.run_id, entry.tags["artifact"], folder)
        except Exception as error:
            raise InputError(
                redact(f"the registered model '{name}' cannot be loaded: {error}")
            ) from None
        return load_model(file)
