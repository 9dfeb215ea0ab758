"""The released path of `stages.collect`."""

from ae4bv_bench.pipeline.scenario import Scenario
from ae4bv_bench.stages.collect import Collected as Collected
from ae4bv_bench.stages.collect import binaries_of as binaries_of
from ae4bv_bench.stages.collect import gather as gather
from ae4bv_bench.stages.collect import has_optimum as has_optimum
from ae4bv_bench.stages.collect import optima_key as optima_key
from ae4bv_bench.stages.collect import solve_missing as solve_missing


def collect(scenario: Scenario) -> Collected:
    return scenario.collect()
