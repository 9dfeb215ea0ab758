"""The stage `collect`: an answer for each training and held-out instance."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.errors import Ae4bvError
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.history.table import RECENT_DAYS
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.runtime.keys import solve_key
from ae4bv_bench.runtime.progress import say
from ae4bv_bench.runtime.solving import Solving
from ae4bv_bench.runtime.tasks import SolveTask, best_answer
from ae4bv_bench.runtime.workspace import Allowance, Budget, Workspace
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.training.answers import Answers
from ae4bv_bench.training.collected import Collected, has_optimum, is_proved
from ae4bv_bench.training.enrich import answer_all, make_more, relax_all
from ae4bv_bench.training.improving import improve_each_once
from ae4bv_bench.training.samples import Material


@dataclass(frozen=True)
class EachOnce:
    """The solver alone gets its whole limit for each instance that has no proved answer."""

    solver: str
    limits: Limits
    keeps_unproved: bool = True
    # Whether the history needs its LP relaxations.
    relaxes: bool = False

    def __call__(self, workspace: Workspace, material: Material) -> Collected:
        past, count = [*material.days, *material.held_out], len(material.days)
        stage = f"collect {workspace.label}"
        known, seconds = solve_missing(workspace.solving, stage, past, self.solver, self.limits)
        train, validation = _answered(known, count, self.keeps_unproved, "collect.time_limit")
        if self.relaxes:
            answers = Answers(workspace, self.solver, Limits(self.limits.time_limit))
            train = relax_all(answers, list(map(answers.known, train)), Budget())
        missing, left_out = sum(not is_proved(i) for i in past), len(past) - len(train + validation)
        return Collected(train, validation, missing, left_out, seconds)


@dataclass(frozen=True)
class WithinBudget:
    """Each step gets a share of the time that is left. A finished stage spends nothing again."""

    solver: str
    limits: Limits
    budget: Allowance
    # What tells this collection from another of the same instances.
    key: Sequence[Any]
    # The user's name for its time.
    setting: str
    answering: float = 0.85
    relaxing: float = 0.0
    # For the training answers and then the held-out ones. By default, by their numbers.
    improving: tuple[float, float] | None = None
    mixing: float = 0.0
    # How many to hold out of so many answered instances, where the material holds none out.
    holds_out: Callable[[int], int] | None = None

    @classmethod
    def of_seconds(cls, solver: str, limits: Limits, seconds: float, setting: str) -> Self:
        return cls(
            solver, limits, partial(Budget, seconds), (solver, limits.as_key(), seconds), setting
        )

    def __call__(self, workspace: Workspace, material: Material) -> Collected:
        past, answers = (
            [*material.days, *material.held_out],
            Answers(workspace, self.solver, self.limits),
        )
        key = digest([instance.key for instance in past], *self.key)
        budget = Budget(0) if workspace.store.has("collected", key) else self.budget()
        known = answer_all(answers, past, budget.share(self.answering))
        train, validation = _answered(known, len(material.days), True, self.setting)
        train, count = (
            relax_all(answers, train, budget.share(self.relaxing)),
            len(train + validation),
        )
        if self.holds_out:
            kept = count - self.holds_out(count)
            train, validation = train[:kept], train[kept:]
        first, second = self.improving or (len(material.days) / len(past), 1)
        # What is learned from must owe nothing to the instances that are held out.
        train = improve_each_once(answers, train, budget.share(first))
        validation = improve_each_once(answers, validation, budget.share(second), train)
        room = RECENT_DAYS // 2 - count if self.mixing else 0
        made = make_more(answers, train, room, budget.share(self.mixing))
        workspace.store.put("collected", key, True)
        missing = sum(not is_proved(instance) for instance in past)
        return Collected(train, validation, missing, len(past) - count, answers.seconds, made)


def _answered(
    known: list[Instance], days: int, keeps_unproved: bool, setting: str
) -> tuple[list[Instance], list[Instance]]:
    counts, lacking = (
        (has_optimum, "an answer") if keeps_unproved else (is_proved, "a proved optimum")
    )
    train, validation = (list(filter(counts, part)) for part in (known[:days], known[days:]))
    if not train:
        raise Ae4bvError(
            f"no training instance got {lacking}; see `ae4bv status` for failures, "
            f"or raise {setting}"
        )
    if left_out := len(known) - len(train + validation):
        say(f"{left_out} instances ended without {lacking} and are left out of the history.")
    return train, validation


def solve_missing(
    solving: Solving, stage: str, instances: Sequence[Instance], solver: str, limits: Limits
) -> tuple[list[Instance], float]:
    """The instances, each with its best answer if it has one, and the seconds spent."""
    tasks = {
        instance: SolveTask(
            solve_key("collect", instance, solver, Plain(), limits, None), instance, Plain(), limits
        )
        for instance in instances
        if not is_proved(instance)
    }
    solving.run(stage, solver, ([task] for task in tasks.values()))
    solving.release_cores()
    known, seconds = [], 0.0
    for instance in instances:
        if record := instance in tasks and solving.record(tasks[instance].key):
            seconds += record["seconds"]
            given, found = instance.optimum if has_optimum(instance) else None, best_answer(record)
            if given and found and not found.proved:
                best = max if record["maximize"] else min
                found = best(given, found, key=lambda answer: answer.objective)
            instance = replace(instance, optimum=found or given)
        known.append(instance)
    return known, seconds
