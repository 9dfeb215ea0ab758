"""`series`: solve a folder in order, learning from each answer. A rerun solves only new files."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from math import inf
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING, Any

from ae4bv_bench import api
from ae4bv_bench.atomic import check_writable
from ae4bv_bench.deadline import DeadlineReached, enforced, seconds_left
from ae4bv_bench.errors import Ae4bvError, InputError, LicenceBusyError
from ae4bv_bench.experiment.solver_choice import default_solver, licensed_choice
from ae4bv_bench.families.folder import folder_instances
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.interrupts import Interrupted
from ae4bv_bench.isolation import isolated
from ae4bv_bench.learning import ledger
from ae4bv_bench.learning.model import Model
from ae4bv_bench.learning.model_file import model_path
from ae4bv_bench.methods.answer import Answer
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.missing import PartMissingError, needing_full_install
from ae4bv_bench.online import NOT_USED, Series, not_learned
from ae4bv_bench.pipeline.answer_file import set_aside, store_answer
from ae4bv_bench.pipeline.own_files import name_skipped
from ae4bv_bench.solvers.base import Status
from ae4bv_bench.tracking.progress import say
from ae4bv_bench.tracking.store import Store
from ae4bv_bench.tracking.workdir import Workdir

if TYPE_CHECKING:
    from ae4bv_bench.pipeline.series_training import SeriesTraining

Record = dict[str, Any]
_ONLY_STORED = ("key", "entry", "baselines")
_NOT_FOR_BASELINES = ("method", "options", "duals", "log")
# Under a deadline: the part of a day's time that its solve gets, the least that is worth giving,
# and what must be left for the report.
_SOLVING_SHARE, _LEAST_DAY_SECONDS, _REPORT_SECONDS = 0.85, 1.0, 60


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
    training: "SeriesTraining | None" = None
    _checked: dict[str, Any] | None = field(default=None, init=False, repr=False)
    _day_seconds: float = field(default=inf, init=False, repr=False)

    def solve_new(self) -> Iterator[dict[str, Any]]:
        """Yields each instance's answer once it is stored."""
        with enforced():
            instances, workdir = folder_instances(self.folder), Workdir(self.out)
        name_skipped(self.folder)
        with workdir.locked() as store:
            series = Series(self._model_file)
            check_writable(series.path)
            store.put("state", "run", None)
            for at, instance in enumerate(instances):
                stored = store.get("series", instance.name)
                if self._is_due(instance, stored):
                    self._day_seconds = self._share_of_deadline(store, instances[at:])
                    stored = self._solve(series, store, instance, at)
                    if stored:
                        yield {k: v for k, v in stored.items() if k not in _ONLY_STORED}
                if stored and stored["objective"] is None:
                    self.unanswered.append(instance.name)
            self._train(series, store, instances)
            self._publish(workdir, store, series)
            store.put("state", "run", "finished")

    def _train(self, series: Series, store: Store, instances: list[Instance]) -> None:
        """After the last answer, so that none waits for it."""
        records = {day: store.get("series", day.name) for day in instances}
        solved = {day: own for day, own in records.items() if own and own["key"] == day.key}
        answered = {day: self._file(day) for day in solved if self._file(day).exists()}
        unlike = sum(NOT_USED in " ".join(own["notes"]) for own in solved.values())
        if self.training and answered:
            settings = self.settings | {"solver": solved[list(answered)[-1]]["solver"]}
            self.training.run_if_due(series, store, self.out / "training", answered, settings)
        elif 2 * unlike > len(solved) > 2 and not (series.model and series.model.predictors):
            say(
                "Most of these instances are unlike the history. With --training-budget, a graph "
                "network learns from them even if they share no variable names."
            )

    def _share_of_deadline(self, store: Store, instances: list[Instance]) -> float:
        """The first one's part of the time that is left, without what follows its solve."""
        if (left := seconds_left()) == inf:
            return inf
        due = sum(self._is_due(day, store.get("series", day.name)) for day in instances)
        solves = due * (1 + 2 / self.compare_every) if self.compare_every else due
        return max(_SOLVING_SHARE * left / solves, _LEAST_DAY_SECONDS)

    def _solve(self, series: Series, store: Store, instance: Instance, at: int) -> Record | None:
        """The model is saved before the record, and learning an answer twice changes nothing."""
        try:
            with enforced():
                mip = instance.load()
        except InputError as error:
            self._refuse(instance, error)
            return None
        with enforced():
            model, settings = series.model, self._settled(series, store, mip)
        earlier = store.get("series", instance.name)
        own: dict[str, Any] = settings | (
            {"time_limit": self.first_time_limit} if self.first_time_limit and not model else {}
        )
        own["time_limit"] = min(own.get("time_limit", inf), self._day_seconds)
        try:
            answer = _answer_of(lambda: series.solve(mip, learn=False, **own), own)
        except InputError as error:
            self._refuse(instance, error)
            return None
        except Interrupted as interrupt:
            # The next run solves it again, and keeps the better answer.
            if earlier:
                store.put("series", instance.name, earlier | {"interrupted": True})
            if interrupt.answer:
                self._write(instance, mip, interrupt.answer)
                if interrupt.answer.values is not None:
                    say(f"{self._file(instance)}: holds the best answer so far.")
            raise
        self._write(instance, mip, answer)
        baselines = {}
        if self.compare_every and (at + 1) % self.compare_every == 0:
            common = {k: v for k, v in settings.items() if k not in _NOT_FOR_BASELINES}
            common["time_limit"] = min(common.get("time_limit", inf), self._day_seconds)
            for name in ("plain", "rens"):
                timed: dict[str, Any] = common | {"method": name}
                baselines[name] = _answer_of(partial(api.solve, mip, **timed), timed).as_dict()
        began = perf_counter()
        try:
            with enforced():
                series.learn(mip, answer, settings.get("method"), _entry_key(model, mip, earlier))
        except DeadlineReached:
            answer.notes.append(not_learned("the deadline came first"))
        except (Ae4bvError, OSError, MemoryError) as error:
            answer.notes.append(not_learned(error))
        record = answer.as_dict() | {
            "instance": instance.name,
            "learning_seconds": perf_counter() - began,
            "history": len(model.history.vectors) if model else 0,
            "key": instance.key,
            "entry": mip.key,
            "maximize": mip.maximize,
            "time_limit": _finite(own.get("time_limit")),
            "threads": settings.get("threads", 1),
            "baselines": baselines,
        }
        store.put("series", instance.name, record)
        return record

    def _settled(self, series: Series, store: Store, mip: Mip) -> dict[str, Any]:
        """The settings with their solver. A mistake in them ends the run, as no day could work."""
        if self._checked is None:
            solver = self.settings.get("solver")
            # A solver's licence does not survive a fork, so this process never takes one.
            if not solver and not store.has("solver", "series"):
                store.put("solver", "series", isolated(lambda: licensed_choice(mip)))
            solver = solver or default_solver(lambda: mip, store, "series", say)
            settings = self.settings | {"solver": solver}
            trial: dict[str, Any] = settings | {"workers": 1, "log": None}
            isolated(lambda: series.solve(_trivial(), learn=False, **trial))
            self._checked = settings
        return self._checked

    def _refuse(self, instance: Instance, error: InputError) -> None:
        """One bad day must not hold up the others."""
        say(f"error: {error}")
        self.refused.append(error)
        if told := set_aside(self._file(instance)):
            say(told)

    def _is_due(self, instance: Instance, stored: Record | None) -> bool:
        """It is new or changed, its solution is gone, it did not finish, or it has more time."""
        if stored is None:
            return True
        is_unfinished = stored["status"] == Status.FAILED or stored.get("interrupted")
        if is_unfinished or stored["key"] != instance.key:
            return True
        if stored["objective"] is not None:
            return not self._file(instance).exists()
        limit = self.settings.get("time_limit", inf)
        limit = limit if self._has_history else self.first_time_limit or limit
        return bool(stored["status"] == Status.TIME_LIMIT and limit > (stored["time_limit"] or 0))

    @property
    def _has_history(self) -> bool:
        return self._model_file.exists()

    @property
    def _model_file(self) -> Path:
        return model_path(self.model or Workdir(self.out).best_model)

    def _publish(self, workdir: Workdir, store: Store, series: Series) -> None:
        if seconds_left() < _REPORT_SECONDS:
            say("The deadline leaves no time for the report. Run again without it to write one.")
            return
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
        if told := store_answer(self._file(instance), mip, answer, keep_better=True):
            say(told)


def _answer_of(solve: Callable[[], Answer], settings: dict[str, Any]) -> Answer:
    """A crash, or a licence that is too small for this instance, gives a failed answer."""
    began = perf_counter()

    def in_time() -> Answer:
        with enforced():
            return solve()

    try:
        # A connection to Ray does not survive a fork, and its actors isolate the solver anyway.
        return isolated(in_time) if isinstance(settings.get("workers", 1), int) else in_time()
    except (InputError, LicenceBusyError):
        raise
    except Ae4bvError as error:
        names = (settings.get("method") or "auto", settings["solver"])
        return Answer(Status.FAILED, *names, perf_counter() - began, notes=[f"error: {error}"])


def _entry_key(model: Model | None, mip: Mip, earlier: Record | None) -> str | None:
    """What the model calls this file's earlier version. Old releases kept only its objective."""
    if model is None or earlier is None:
        return None
    for entry in ledger.entries(model.history):
        is_old = not entry.name and entry.objective == earlier["objective"]
        if is_old or (entry.name, entry.key) == (mip.name, earlier.get("entry")):
            return entry.key
    return None


def _trivial() -> Mip:
    builder = MipBuilder("settings")
    builder.column("x")
    return builder.build()


def _finite(seconds: float | None) -> float | None:
    return None if seconds == inf else seconds
