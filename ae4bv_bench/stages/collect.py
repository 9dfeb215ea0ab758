"""The stage `collect`: an answer for each training and validation instance."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ae4bv_bench.cluster.tasks import SolveTask, best_answer
from ae4bv_bench.digest import digest
from ae4bv_bench.errors import Ae4bvError
from ae4bv_bench.experiment.settings import CollectSettings
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.families.mixing import Mixed
from ae4bv_bench.learning.casebook import Entry, Lesson
from ae4bv_bench.learning.history import History, HistoryCollector
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.solvers.base import Limits, Params
from ae4bv_bench.stages.site import Site
from ae4bv_bench.stages.solving import Solving, solve_key
from ae4bv_bench.tracking.progress import say


@dataclass(frozen=True, eq=False)
class Collected:
    """Holds only instances with an answer. `seconds` counts the solves made here.

    `unproved` counts those that were left out; `made` are mixtures of training instances.
    """

    train: list[Instance]
    validation: list[Instance]
    solved: int
    unproved: int
    seconds: float
    made: list[Instance] = field(default_factory=list)

    @cached_property
    def key(self) -> str:
        return optima_key(self.made + self.train)

    @cached_property
    def history(self) -> History:
        return gather(self.made + self.train).history()


def collect(
    site: Site,
    train: Sequence[Instance],
    validation: Sequence[Instance],
    settings: CollectSettings,
    params: Params | None = None,
) -> Collected:
    limits = Limits(settings.time_limit, threads=settings.threads, seed=site.seed)
    past, stage = [*train, *validation], f"collect {site.label}"
    known, seconds = solve_missing(
        site.solving, stage, past, settings.solver, replace(limits, params=params or {})
    )
    # A work directory from a release that kept only proved optima goes on as it began.
    keeps_unproved = (
        not site.solving.is_released if settings.unproved is None else settings.unproved
    )
    counts = has_optimum if keeps_unproved else is_proved
    kept = [list(filter(counts, part)) for part in (known[: len(train)], known[len(train) :])]
    if not kept[0]:
        raise Ae4bvError(
            f"no training instance was solved{'' if keeps_unproved else ' to a proof'}; "
            "see `ae4bv status` for failures, or raise collect.time_limit"
        )
    if left_out := len(past) - len(kept[0]) - len(kept[1]):
        lacking = "an answer" if keeps_unproved else "a proved optimum"
        say(f"{left_out} instances ended without {lacking} and are left out of the history.")
    return Collected(
        kept[0], kept[1], sum(not is_proved(instance) for instance in past), left_out, seconds
    )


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


def has_optimum(instance: Instance) -> bool:
    """Whether it has an answer to learn from, proved or not."""
    return instance.optimum is not None and instance.optimum.binaries is not None


def is_proved(instance: Instance) -> bool:
    return has_optimum(instance) and instance.optimum is not None and instance.optimum.proved


def distinct_answers(instances: Sequence[Instance]) -> int:
    return len({binaries_of(instance).tobytes() for instance in instances})


def answers_repeat(instances: Sequence[Instance]) -> bool:
    return 2 * distinct_answers(instances) <= len(instances)


def optima_key(instances: Sequence[Instance]) -> str:
    return digest(*(i.key.encode() + np.packbits(binaries_of(i)).tobytes() for i in instances))


def gather(instances: Sequence[Instance]) -> HistoryCollector:
    """Where variables come and go, the latest instance is the most like the next."""
    collector = HistoryCollector(instances[-1].load() if instances else None)
    for instance in instances:
        mip, best = instance.load(), instance.optimum
        binaries = binaries_of(instance)
        if best is not None:
            values = np.full(int(mip.integer.sum()), np.nan)
            values[mip.binary[mip.integer]] = binaries
            values = values if best.values is None else best.values
            is_made = isinstance(instance.source, Mixed)
            collector.add(
                mip, binaries, instance.origin,
                Lesson(values, best.shares, best.relaxed, best.prices),
                Entry(mip.key, best.objective, best.gap_percent, is_made, instance.name),
            )  # fmt: skip
    return collector


def binaries_of(instance: Instance) -> np.ndarray:
    if instance.optimum is None or instance.optimum.binaries is None:
        raise ValueError(f"{instance.origin} has no optimum")
    return instance.optimum.binaries
