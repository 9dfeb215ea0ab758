"""The released path of `pipeline.findings`."""

from typing import Any

from ae4bv_bench.pipeline import findings as current
from ae4bv_bench.pipeline.scenario import Scenario


class Stages(current.Stages):
    def __init__(self, scenario: Scenario, *results: Any, **named: Any) -> None:
        super().__init__(scenario.site, *results, **named)
        self.scenario = scenario


def scenario_findings(stages: Stages) -> dict[str, Any]:
    return current.scenario_findings(stages.scenario, stages)
