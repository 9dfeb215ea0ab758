"""Put a model into MLflow's registry, and fetch it back."""

import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench._plumbing.redaction import redact
from ae4bv_bench.errors import InputError
from ae4bv_bench.history.model import Model
from ae4bv_bench.history.model_file import MODEL_FILE, load_model
from ae4bv_bench.runtime.mlflow_client import all_pages, connect, registry_uri, remote_uri
from ae4bv_bench.runtime.mlflow_names import registered_name
from ae4bv_bench.runtime.workdir import RUNS_FOLDER, Workdir

# Where a version's model file lies among its run's artifacts.
_FILE_TAG = "artifact"


def register(client: Any, run: Any, name: str, content: bytes) -> None:
    """A version never changes, so a run whose model has changed gets a new one."""
    from mlflow.exceptions import MlflowException

    try:
        client.create_registered_model(name)
    except MlflowException as error:
        if error.error_code != "RESOURCE_ALREADY_EXISTS":
            raise
    run_id, folder = run.info.run_id, f"mlflow-model-{digest(content)[:8]}"
    if any(v.run_id == run_id and v.source.endswith(folder) for v in _versions(client, name)):
        return
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, MODEL_FILE).write_bytes(content)
        _save_mlflow_model(Path(scratch, MODEL_FILE), Path(scratch, folder))
        client.log_artifacts(run_id, str(Path(scratch, folder)), folder)
    tags = {_FILE_TAG: f"{folder}/artifacts/{MODEL_FILE}"}
    client.create_model_version(name, f"{run.info.artifact_uri}/{folder}", run_id, tags=tags)


def _save_mlflow_model(file: Path, folder: Path) -> None:
    from mlflow.pyfunc import save_model

    from ae4bv_bench.runtime import mlflow_model

    save_model(
        str(folder),
        python_model=mlflow_model.__file__,
        artifacts={"model": str(file)},
        signature=mlflow_model.SIGNATURE,
        input_example=["today.mps"],
        # This package is in no public index, where its name could fetch a stranger's code.
        pip_requirements=["pandas"],
    )


def load_registered(
    name: str, version: int | None = None, workdir: Path | str | None = None
) -> Model:
    """A model from the registry of the tracking server, or of a work directory.

    Args:
        name: The registered name: the experiment's, or that of `fit`'s model file.
        version: By default the newest.
        workdir: A work directory, or a folder with several, of which the last used that has the
            model counts. By default `runs/`. A tracking server that is set comes first, unless
            this folder has an MLflow store of its own.
    """
    looked = []
    for home in _homes(Path(workdir or RUNS_FOLDER)):
        looked.append(place := redact(remote_uri(home) or str(home.path)))
        with tempfile.TemporaryDirectory() as folder:
            try:
                file = _downloaded(home, name, version, folder)
            except Exception as error:
                cause = f"the registered model '{name}' cannot be loaded from {place}: {error}"
                raise InputError(redact(cause)) from None
            if file:
                return load_model(file)
    wanted = f"version {version} of the model" if version else "registered model"
    places = ", ".join(looked) or f"{workdir or RUNS_FOLDER}, which holds no run"
    raise InputError(f"found no {wanted} '{name}' in {places}")


def _homes(folder: Path) -> Iterator[Workdir]:
    if not Workdir(folder).mlflow.exists() and remote_uri(Workdir(folder)):
        yield Workdir(folder)
    stores = folder.rglob(Workdir(folder).mlflow.name)
    for store in sorted(stores, key=lambda store: -store.stat().st_mtime):
        yield Workdir(store.parent, is_shared=False)


def _downloaded(home: Workdir, name: str, version: int | None, folder: str) -> str | None:
    client, name = connect(home), registered_name(name, registry_uri(home))
    known = [int(own.version) for own in _versions(client, name)]
    if (version := version or max(known, default=0)) not in known:
        return None
    entry = client.get_model_version(name, str(version))
    return str(client.download_artifacts(entry.run_id, entry.tags[_FILE_TAG], folder))


def _versions(client: Any, name: str) -> list[Any]:
    """Unity Catalog can only search by name, and a filter has no way to escape a quote."""
    query = f"name = '{name}'" if re.fullmatch(r"[\w.-]+", name) else None
    return [own for own in all_pages(client.search_model_versions, query) if own.name == name]
