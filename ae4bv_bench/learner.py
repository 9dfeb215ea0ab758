"""A model file that learns from every answer. Imports neither Ray nor MLflow."""

import warnings
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import BaseFileLock, FileLock

from ae4bv_bench import api
from ae4bv_bench._plumbing.atomic import real_path
from ae4bv_bench._plumbing.interrupts import Interrupted, signal_of
from ae4bv_bench.adapters import adapt
from ae4bv_bench.errors import Ae4bvError, InputError, InputWarning
from ae4bv_bench.history.model import Model, Options
from ae4bv_bench.history.model_file import load_model, model_path, save_model
from ae4bv_bench.methods.ae4bv_paper import Ae4bvPaper
from ae4bv_bench.methods.auto import Auto
from ae4bv_bench.methods.base import PAPER
from ae4bv_bench.methods.likeness import has_choices, why_unlike
from ae4bv_bench.methods.registry import check_options, method_class, option_names, options_for
from ae4bv_bench.methods.searches import DEFAULT_SEARCH
from ae4bv_bench.methods.teaching import after_no_answer, taught
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.predictors import ledger
from ae4bv_bench.predictors.decoder import decoders_of
from ae4bv_bench.search.answer import Answer
from ae4bv_bench.solvers.base import Status

NOT_USED = "The history was not used for this instance"


class Learner:
    """A model file, the solves that use it, and the answers that go into it."""

    def __init__(self, path: Path | str) -> None:
        self.path = model_path(path)
        self._loaded: tuple[tuple[int, int, int], Model] | None = None

    @property
    def model(self) -> Model | None:
        """As the file has it now, or None before the first answer."""
        if not self.path.exists():
            return None
        version = self._version()
        if self._loaded is None or self._loaded[0] != version:
            self._loaded = (version, load_model(self.path))
        return self._loaded[1]

    def answer(self, problem: Any, **settings: Any) -> Answer:
        """Solve with the history where it suits the instance, and learn nothing."""
        adapted, model = adapt(problem), self.model
        wanted = settings.pop("method", None) or Auto.name
        unlike = model and why_unlike(adapted.mip, model)
        is_usable = model and (not unlike or api.needs_no_names(method_class(wanted), model))
        method, settings["options"] = _stand_in(
            wanted, settings.get("options"), model, bool(unlike)
        )

        def labelled(answer: Answer) -> Answer:
            if method != wanted:
                answer.method, answer.route = wanted, [method, *answer.route]
            if unlike:
                answer.outside_history = True
                answer.notes.append(f"{NOT_USED}, as {unlike}.")
            return answer

        try:
            return labelled(api.solve(adapted, model if is_usable else None, method, **settings))
        except Interrupted as interrupt:
            interrupt.answer = interrupt.answer and labelled(interrupt.answer)
            raise

    def learn(
        self,
        mip: Mip,
        answer: Answer,
        method: str | None = None,
        replaces: str | Collection[str] | None = None,
    ) -> None:
        """Add an answer to the file, whole or not at all.

        An instance that is unlike the history, or looks like a typo, is set aside with a note. The
        third such instance counts as a real change, and is learned from.

        Args:
            mip: The instance.
            answer: What `solve` gave for it.
            method: The method that will use the model. One with cuts gets its network retrained.
            replaces: The `key` of an earlier version of this instance, or several, to forget.
        """
        is_observed = answer.experience.observation is not None and has_choices(mip)
        is_blank = answer.objective is None and answer.status is Status.TIME_LIMIT
        is_blank = is_blank and bool(answer.experience.turns) and self.path.exists()
        if not (is_observed or is_blank or replaces):
            return
        observation = answer.experience.observation if is_observed else None
        with self._locked():
            model = before = self.model
            if before and replaces:
                keys = {replaces} if isinstance(replaces, str) else set(replaces)
                model = ledger.without(before, ledger.places_of(before.history, keys - {mip.key}))
            if observation:
                model = taught(model, mip, observation, answer, method or answer.method)
            elif model and is_blank:
                model = after_no_answer(model, mip, answer)
            if model and model is not before:
                self._save(model)

    def forget(self, *instances: str) -> None:
        """Remove instances from the history, by their names or by numbers such as `#3`."""

        def without(before: Model) -> Model:
            try:
                places = [ledger.place_of(before.history, name) for name in instances]
            except ValueError as error:
                raise InputError(f"{self.path}: {error}") from None
            if (model := ledger.without(before, places)) is None:
                raise InputError(f"{self.path}: would have no answer left; delete the file instead")
            return model

        self.update(without)

    def update(self, change: Callable[[Model], Model]) -> Model:
        """Change the model while no other process can. Returns the model as it was."""
        with self._locked():
            before = self.model or load_model(self.path)
            if (model := change(before)) is not before:
                self._save(model)
        return before

    @contextmanager
    def warning_of_notes(self, answer: Answer) -> Iterator[None]:
        """Around learning: what goes wrong there becomes a warning, and never costs the answer."""
        told = len(answer.notes)
        try:
            yield
        except KeyboardInterrupt as interrupt:
            raise Interrupted(answer, signal_of(interrupt)) from None
        except (Ae4bvError, OSError, MemoryError) as error:
            answer.notes.append(not_learned(error))
        for note in answer.notes[told:]:
            warnings.warn(note.removeprefix("warning: "), InputWarning, stacklevel=4)

    def _locked(self) -> BaseFileLock:
        target = real_path(self.path)  # So that a link and its target share one lock.
        target.parent.mkdir(parents=True, exist_ok=True)
        return FileLock(target.with_name(f".{target.name}.lock"))

    def _save(self, model: Model) -> None:
        save_model(model, self.path)
        self._loaded = (self._version(), model)

    def _version(self) -> tuple[int, int, int]:
        state = self.path.stat()
        return state.st_ino, state.st_mtime_ns, state.st_size


def not_learned(error: BaseException | str) -> str:
    return f"warning: the answer stands, but the model has not learned it: {error}"


def _stand_in(
    wanted: str, options: Options | None, model: Model | None, is_unlike: bool
) -> tuple[str, Options | None]:
    """The method to run, and its options: the search, where the wanted one lacks what it needs."""
    kind, search = method_class(wanted), DEFAULT_SEARCH
    if model is None or is_unlike:
        can_run = kind.starts_cold
    else:
        can_run = kind is not Ae4bvPaper or PAPER in decoders_of(model)
    if can_run:
        return wanted, options
    if kind is not Auto:
        check_options(wanted, options or {})
        return search, None
    if model is None:  # The search will be its route, so a mistake shows on the first day.
        check_options(
            search, {k: v for k, v in (options or {}).items() if k not in option_names(wanted)}
        )
    return search, options_for(search, options)
