"""The released path of `stages.train`."""

from ae4bv_bench.pipeline.scenario import Scenario
from ae4bv_bench.pipeline.scenario import planned_networks as planned_networks
from ae4bv_bench.stages.collect import Collected
from ae4bv_bench.stages.train import Trained as Trained


def train(scenario: Scenario, collected: Collected) -> list[Trained]:
    return scenario.train(collected)
