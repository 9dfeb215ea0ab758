"""The released path of `stages.tune`."""

from ae4bv_bench.pipeline.scenario import Scenario
from ae4bv_bench.stages.collect import Collected
from ae4bv_bench.stages.tune import Tuned as Tuned


def tune(scenario: Scenario, collected: Collected) -> Tuned | None:
    return scenario.tune(collected)
