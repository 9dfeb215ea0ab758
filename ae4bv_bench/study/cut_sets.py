"""The released path of `pipeline.cut_sets`."""

from collections.abc import Iterator
from typing import Any

from ae4bv_bench.arrays import Flags
from ae4bv_bench.pipeline import cut_sets as current
from ae4bv_bench.pipeline.scenario import Scenario
from ae4bv_bench.stages.select import Selected


def cut_sets(scenario: Scenario, selected: Selected, held_out: Flags) -> Iterator[dict[str, Any]]:
    example, methods = (
        (scenario.splits.test or scenario.splits.train)[0],
        scenario.experiment.methods,
    )
    return current.cut_sets(scenario.workdir, selected, methods, example, held_out)
