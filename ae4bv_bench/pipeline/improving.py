"""`improve`: longer searches from a model's past answers, whose gains go back into the model."""

import os
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ae4bv_bench.arrays import Floats
from ae4bv_bench.cluster import overrides
from ae4bv_bench.cluster.settings import PoolSettings
from ae4bv_bench.cluster.tasks import Record, SolveTask, best_answer
from ae4bv_bench.digest import digest
from ae4bv_bench.errors import InputError
from ae4bv_bench.experiment.solver_choice import default_solver
from ae4bv_bench.families.folder import folder_days
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.learning.casebook import Entry, Lesson, at_places
from ae4bv_bench.learning.fingerprint import OtherFamilyError
from ae4bv_bench.learning.history import names_where
from ae4bv_bench.learning.model import Model
from ae4bv_bench.learning.model_file import load_model
from ae4bv_bench.learning.updating import with_better_answer
from ae4bv_bench.methods.ae4bv_search import Ae4bvSearch
from ae4bv_bench.numerals import objective_text
from ae4bv_bench.online import Series
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.stages.site import Budget
from ae4bv_bench.stages.solving import Solving
from ae4bv_bench.tracking.progress import say
from ae4bv_bench.tracking.workdir import Workdir

_TRIES = "improve tries"
# Each instance's first try gets its share of half the budget, within these seconds. Each further
# one gets twice as long as the one before.
_LEAST_SECONDS, _MOST_FIRST_SECONDS = 2.0, 60.0


@dataclass(frozen=True)
class _Past:
    instance: Instance
    # Its key in the history, and the names of its integers there.
    key: str
    integers: Sequence[str]


def improve(
    instances: Path | str,
    model: Path | str,
    *,
    time_budget: float = 3600,
    solver: str | None = None,
    address: str | None = None,
    workdir: Path | str | None = None,
) -> dict[str, tuple[float, float]]:
    """Search on from the model's unproved answers, and keep each better one in its file.

    Returns the objective before and after, for each instance whose answer is now better.

    Args:
        instances: The folder of the MPS or LP files that the model has learned from.
        model: The model file. Other processes may solve with it and add to it meanwhile.
        time_budget: Seconds for this call. The next goes on with the instances tried least.
        solver: `gurobi`, `scip`, `highs` or `copt`. By default Gurobi if licensed, else SCIP.
        address: A Ray cluster; by default an embedded Ray.
        workdir: Keeps count of the tries. By default `MODEL.improve`, beside the model.
    """
    budget, series = Budget(time_budget), Series(model)
    if solver:
        get_solver(solver)
    if not (pasts := list(_known(Path(instances), load_model(series.path)))):
        raise InputError(f"{instances}: holds no instance that {series.path} has learned from")
    with (
        _at_low_priority(),
        Workdir(workdir or f"{series.path}.improve").locked() as store,
        closing(Solving(store, PoolSettings(), address)) as solving,
    ):
        solver = solver or default_solver(pasts[-1].instance.load, store, "improve", say)
        improving = _Improving(series, solving, solver, budget)
        while improving.next_wave(pasts):
            pass
    return improving.gains


def _known(folder: Path, model: Model) -> Iterator[_Past]:
    history = model.history
    for instance in folder_days(folder):
        try:
            mip = instance.load()
            if (row := history.row_of(mip.key)) is not None:
                integers = names_where(history.aligned(mip), mip.integer)
                yield _Past(instance, history.entries[row].key, integers)
        except (InputError, OtherFamilyError) as error:
            say(f"warning: passing over {instance.name}: {error}")


class _Improving:
    def __init__(self, series: Series, solving: Solving, solver: str, budget: Budget) -> None:
        self._series, self._solving, self._solver, self._budget = series, solving, solver, budget
        self._store = solving.store
        self.gains: dict[str, tuple[float, float]] = {}

    def next_wave(self, pasts: list[_Past]) -> bool:
        """One try on each worker, with the model as it is now. Returns whether there was any."""
        model = load_model(self._series.path)
        entries = {e.key: e for e in model.history.recent.entries if e.gap_percent != 0}
        open_ones = [past for past in pasts if past.key in entries]
        if not open_ones:
            say("Every answer to these instances is proved.")
            return False
        workers = self._solving.workers(self._solver, 1)
        if self._budget.left < _LEAST_SECONDS:
            return False
        open_ones.sort(key=lambda p: (self._tries(p), -(entries[p.key].gap_percent or np.inf)))
        share = self._budget.seconds * workers / (2 * max(len(open_ones), workers))
        first = float(np.clip(share, _LEAST_SECONDS, _MOST_FIRST_SECONDS))
        seconds = min(first * 2 ** min(self._tries(open_ones[0]), 30), self._budget.left)
        wave = {digest("improve", past.key): past for past in open_ones[:workers]}
        model_key = digest([(entry.key, entry.objective) for entry in model.history.recent.entries])
        tasks = [
            SolveTask(
                key, past.instance, Ae4bvSearch(), Limits(seconds, seed=self._tries(past) + 1),
                model_key, teach=True, start=_start(model, past),
            )
            for key, past in wave.items()
        ]  # fmt: skip
        for task in tasks:  # What a stopped run had not yet learned.
            self._take(wave[task.key], task.key)
        self._solving.run(
            None, self._solver, ([task] for task in tasks), {model_key: model},
            lambda task: self._take(wave[task.key], task.key),
        )  # fmt: skip
        return True

    def _tries(self, past: _Past) -> int:
        return int(self._store.get(_TRIES, past.key) or 0)

    def _take(self, past: _Past, solve_key: str) -> None:
        record: Record | None = self._solving.record(solve_key)
        if record is None:
            return
        if (found := best_answer(record)) and found.values is not None:
            mip, name = past.instance.load(), past.instance.name
            entry = Entry(past.key, found.objective, found.gap_percent)
            lesson = Lesson(found.values, found.shares, found.relaxed, found.prices)
            before = self._series.update(
                lambda model: with_better_answer(model, mip, lesson, entry)
            )
            old = next(
                (e.objective for e in before.history.recent.entries if e.key == past.key), None
            )
            if old is not None and mip.sign * (old - found.objective) > 1e-9 * abs(old):
                self.gains[name] = (self.gains.get(name, (old,))[0], found.objective)
                say(f"{name} now has {objective_text(found.objective)}.")
        self._store.put(_TRIES, past.key, self._tries(past) + 1)
        self._store.delete("solve", solve_key)


def _start(model: Model, past: _Past) -> Floats:
    book = model.history.recent
    row = next(at for at, entry in enumerate(book.entries) if entry.key == past.key)
    return np.nan_to_num(at_places(book.values[row], book.places(past.integers))).astype(float)


def _at_low_priority() -> AbstractContextManager[object]:
    """So that the day's solves come first. It holds for an embedded Ray."""
    return overrides.environment({"RAY_worker_niceness": "15"} | dict(os.environ))
