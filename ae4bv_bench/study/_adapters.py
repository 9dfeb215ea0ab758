"""Released functions and classes whose successors take other arguments."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ae4bv_bench.arrays import Flags
from ae4bv_bench.cluster.settings import PoolSettings
from ae4bv_bench.experiment.settings import Experiment, MethodEntry, SolverEntry
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.learning.history import HistoryCollector
from ae4bv_bench.pipeline import cut_sets as current_cut_sets
from ae4bv_bench.pipeline import findings
from ae4bv_bench.pipeline.own_files import read_instances
from ae4bv_bench.pipeline.scenario import Scenario
from ae4bv_bench.results.table import timed_rows
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.stages import benchmark as benchmark_stage
from ae4bv_bench.stages import select as select_stage
from ae4bv_bench.stages.benchmark import Timed
from ae4bv_bench.stages.collect import (
    Collected,
    binaries_of,
    is_proved,
    solve_missing,
)
from ae4bv_bench.stages.select import Selected
from ae4bv_bench.stages.solving import Solving
from ae4bv_bench.stages.train import Trained
from ae4bv_bench.stages.tune import Tuned
from ae4bv_bench.tracking.workdir import Workdir


def benchmark(scenario: Scenario, selected: Selected) -> list[Timed]:
    return scenario.benchmark(selected)


def entries_at(experiment: Experiment, solver: SolverEntry, index: int) -> list[MethodEntry]:
    return benchmark_stage.entries_at(experiment.methods, solver, index)


def collect(scenario: Scenario) -> Collected:
    return scenario.collect()


def cut_sets(scenario: Scenario, selected: Selected, held_out: Flags) -> Iterator[dict[str, Any]]:
    example, methods = (
        (scenario.splits.test or scenario.splits.train)[0],
        scenario.experiment.methods,
    )
    return current_cut_sets.cut_sets(scenario.workdir, selected, methods, example, held_out)


class Stages(findings.Stages):
    def __init__(self, scenario: Scenario, *results: Any, **named: Any) -> None:
        super().__init__(scenario.site, *results, **named)
        self.scenario = scenario


def scenario_findings(stages: Stages) -> dict[str, Any]:
    return findings.scenario_findings(stages.scenario, stages)


@dataclass
class OwnFiles:
    """`solved` lists the instances in the collector's order, which is shuffled."""

    collector: HistoryCollector = field(default_factory=HistoryCollector)
    solved: list[Instance] = field(default_factory=list)
    unsolved: list[Instance] = field(default_factory=list)

    def read(self, instances: Path, solutions: Path | None, seed: int) -> None:
        found = read_instances(instances, solutions)
        self._sort([found[at] for at in np.random.default_rng(seed).permutation(len(found))])

    def solve_rest(
        self, workdir: Workdir, solver: str, limits: Limits, address: str | None
    ) -> None:
        with workdir.locked() as store, closing(Solving(store, PoolSettings(), address)) as solving:
            tried, _ = solve_missing(solving, "solve", self.unsolved, solver, limits)
        self.unsolved = []
        self._sort(tried)

    def _sort(self, instances: list[Instance]) -> None:
        for instance in instances:
            if is_proved(instance):
                self.collector.add(instance.load(), binaries_of(instance), instance.origin)
            (self.solved if is_proved(instance) else self.unsolved).append(instance)


def result_rows(scenario: Scenario, planned: Sequence[Timed]) -> list[dict[str, Any]]:
    return timed_rows(scenario.site, planned)


def given_model(scenario: Scenario, path: Path) -> Selected:
    return select_stage.given_model(scenario.site, path)


def select(
    scenario: Scenario, collected: Collected, trained: list[Trained], tuned: Tuned | None
) -> Selected:
    return scenario.select(collected, trained, tuned)


def train(scenario: Scenario, collected: Collected) -> list[Trained]:
    return scenario.train(collected)


def tune(scenario: Scenario, collected: Collected) -> Tuned | None:
    return scenario.tune(collected)
