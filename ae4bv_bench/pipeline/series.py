"""`series`: solve a folder in order, learning from each answer. A rerun solves only new files."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from math import inf
from pathlib import Path
from time import perf_counter
from typing import Any

from ae4bv_bench import api
from ae4bv_bench.atomic import check_writable
from ae4bv_bench.errors import InputError
from ae4bv_bench.experiment.solver_choice import default_solver
from ae4bv_bench.families.folder import folder_instances
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.learning.model_file import model_path
from ae4bv_bench.methods.answer import Answer
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.solution_file import read_solution, write_solution
from ae4bv_bench.missing import PartMissingError, needing_full_install
from ae4bv_bench.online import Series
from ae4bv_bench.pipeline.own_files import name_skipped
from ae4bv_bench.solvers.base import Status
from ae4bv_bench.tracking.progress import say
from ae4bv_bench.tracking.store import Store
from ae4bv_bench.tracking.workdir import Workdir


@dataclass
class SeriesRun:
    """`settings` are arguments of `solve`. Files that could not be read end up in `refused`."""

    folder: Path
    out: Path
    model: Path | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    # While the history is empty, an instance may take this long.
    first_time_limit: float | None = None
    # Every so many instances, the baselines are timed too.
    compare_every: int = 0
    refused: list[InputError] = field(default_factory=list)
    unanswered: list[str] = field(default_factory=list)

    def solve_new(self) -> Iterator[dict[str, Any]]:
        """Yields each instance's answer once it is stored."""
        instances, workdir = folder_instances(self.folder), Workdir(self.out)
        name_skipped(self.folder)
        with workdir.locked() as store:
            series = Series(self._model_file)
            check_writable(series.path)
            store.put("state", "run", None)
            for at, instance in enumerate(instances):
                stored = store.get("series", instance.name)
                if stored is None or self._is_due_again(instance, stored):
                    stored = self._solve(series, store, instance, at)
                    if stored:
                        store.put("series", instance.name, stored)
                        yield {k: v for k, v in stored.items() if k not in ("key", "baselines")}
                if stored and stored["objective"] is None:
                    self.unanswered.append(instance.name)
            self._publish(workdir, store, series)
            store.put("state", "run", "finished")

    def _solve(
        self, series: Series, store: Store, instance: Instance, at: int
    ) -> dict[str, Any] | None:
        """The model is saved before the record, and learning an answer twice changes nothing."""
        model, settings = series.model, dict(self.settings)
        try:
            mip = instance.load()
            if model and model.history.space:
                api.check_family(mip, model, instance.origin)
        except InputError as error:  # One bad day must not hold up the others.
            say(f"error: {error}")
            self.refused.append(error)
            return None
        settings["solver"] = settings.get("solver") or default_solver(
            lambda: mip, store, "series", say
        )
        longer = (
            {"time_limit": self.first_time_limit} if self.first_time_limit and not model else {}
        )
        answer = series.solve(mip, learn=False, **settings | longer)
        self._write(instance, mip, answer)
        baselines = {}
        if self.compare_every and (at + 1) % self.compare_every == 0:
            common = {k: v for k, v in settings.items() if k not in ("method", "options")}
            baselines = {
                name: api.solve(mip, None, name, **common).as_dict() for name in ("plain", "rens")
            }
        began = perf_counter()
        series.learn(mip, answer, settings.get("method"))
        return answer.as_dict() | {
            "instance": instance.name,
            "learning_seconds": perf_counter() - began,
            "history": len(model.history.vectors) if model else 0,
            "key": instance.key,
            "maximize": mip.maximize,
            "time_limit": _finite((settings | longer).get("time_limit")),
            "threads": settings.get("threads", 1),
            "baselines": baselines,
        }

    def _is_due_again(self, instance: Instance, stored: dict[str, Any]) -> bool:
        """The file has changed, its solution is gone, or it ran out of time and now has more."""
        if stored["objective"] is not None:
            return stored["key"] != instance.key or not self._file(instance).exists()
        limit = self.settings.get("time_limit", inf)
        limit = limit if self._has_history else self.first_time_limit or limit
        has_more = stored["status"] == Status.TIME_LIMIT and limit > (stored["time_limit"] or 0)
        return bool(stored["key"] != instance.key or has_more)

    @property
    def _has_history(self) -> bool:
        return self._model_file.exists()

    @property
    def _model_file(self) -> Path:
        return model_path(self.model or Workdir(self.out).best_model)

    def _publish(self, workdir: Workdir, store: Store, series: Series) -> None:
        try:
            with needing_full_install():
                from ae4bv_bench.pipeline.series_report import publish_series
        except PartMissingError as error:
            say(f"There is no report, as {error}.")
            return
        publish_series(self.folder.resolve().name, workdir, store, series)
        say(f"Model: {series.path}\nReport: {workdir.report}")

    def _file(self, instance: Instance) -> Path:
        return self.out / f"{instance.name}.sol"

    def _write(self, instance: Instance, mip: Mip, answer: Answer) -> None:
        path = self._file(instance)
        if answer.values is None or answer.objective is None:
            return
        with suppress(InputError):
            if (
                mip.sign * (mip.value(read_solution(path, mip).point(mip)) - answer.objective)
                < -1e-6
            ):
                say(f"{path}: already holds a better solution, which stays.")
                return
        write_solution(path, answer.values, answer.objective, answer.status)


def _finite(seconds: float | None) -> float | None:
    return None if seconds == inf else seconds
