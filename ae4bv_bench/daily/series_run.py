"""`series`: solve a folder in order, learning from each answer. A rerun solves only new files."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from math import inf
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING, Any

from ae4bv_bench import api
from ae4bv_bench._plumbing.atomic import check_writable
from ae4bv_bench._plumbing.deadline import SOLVING_SHARE, DeadlineReached, enforced, seconds_left
from ae4bv_bench._plumbing.interrupts import Interrupted
from ae4bv_bench._plumbing.missing import PartMissingError, needing_full_install
from ae4bv_bench._plumbing.numerals import some_of
from ae4bv_bench.daily.answer_file import store_answer
from ae4bv_bench.daily.isolated import isolated
from ae4bv_bench.daily.own_files import name_skipped
from ae4bv_bench.daily.series_records import (
    Days,
    Record,
    baselines,
    day_record,
    problem_keys,
    timed_solves,
)
from ae4bv_bench.daily.stale import set_aside
from ae4bv_bench.errors import Ae4bvError, InputError, LicenceBusyError
from ae4bv_bench.families.folder import folder_days
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.history.model import Model
from ae4bv_bench.history.model_file import model_path
from ae4bv_bench.learner import NOT_USED, Learner, not_learned
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.predictors import ledger
from ae4bv_bench.runtime.progress import say
from ae4bv_bench.runtime.solver_choice import licensed_choice
from ae4bv_bench.runtime.store import Store
from ae4bv_bench.runtime.workdir import Workdir
from ae4bv_bench.search.answer import Answer, best_of
from ae4bv_bench.solvers.base import Status

if TYPE_CHECKING:
    from ae4bv_bench.daily.series_training import SeriesTraining

_ONLY_STORED = ("key", "entry", "replaced", "asked", "compared")
# Under a deadline: the least that is worth giving to a day, and what must be left for the report.
_LEAST_DAY_SECONDS, _REPORT_SECONDS = 1.0, 60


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
    # Whether the results and the model go to the server in MLFLOW_TRACKING_URI.
    is_shared: bool = False
    _is_checked: bool = field(default=False, init=False, repr=False)
    _day_seconds: float = field(default=inf, init=False, repr=False)

    @cached_property
    def _instances(self) -> list[Instance]:
        return folder_days(self.folder)

    def withdraw_outdated(self) -> None:
        """No deadline cuts this short: a changed day's old answer must not pass for its own."""
        instances = self._instances
        with Workdir(self.out).locked() as store:
            days = Days(store, self.out)
            for instance in filter(days.has_outdated_file, instances):
                if told := set_aside(days.file(instance)):
                    say(told)

    def solve_new(self) -> Iterator[dict[str, Any]]:
        """Yields each instance's answer once it is stored."""
        self.withdraw_outdated()
        name_skipped(self.folder)
        with (workdir := Workdir(self.out, self.is_shared)).locked() as store:
            series, days = Learner(self._model_file), Days(store, self.out)
            check_writable(series.path)
            store.put("state", "run", None)
            self._announce(days)
            with enforced():
                outdated = list(self._outdated_keys(days, series.model))
            for at, instance in enumerate(self._instances):
                stored = days.get(instance)
                if self._why_due(days, instance):
                    self._day_seconds = self._share_of_deadline(days, self._instances[at:])
                    stored = self._solve(series, days, instance, at, outdated)
                    if stored:
                        yield _shown(stored)
                if stored and stored["objective"] is None:
                    self.unanswered.append(instance.name)
            self._train(series, days)
            self._publish(workdir, store, series)
            store.put("state", "run", "finished")

    def _why_due(self, days: Days, instance: Instance) -> str | None:
        return days.why_due(instance, self.settings | self._first_limit(self._model_file.exists()))

    def _first_limit(self, has_history: bool) -> dict[str, Any]:
        is_first = self.first_time_limit and not has_history
        return {"time_limit": self.first_time_limit} if is_first else {}

    def _announce(self, days: Days) -> None:
        """Name the days that are solved again, and the new settings that the others do without."""
        by_cause = defaultdict(list)
        for instance in filter(days.get, self._instances):
            by_cause[self._why_due(days, instance)].append(instance.name)
        kept = by_cause.pop(None, [])
        for cause, names in by_cause.items():
            say(f"Solving again what {cause}: {some_of(names)}.")
        asked, before = self._asked, days.store.get("state", "series settings")
        changed = [name for name in asked if before and before.get(name) != asked[name]]
        if kept and (changed := [name for name in changed if name not in ("duals", "prove")]):
            say(
                f"The new {', '.join(changed)} will hold for further days. Those already answered "
                f"stay as they are: {some_of(kept)}. To solve one again, delete its .sol file. To "
                "time all of them anew, choose another --out."
            )
        days.store.put("state", "series settings", asked)

    @property
    def _asked(self) -> dict[str, Any]:
        given = self.settings | {"compare_every": self.compare_every}
        given["workers"] = getattr(given.get("workers"), "size", given.get("workers"))
        given.pop("log", None)
        asked: dict[str, Any] = json.loads(json.dumps(given, default=str))
        return asked

    def _outdated_keys(self, days: Days, model: Model | None) -> Iterator[str]:
        """Of corrected days. They leave together, or the rest would call each another problem."""
        for instance in self._instances:
            record = days.get(instance)
            if record and (record["key"] != instance.key or record.get("replaced")):
                with suppress(InputError):  # A file that cannot be read replaces nothing.
                    today = instance.load().key
                    yield from (key for key in problem_keys(model, record) if key != today)

    def _train(self, series: Learner, days: Days) -> None:
        """After the last answer, so that none waits for it."""
        solved = {day: own for day in self._instances if (own := days.current(day))}
        answered = {day: days.file(day) for day in solved if days.file(day).exists()}
        unlike = sum(NOT_USED in " ".join(own["notes"]) for own in solved.values())
        if self.training and answered:
            settings = self.settings | {"solver": solved[list(answered)[-1]]["solver"]}
            records = [solved[day] for day in answered]
            workdir = Workdir(self.out / "training", self.is_shared)
            self.training.run_if_due(series, days.store, workdir, answered, settings, records)
        elif 2 * unlike > len(solved) > 2 and not (series.model and series.model.trained):
            say(
                "Most of these instances are unlike the history. With --training-budget, a graph "
                "network learns from them even if they share no variable names."
            )

    def _share_of_deadline(self, days: Days, instances: list[Instance]) -> float:
        """The first one's part of the time that is left, without what follows its solve."""
        if (left := seconds_left()) == inf:
            return inf
        due = sum(bool(self._why_due(days, day)) for day in instances)
        solves = due * (1 + 2 / self.compare_every) if self.compare_every else due
        return max(SOLVING_SHARE * left / solves, _LEAST_DAY_SECONDS)

    def _solve(
        self, series: Learner, days: Days, instance: Instance, at: int, outdated: list[str]
    ) -> Record | None:
        """The model is saved before the record, and learning an answer twice changes nothing."""
        try:
            with enforced():
                mip = instance.load()
        except InputError as error:
            self._refuse(days, instance, error)
            return None
        with enforced():
            model, settings = series.model, self._settled(series, days.store, mip)
        earlier, same = days.get(instance), days.current(instance)
        own = self._in_time(settings | self._first_limit(bool(model)))
        try:
            answer = _answer_of(partial(series.answer, mip, **own), own)
        except InputError as error:
            self._refuse(days, instance, error)
            return None
        except Interrupted as interrupt:
            # The next run solves it again, and keeps the better answer.
            if earlier:
                days.put(instance, earlier | {"interrupted": True})
            if interrupt.answer:
                self._write(days, instance, mip, interrupt.answer)
                if interrupt.answer.values is not None:
                    say(f"{days.file(instance)}: holds the best answer so far.")
            raise
        self._write(days, instance, mip, answer)
        # A day that the history already holds would flatter the method.
        is_known, answers = same and same["objective"] is not None, [answer]
        if not is_known and self.compare_every and (at + 1) % self.compare_every == 0:
            rivals = baselines(self._in_time(settings))
            answers += [_answer_of(partial(api.solve, mip, **one), one) for one in rivals]
            self._write(days, instance, mip, answer := best_of(mip, answers))
        began = perf_counter()
        self._learn(series, mip, answer, outdated)
        # A history cannot be empty, so its last outdated day stays until there is another.
        replaced = set(problem_keys(model, earlier) if earlier else ()) & set(outdated)
        record = day_record(mip, answer, answers, own, model, perf_counter() - began)
        record |= {"key": instance.key, "replaced": sorted(replaced), "asked": self._asked}
        if same and is_known and len(timed_solves(same)) > 1:
            record["compared"] = timed_solves(same)
        days.put(instance, record)
        return record

    def _in_time(self, settings: dict[str, Any]) -> dict[str, Any]:
        return settings | {"time_limit": min(settings.get("time_limit", inf), self._day_seconds)}

    def _learn(self, series: Learner, mip: Mip, answer: Answer, outdated: list[str]) -> None:
        try:
            with enforced():
                series.learn(mip, answer, self.settings.get("method"), outdated)
                held = ledger.entries(series.model.history) if series.model else []
                outdated[:] = {entry.key for entry in held} & set(outdated) - {mip.key}
        except DeadlineReached:
            answer.notes.append(not_learned("the deadline came first"))
        except (Ae4bvError, OSError, MemoryError) as error:
            answer.notes.append(not_learned(error))

    def _settled(self, series: Learner, store: Store, mip: Mip) -> dict[str, Any]:
        """The settings with their solver. A mistake in them ends the run, as no day could work."""
        named, chosen = self.settings.get("solver"), store.get("solver", "series")
        if not named and (chosen is None or chosen["name"] == "gurobi"):
            fitted_with = series.model.solver if series.model and not chosen else None
            choice = isolated(partial(licensed_choice, mip, bool(chosen), fitted_with))
            if choice != chosen:
                store.put("solver", "series", chosen := choice)
                self._is_checked = False
                for note in filter(None, [choice["note"]]):
                    say(note)
        settings = self.settings | {"solver": named or chosen["name"]}
        if not self._is_checked:
            trial: dict[str, Any] = settings | {"workers": 1, "threads": 1, "log": None}
            isolated(partial(series.answer, _trivial(), **trial))
            self._is_checked = True
        return settings

    def _refuse(self, days: Days, instance: Instance, error: InputError) -> None:
        """One bad day must not hold up the others."""
        say(f"error: {error}")
        self.refused.append(error)
        if not days.current(instance) and (told := set_aside(days.file(instance))):
            say(told)

    @property
    def _model_file(self) -> Path:
        return model_path(self.model or Workdir(self.out).best_model)

    def _publish(self, workdir: Workdir, store: Store, series: Learner) -> None:
        if seconds_left() < _REPORT_SECONDS:
            say("The deadline leaves no time for the report. Run again without it to write one.")
            return
        try:
            with needing_full_install():
                from ae4bv_bench.daily.series_results import publish_series
        except PartMissingError as error:
            say(f"There is no report, as {error}.")
            return
        publish_series(self.folder.resolve().name, workdir, store, series)
        say(f"Model: {series.path}\nReport: {workdir.report}")

    def _write(self, days: Days, instance: Instance, mip: Mip, answer: Answer) -> None:
        days.note_writing(instance)
        if told := store_answer(days.file(instance), mip, answer, keep_better=True):
            say(told)


def _answer_of(solve: Callable[[], Answer], settings: dict[str, Any]) -> Answer:
    """A crash, or a licence that is too small for this instance, gives a failed answer."""
    began = perf_counter()
    try:
        if isinstance(settings.get("workers"), int | None):
            return isolated(solve)
        with enforced():  # Only this process is connected to Ray, whose actors isolate the solver.
            return solve()
    except (InputError, LicenceBusyError):
        raise
    except Ae4bvError as error:
        names = (settings.get("method") or "auto", settings["solver"])
        return Answer(Status.FAILED, *names, perf_counter() - began, notes=[f"error: {error}"])


def _shown(record: Record) -> dict[str, Any]:
    comparison = {
        method: {name: own[name] for name in ("status", "objective", "bound", "seconds")}
        for method, own in record["compared"].items()
    }
    shown = {name: own for name, own in record.items() if name not in _ONLY_STORED}
    return shown | {"comparison": comparison}


def _trivial() -> Mip:
    builder = MipBuilder("settings")
    builder.column("x")
    return builder.build()
