"""Reach MLflow: the server in MLFLOW_TRACKING_URI, or else the work directory's SQLite file."""

import logging
import os
import re
import shutil
import sqlite3
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from sqlalchemy import URL

from ae4bv_bench._plumbing.atomic import write_atomically
from ae4bv_bench._plumbing.folders import cache_folder
from ae4bv_bench._plumbing.redaction import checked_uri
from ae4bv_bench.errors import Ae4bvError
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
    if (named := _named_uri("MLFLOW_REGISTRY_URI", workdir)) or not (server := remote_uri(workdir)):
        return named
    # MLflow's own default, which it offers only for the whole process.
    return re.sub(r"^databricks(?=$|://)", "databricks-uc", server)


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


def all_pages(search: Callable[..., Any], *arguments: Any) -> Iterator[Any]:
    yield from (page := search(*arguments))
    while page.token:
        yield from (page := search(*arguments, page_token=page.token))
