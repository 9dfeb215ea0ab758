"""Make MLflow hold a given list of runs. Repeating it, or resuming it, adds nothing twice."""

import os
import re
import tempfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain, count
from math import isclose, isfinite
from pathlib import Path
from time import time
from typing import Any

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench._plumbing.redaction import redact
from ae4bv_bench.runtime.mlflow_client import all_pages, connect, registry_uri, remote_uri
from ae4bv_bench.runtime.mlflow_names import experiment_name, registered_name
from ae4bv_bench.runtime.mlflow_registry import register
from ae4bv_bench.runtime.workdir import Workdir

_KEY, _CONTENT, _STUDY = "ae4bv.key", "ae4bv.content", "ae4bv.study"
_PARENT, _NAME, _DESCRIPTION = "mlflow.parentRunId", "mlflow.runName", "mlflow.note.content"
_MOST_METRICS_A_BATCH = 800


@dataclass(frozen=True)
class RunSpec:
    """`links` name earlier runs by key, and become tags that hold those runs' ids."""

    key: str
    name: str
    kind: str
    params: dict[str, Any] = field(default_factory=dict)
    metrics: dict[str, Any] = field(default_factory=dict)
    # Each has its values by step.
    curves: Mapping[str, Mapping[int, float]] = field(default_factory=dict)
    links: dict[str, str] = field(default_factory=dict)
    artifacts: dict[str, Callable[[], bytes]] = field(default_factory=dict)
    # The name in the model registry for this run's first artifact.
    register_as: str | None = None
    tags: dict[str, str] = field(default_factory=dict)
    # How long its work took, which MLflow shows as the duration. The parent gets the sum of all.
    seconds: float = 0.0


def sync_runs(
    workdir: Workdir,
    experiment: str,
    runs: Iterable[RunSpec],
    tags: dict[str, str],
    created_ms: int,
) -> None:
    """The first run is the parent of the others."""
    parent, *children = runs
    mirror = _Mirror(workdir, experiment, parent.key, tags, created_ms)
    parent_id = mirror.ensure(replace(parent, seconds=sum(c.seconds for c in children)), None)
    for child in children:
        mirror.ensure(child, parent_id)
    mirror.adopt_rest(parent_id, {parent.key, *(child.key for child in children)})
    if timings := {child.key for child in children if child.kind == "timing"}:
        mirror.keep_only("timing", timings)


class _Mirror:
    def __init__(
        self, workdir: Workdir, experiment: str, study: str, tags: dict[str, str], created_ms: int
    ) -> None:
        self._client, self._registry = connect(workdir), registry_uri(workdir)
        self._tags, self._created_ms = tags | {_STUDY: study}, created_ms
        self._experiment = _experiment_id(self._client, workdir, experiment)
        own = ([self._experiment], f"tags.`{_STUDY}` = '{study}'")
        self._runs: dict[str, Any] = {}
        found = all_pages(self._client.search_runs, *own)
        for run in sorted(found, key=lambda run: _CONTENT not in run.data.tags):
            # A request that was sent again, as its reply was lost, leaves an empty twin.
            if self._runs.setdefault(run.data.tags[_KEY], run) is not run:
                self._client.delete_run(run.info.run_id)

    def ensure(self, spec: RunSpec, parent_id: str | None) -> str:
        tags = self._tags | {_KEY: spec.key, "kind": spec.kind, _NAME: spec.name} | spec.tags
        tags |= {_PARENT: parent_id} if parent_id else {}
        linked = {_legal(r): self._runs[key] for r, key in spec.links.items() if key in self._runs}
        tags |= {f"{role}_run": run.info.run_id for role, run in linked.items()}
        files = {name: read() for name, read in spec.artifacts.items()}
        described = (spec.params, spec.metrics, spec.curves, tags, spec.register_as, list(files))
        content = digest(repr(described), spec.seconds, *files.values())
        run, duration_ms = self._runs.get(spec.key), round(1000 * spec.seconds)
        if run and run.data.tags.get(_CONTENT) == content:
            return str(run.info.run_id)
        if run and self._contradicts(run, spec):
            self._client.delete_run(self._runs.pop(spec.key).info.run_id)
        if spec.key not in self._runs:
            # Only here, as a user may go on to write a description of their own.
            first = tags | ({_DESCRIPTION: self._description(linked)} if linked else {})
            began = _now_ms() - duration_ms
            self._runs[spec.key] = self._client.create_run(self._experiment, began, first)
        run = self._runs[spec.key]
        run_id: str = run.info.run_id
        self._log(run_id, spec, tags, files, run.data)
        if spec.register_as:
            name = registered_name(spec.register_as, self._registry)
            register(self._client, run, name, next(iter(files.values())))
        self._client.set_terminated(run_id, end_time=run.info.start_time + duration_ms)
        self._client.set_tag(run_id, _CONTENT, content)  # Last: it marks the run as whole.
        return run_id

    def adopt_rest(self, parent_id: str, listed: set[str]) -> None:
        """Runs that are no longer listed, such as earlier models, may have lost their parent."""
        for key, run in self._runs.items():
            if key not in listed and run.data.tags.get(_PARENT) != parent_id:
                self._client.set_tag(run.info.run_id, _PARENT, parent_id)

    def keep_only(self, kind: str, keys: set[str]) -> None:
        for key, run in self._runs.items():
            if run.data.tags.get("kind") == kind and key not in keys:
                self._client.delete_run(run.info.run_id)

    def _contradicts(self, run: Any, spec: RunSpec) -> bool:
        """MLflow cannot take back a parameter, a metric or a point of a curve."""
        if any(run.data.params.get(name, own) != own for name, own in _params(spec).items()):
            return True
        gone = (name for name, value in spec.metrics.items() if not _is_number(value))
        if any(_legal(name) in run.data.metrics for name in gone):
            return True
        return any(
            point.step not in curve or not isclose(point.value, curve[point.step])
            for name, curve in spec.curves.items()
            for point in self._client.get_metric_history(run.info.run_id, name)
        )

    def _log(
        self, run_id: str, spec: RunSpec, tags: dict[str, str], files: dict[str, bytes], logged: Any
    ) -> None:
        from mlflow.entities import Metric, Param, RunTag

        # A fixed time makes a repeated point of a curve the same row, which MLflow keeps once.
        metrics = [
            Metric(name, value, self._created_ms, step)
            for name, curve in spec.curves.items()
            for step, value in curve.items()
        ]
        metrics += [
            Metric(_legal(name), float(value), _now_ms(), 0)
            for name, value in spec.metrics.items()
            if _is_number(value) and logged.metrics.get(_legal(name)) != value
        ]
        params = [Param(*own) for own in _params(spec).items() if own[0] not in logged.params]
        self._client.log_batch(run_id, params=params, tags=[RunTag(*tag) for tag in tags.items()])
        for at in range(0, len(metrics), _MOST_METRICS_A_BATCH):
            self._client.log_batch(run_id, metrics=metrics[at : at + _MOST_METRICS_A_BATCH])
        with tempfile.TemporaryDirectory() as folder:
            for name, content in files.items():
                Path(folder, name).write_bytes(content)
                self._client.log_artifact(run_id, str(Path(folder, name)))

    def _description(self, linked: dict[str, Any]) -> str:
        """MLflow shows a tag as plain text, and a run's description as Markdown."""
        runs = f"#/experiments/{self._experiment}/runs"
        return " · ".join(f"[{role}]({runs}/{run.info.run_id})" for role, run in linked.items())


def _experiment_id(client: Any, workdir: Workdir, name: str) -> str:
    if workdir.is_shared and (chosen := os.environ.get("MLFLOW_EXPERIMENT_ID")):
        return chosen
    name = experiment_name(name, remote_uri(workdir))
    location = None if remote_uri(workdir) else workdir.mlflow_artifacts.as_uri()
    # A deleted experiment keeps its name and takes no runs. Restoring it would undo the user's act.
    for candidate in chain([name], (f"{name} ({number})" for number in count(2))):
        found = client.get_experiment_by_name(candidate)
        if found is None or found.lifecycle_stage != "deleted":
            break
    kind = {"mlflow.experimentKind": "custom_model_development"}
    return str(
        found.experiment_id if found else client.create_experiment(candidate, location, kind)
    )


def _params(spec: RunSpec) -> dict[str, str]:
    return {_legal(name): redact(str(value))[:500] for name, value in spec.params.items()}


def _is_number(value: float | None) -> bool:
    return value is not None and isfinite(value)


def _legal(name: str) -> str:
    return re.sub(r"[^\w.\- ]", "_", name)[:250]


def _now_ms() -> int:
    return int(time() * 1000)
