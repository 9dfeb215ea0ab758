"""List an experiment's work without doing it, and estimate its core-hours."""

import os
from typing import NamedTuple

from ae4bv_bench.bench.experiment.benchmark import entries_at
from ae4bv_bench.bench.experiment.settings import Experiment
from ae4bv_bench.bench.experiment.splits import make_splits
from ae4bv_bench.training.collected import is_proved
from ae4bv_bench.training.networks import Trained, plan_networks

# Methods that take about as long as `plain`; the others are charged this share of it.
_UNAIDED = (
    "plain",
    "knn-start",
    "ae4bv-paper",
    "plain-tuned",
    "rens",
    "knn-search",
    "ae4bv-search",
)
_AIDED_SHARE = 0.1
_TRAINING_SECONDS_A_TRIAL = 20
# Fitted to the plant's 216 binaries, in batches of 4 and of 64.
_SECONDS_A_STEP, _SECONDS_AN_EXAMPLE = 1.4e-3, 7e-5
# Selection runs about this many aided solves for each validation instance.
_SOLVES_A_VALIDATION = 10


class Work(NamedTuple):
    what: str
    number: int
    core_hours: float


def plan_work(experiment: Experiment) -> list[Work]:
    """A solve is charged `typical_seconds` for its solver, or its whole limit without that."""

    def typical(solver: str, limit: float) -> float:
        return min(experiment.typical_seconds.get(solver, limit), limit)

    work = []

    def add(what: str, count: int, seconds_each: float, threads: int = 1) -> None:
        if count:
            work.append(Work(what, count, count * seconds_each * threads / 3600))

    common, collect = experiment.limits, experiment.collect
    for level in experiment.perturbations:
        splits, at = make_splits(experiment, level), f"{100 * level:g}%"
        if not experiment.model:
            missing = sum(not is_proved(i) for i in splits.train + splits.validation)
            seconds = _within(typical(collect.solver, collect.time_limit), missing, collect.seconds)
            add(f"{at} collect optima, {collect.solver}", missing, seconds, collect.threads)
            networks = _networks(experiment, len(splits.train))
            training = sum(map(_training_seconds, networks))
            add(f"{at} train networks", len(networks), training / max(len(networks), 1))
            aided = _AIDED_SHARE * typical(experiment.solvers[0].name, common.time_limit)
            validation = len(splits.validation)
            if tune := experiment.tune:
                trial = _TRAINING_SECONDS_A_TRIAL + validation * min(aided, tune.cutoff_seconds) / 2
                add(f"{at} tuning trials", tune.trials, trial)
            count = validation * _SOLVES_A_VALIDATION
            seconds = _within(aided, count, experiment.selection.seconds)
            add(f"{at} select options, about", count, seconds, common.threads)
        for solver in experiment.solvers:
            full = typical(solver.name, solver.time_limit or common.time_limit)
            entries = [
                e
                for i in range(len(splits.test))
                for e in entries_at(experiment.methods, solver, i)
            ]
            shares = [1 if e.name in _UNAIDED or e.prove else _AIDED_SHARE for e in entries]
            mean = full * sum(shares) / max(len(shares), 1)
            add(f"{at} timed solves, {solver.name}", len(entries), mean, common.threads)
    return work


def _within(seconds: float, count: int, budget: float | None) -> float:
    """What each of so many solves gets of a wall-clock budget, on this machine's cores."""
    return min(seconds, budget * (os.cpu_count() or 1) / max(count, 1)) if budget else seconds


def _training_seconds(plan: Trained) -> float:
    examples = plan.settings.epochs * plan.history_size
    return examples * (_SECONDS_A_STEP / plan.settings.batch_size + _SECONDS_AN_EXAMPLE)


def _networks(experiment: Experiment, size: int) -> list[Trained]:
    how = (experiment.seed, experiment.training.workers, experiment.quality)
    return plan_networks(experiment.networks, "", size, *how)
