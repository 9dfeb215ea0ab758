"""The stage `collect`: an optimum for each training and validation instance."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ae4bv_bench.cluster.tasks import SolveTask, proved_optimum
from ae4bv_bench.digest import digest
from ae4bv_bench.errors import Ae4bvError
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.learning.history import History, HistoryCollector
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.study.progress import say
from ae4bv_bench.study.scenario import Scenario
from ae4bv_bench.study.solving import Solving, solve_key


@dataclass(frozen=True, eq=False)
class Collected:
    """Holds only instances whose optimum is proved. `seconds` counts the solves made here."""

    train: list[Instance]
    validation: list[Instance]
    solved: int
    unproved: int
    seconds: float

    @cached_property
    def key(self) -> str:
        return optima_key(self.train)

    @cached_property
    def history(self) -> History:
        return gather(self.train).history()


def collect(scenario: Scenario) -> Collected:
    settings, splits = scenario.experiment.collect, scenario.splits
    limits = Limits(settings.time_limit, threads=settings.threads, seed=scenario.experiment.seed)
    past = splits.train + splits.validation
    stage = f"collect {scenario.label}"
    known, seconds = solve_missing(scenario.solving, stage, past, settings.solver, limits)
    train = [instance for instance in known[: len(splits.train)] if has_optimum(instance)]
    validation = [instance for instance in known[len(splits.train) :] if has_optimum(instance)]
    unproved = len(past) - len(train) - len(validation)
    if not train:
        raise Ae4bvError(
            "no training instance was solved to a proof; see `ae4bv status` for failures, "
            "or raise collect.time_limit"
        )
    if unproved:
        say(f"{unproved} instances ended without a proved optimum and are left out of the history.")
    solved = sum(not has_optimum(instance) for instance in past)
    return Collected(train, validation, solved, unproved, seconds)


def solve_missing(
    solving: Solving, stage: str, instances: Sequence[Instance], solver: str, limits: Limits
) -> tuple[list[Instance], float]:
    """The instances, each with its optimum if one is known or proved, and the seconds spent."""
    tasks = {
        instance: SolveTask(
            solve_key("collect", instance, solver, Plain(), limits, None), instance, Plain(), limits
        )
        for instance in instances
        if not has_optimum(instance)
    }
    solving.run(stage, solver, ([task] for task in tasks.values()))
    solving.release_cores()
    known, seconds = [], 0.0
    for instance in instances:
        if record := instance in tasks and solving.record(tasks[instance].key):
            seconds += record["seconds"]
            instance = replace(instance, optimum=proved_optimum(record))
        known.append(instance)
    return known, seconds


def has_optimum(instance: Instance) -> bool:
    return instance.optimum is not None and instance.optimum.binaries is not None


def optima_key(instances: Sequence[Instance]) -> str:
    return digest(*(i.key.encode() + np.packbits(binaries_of(i)).tobytes() for i in instances))


def gather(instances: Sequence[Instance]) -> HistoryCollector:
    collector = HistoryCollector()
    for instance in instances:
        collector.add(instance.load(), binaries_of(instance), instance.origin)
    return collector


def binaries_of(instance: Instance) -> np.ndarray:
    if instance.optimum is None or instance.optimum.binaries is None:
        raise ValueError(f"{instance.origin} has no optimum")
    return instance.optimum.binaries
