"""The released path of `stages.select`."""

from pathlib import Path

from ae4bv_bench.pipeline.scenario import Scenario
from ae4bv_bench.stages import select as stage
from ae4bv_bench.stages.collect import Collected
from ae4bv_bench.stages.select import Selected as Selected
from ae4bv_bench.stages.train import Trained
from ae4bv_bench.stages.tune import Tuned


def given_model(scenario: Scenario, path: Path) -> Selected:
    return stage.given_model(scenario.site, path)


def select(
    scenario: Scenario, collected: Collected, trained: list[Trained], tuned: Tuned | None
) -> Selected:
    return scenario.select(collected, trained, tuned)
