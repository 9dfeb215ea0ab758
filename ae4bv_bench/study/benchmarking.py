"""The released path of `stages.benchmark`."""

from ae4bv_bench.experiment.settings import Experiment, MethodEntry, SolverEntry
from ae4bv_bench.pipeline.scenario import Scenario
from ae4bv_bench.stages import benchmark as stage
from ae4bv_bench.stages.benchmark import Timed as Timed
from ae4bv_bench.stages.select import Selected


def benchmark(scenario: Scenario, selected: Selected) -> list[Timed]:
    return scenario.benchmark(selected)


def entries_at(experiment: Experiment, solver: SolverEntry, index: int) -> list[MethodEntry]:
    return stage.entries_at(experiment.methods, solver, index)
