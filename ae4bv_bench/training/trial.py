"""A trial of Ray Tune: prepare a candidate, then measure it on more and more held-out instances."""

import json
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from math import ceil, isfinite
from statistics import fmean
from typing import Any, Generic, TypeVar

from ae4bv_bench.families.instances import Instance
from ae4bv_bench.history.model import Model
from ae4bv_bench.methods.base import Method
from ae4bv_bench.runtime.search_plan import Config, Report
from ae4bv_bench.runtime.tasks import SolveTask
from ae4bv_bench.runtime.workspace import Conditions
from ae4bv_bench.training.outcome import Outcome, outcome_of

Prepared = TypeVar("Prepared")
# For each setting: a pair is a range, and a list has the choices.
Ranges = Mapping[str, tuple[float, float] | list[Any]]


# A range whose ends differ by this factor is searched on a logarithmic scale.
_WIDE = 4
_MOST_CURVE_POINTS = 200


@dataclass(frozen=True, eq=False)
class Trial(ABC, Generic[Prepared]):
    """It reports at each rung, a number of instances, where Ray Tune may stop it."""

    rungs: list[int]

    @abstractmethod
    def space(self) -> dict[str, Any]:
        """Optuna's distributions."""

    def first(self) -> list[Config]:
        """What is tried before anything that Optuna proposes."""
        return []

    @abstractmethod
    def prepared(self, config: Config) -> Prepared: ...

    @abstractmethod
    def measured(self, prepared: Prepared, rung: int) -> Report:
        """The `score`, of which less is better, and any other figures."""

    def __call__(self, config: Config) -> Iterator[Report]:
        prepared = self.prepared(config)
        for rung in self.rungs:
            yield self.measured(prepared, rung) | {"instances": rung}


@dataclass
class Solves:
    """A method with its model, and its outcomes so far."""

    model: Model
    method: Method
    training_seconds: float = 0.0
    # Sent back with the last result, so that trials need no shared file system.
    network: str = ""
    curves: Report = field(default_factory=dict)
    outcomes: list[Outcome] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class SolvingTrial(Trial[Solves]):
    """It solves in its own process, one instance at a time."""

    validation: list[Instance]
    conditions: Conditions

    @abstractmethod
    def scored(self, outcomes: list[Outcome]) -> Report: ...

    def time_limit(self, index: int) -> float:
        return self.conditions.limits.time_limit

    def measured(self, prepared: Solves, rung: int) -> Report:
        outcomes = prepared.outcomes
        for index in range(len(outcomes), rung):
            instance = self.validation[index]
            limits = replace(self.conditions.limits, time_limit=self.time_limit(index))
            task = SolveTask("", instance, prepared.method, limits)
            record = task.perform(instance.load(), prepared.model, self.conditions.solver)
            outcomes.append(outcome_of(record, instance))
        seconds = sum(outcome.seconds for outcome in outcomes)
        return (
            self.scored(outcomes)
            | prepared.curves
            | {
                "mean_seconds": seconds / rung,
                "mean_gap_percent": fmean(outcome.gap_percent for outcome in outcomes),
                "cut_off": sum(outcome.timed_out for outcome in outcomes),
                "spent_seconds": prepared.training_seconds + seconds,
                "network": prepared.network if rung == self.rungs[-1] else "",
            }
        )


def curves_report(training: Mapping[int, float], validation: Mapping[int, float]) -> Report:
    """The losses by epoch. They travel as text, as Ray Tune would take a mapping apart."""

    def points(curve: Mapping[int, float]) -> list[tuple[int, float]]:
        kept = list(curve.items())[:: -ceil(len(curve) / _MOST_CURVE_POINTS)][::-1]
        return [(step, float(f"{loss:.5g}")) for step, loss in kept if isfinite(loss)]

    curves = {"training_loss": training, "validation_loss": validation}
    return {"curves": json.dumps({name: points(own) for name, own in curves.items() if own})}


def distributions(ranges: Ranges, logarithmic: Collection[str] | None = None) -> dict[str, Any]:
    """By default, the wide ranges are searched on a logarithmic scale."""
    from optuna.distributions import CategoricalDistribution, FloatDistribution, IntDistribution

    def distribution(name: str, given: Any) -> Any:
        if isinstance(given, list):
            return CategoricalDistribution(given)
        low, high = given
        is_whole = isinstance(low, int) and isinstance(high, int)
        is_log = 0 < _WIDE * low <= high if logarithmic is None else name in logarithmic
        return (IntDistribution if is_whole else FloatDistribution)(low, high, log=is_log)

    return {name: distribution(name, given) for name, given in ranges.items()}


def if_inside(config: Config, ranges: Ranges) -> list[Config]:
    is_inside = all(
        config[name] in given if isinstance(given, list) else given[0] <= config[name] <= given[1]
        for name, given in ranges.items()
    )
    return [config] * is_inside
