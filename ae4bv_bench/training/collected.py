"""Instances with their answers, and the history that they make."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import cast

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags
from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.errors import InputError
from ae4bv_bench.families.instances import Instance, Optimum
from ae4bv_bench.families.mixing import Mixed
from ae4bv_bench.history.day import Day, Observation
from ae4bv_bench.history.family_check import FamilyCheck
from ae4bv_bench.history.table import NO_DAYS, History
from ae4bv_bench.mip.problem import Mip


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
    # Takes the place of the instances' own: one of solutions alone, or one without names.
    given: History | None = None

    @cached_property
    def key(self) -> str:
        if self.given is not None:
            return digest(self.given.vectors.tobytes(), self.given.names)
        return optima_key(self.made + self.train)

    @cached_property
    def history(self) -> History:
        return gather(self.made + self.train) if self.given is None else self.given


def has_optimum(instance: Instance) -> bool:
    """Whether it has an answer to learn from, proved or not."""
    return instance.optimum is not None and instance.optimum.binaries is not None


def is_proved(instance: Instance) -> bool:
    return has_optimum(instance) and instance.optimum is not None and instance.optimum.proved


def distinct_answers(instances: Sequence[Instance]) -> int:
    return len({binaries_of(instance).tobytes() for instance in instances})


def answers_repeat(instances: Sequence[Instance]) -> bool:
    return 2 * distinct_answers(instances) <= len(instances)


def vectors_over(names: Sequence[str], answers: Iterable[tuple[Instance, Flags]]) -> Flags:
    """A row for each answer that has all of these binaries."""
    vectors = []
    for instance, binaries in answers:
        mip = instance.load()
        value = dict(zip(np.array(mip.column_names)[mip.binary], binaries, strict=True))
        if value.keys() >= set(names):
            vectors.append([value[name] for name in names])
    return np.array(vectors, bool).reshape(len(vectors), len(names))


def optima_key(instances: Sequence[Instance]) -> str:
    return digest(*(i.key.encode() + np.packbits(binaries_of(i)).tobytes() for i in instances))


def gather(instances: Sequence[Instance]) -> History:
    if not instances:
        raise InputError("there is no answer to learn from; raise the time limit")
    family = FamilyCheck()

    def answer(instance: Instance) -> tuple[Mip, Observation, Day]:
        mip, binaries, best = (
            instance.load(),
            binaries_of(instance),
            cast(Optimum, instance.optimum),
        )
        if not (is_made := isinstance(instance.source, Mixed)):  # Those come in no order of time.
            family.admit(mip, instance.origin)
        values = np.full(int(mip.integer.sum()), np.nan)
        values[mip.binary[mip.integer]] = binaries
        values = values if best.values is None else best.values
        day = Day(mip.key, best.objective, best.gap_percent, is_made, instance.name)
        return mip, Observation(values, best.shares, best.relaxed, best.prices), day

    return NO_DAYS.append(map(answer, instances), instances[-1].load())


def binaries_of(instance: Instance) -> np.ndarray:
    if instance.optimum is None or instance.optimum.binaries is None:
        raise ValueError(f"{instance.origin} has no optimum")
    return instance.optimum.binaries
