"""`improve`: longer searches from a model's past answers, whose gains go back into the model."""

import os
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, closing
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ae4bv_bench._plumbing import overrides
from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench._plumbing.numerals import objective_text
from ae4bv_bench.errors import InputError
from ae4bv_bench.families.folder import folder_days
from ae4bv_bench.families.instances import Instance, Optimum
from ae4bv_bench.history.day import Day, Observation, names_where
from ae4bv_bench.history.model import Model
from ae4bv_bench.history.model_file import load_model
from ae4bv_bench.history.table import History, at_places
from ae4bv_bench.learner import Learner
from ae4bv_bench.predictors.updating import with_better_answer
from ae4bv_bench.runtime.progress import say
from ae4bv_bench.runtime.settings import PoolSettings
from ae4bv_bench.runtime.solver_choice import default_solver
from ae4bv_bench.runtime.solving import Solving
from ae4bv_bench.runtime.workdir import Workdir
from ae4bv_bench.runtime.workspace import Budget, Workspace
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.training.answers import Answers
from ae4bv_bench.training.improving import improve_weakest

# Each instance's first try gets its share of half the budget, within these seconds. Each further
# one gets twice as long as the one before.
_LEAST_SECONDS, _MOST_FIRST_SECONDS = 2.0, 60.0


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
        solver: `gurobi`, `scip`, `highs` or `copt`. By default the model's, as in `solve`.
        address: A Ray cluster; by default an embedded Ray.
        workdir: Keeps count of the tries. By default `MODEL.improve`, beside the model.
    """
    budget, series = Budget(time_budget), Learner(model)
    if solver:
        get_solver(solver)
    loaded = load_model(series.path)
    if not (known := list(_known(Path(instances), loaded.history))):
        raise InputError(f"{instances}: holds no instance that {series.path} has learned from")
    gains: dict[str, tuple[float, float]] = {}
    with (
        _at_low_priority(),
        (folder := Workdir(workdir or f"{series.path}.improve")).locked() as store,
        closing(Solving(store, PoolSettings(), address)) as solving,
    ):
        solver = solver or default_solver(known[-1][0].load, store, "improve", say, loaded.solver)
        answers = Answers(Workspace(folder, solving, "improve"), solver, Limits(seed=1))
        for instance, _ in known:  # What a stopped run had not yet learned.
            _learn(series, answers.known(instance), gains)
        look = partial(_unproved, series, known)
        if count := len(look()[0]):
            share = time_budget * answers.workers / (2 * max(count, answers.workers))
            first = float(np.clip(share, _LEAST_SECONDS, _MOST_FIRST_SECONDS))
            for instance in improve_weakest(answers, look, first, _LEAST_SECONDS, budget):
                _learn(series, instance, gains)
        if not look()[0]:
            say("Every answer to these instances is proved.")
    return gains


def _known(folder: Path, history: History) -> Iterator[tuple[Instance, Sequence[str]]]:
    """Each under its key in the history, with the names that its integers have there."""
    for instance in folder_days(folder):
        try:
            mip = instance.load()
            if (row := history.row_of(mip.key)) is not None:
                integers = names_where(history.aligned(mip), mip.integer)
                yield replace(instance, key=history.days[row].key, optimum=None), integers
        except InputError as error:
            say(f"warning: passing over {instance.name}: {error}")


def _unproved(
    series: Learner, known: Sequence[tuple[Instance, Sequence[str]]]
) -> tuple[list[Instance], tuple[str, Model]]:
    """With the model as it is now, and each instance's answer in it."""
    model, found = load_model(series.path), []
    history = model.history
    rows = {day.key: row for row, day in enumerate(history.days) if day.gap_percent != 0}
    for instance, integers in (pair for pair in known if pair[0].key in rows):
        row = rows[instance.key]
        day, values = history.days[row], at_places(history.values[row], history.places(integers))
        start = np.nan_to_num(values).astype(float)
        answer = Optimum(day.objective or 0.0, None, False, day.gap_percent, start)
        found.append(replace(instance, optimum=answer))
    return found, (digest([(day.key, day.objective) for day in history.days]), model)


def _learn(series: Learner, instance: Instance, gains: dict[str, tuple[float, float]]) -> None:
    found = instance.optimum
    if found is None or found.values is None or found.binaries is None:
        return
    mip, day = instance.load(), Day(instance.key, found.objective, found.gap_percent)
    observation = Observation(found.values, found.shares, found.relaxed, found.prices)
    before = series.update(lambda model: with_better_answer(model, mip, observation, day))
    old = next((own.objective for own in before.history.days if own.key == day.key), None)
    if old is not None and mip.sign * (old - found.objective) > 1e-9 * abs(old):
        gains[instance.name] = (gains.get(instance.name, (old,))[0], found.objective)
        say(f"{instance.name} now has {objective_text(found.objective)}.")


def _at_low_priority() -> AbstractContextManager[object]:
    """So that the day's solves come first. It holds for an embedded Ray."""
    return overrides.environment({"RAY_worker_niceness": "15"} | dict(os.environ))
