"""The released path of `results.table`."""

from collections.abc import Sequence
from typing import Any

from ae4bv_bench.pipeline.scenario import Scenario
from ae4bv_bench.results.table import FORMAT as FORMAT
from ae4bv_bench.results.table import SCHEMA as SCHEMA
from ae4bv_bench.results.table import Results as Results
from ae4bv_bench.results.table import read_results as read_results
from ae4bv_bench.results.table import timed_rows
from ae4bv_bench.stages.benchmark import Timed


def result_rows(scenario: Scenario, planned: Sequence[Timed]) -> list[dict[str, Any]]:
    return timed_rows(scenario.site, planned)
