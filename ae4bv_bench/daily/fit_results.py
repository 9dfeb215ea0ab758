"""The timings by which `fit` validated its model, and its other findings."""

from collections import defaultdict
from typing import Any, cast

from ae4bv_bench.report.findings import learning_findings
from ae4bv_bench.report.provenance import study_of
from ae4bv_bench.report.results import Results, Solve, instance_rows
from ae4bv_bench.runtime.workspace import Conditions
from ae4bv_bench.training.select import Selected
from ae4bv_bench.training.train import Stages


def fit_results(
    name: str, settings: dict[str, Any], stages: Stages, conditions: Conditions
) -> Results:
    workspace, collected = stages.workspace, stages.collected
    by_instance: dict[int, list[Solve]] = defaultdict(list)
    timed = workspace.store.get("validation", stages.selected.key) if stages.selected else None
    for solve in timed or []:
        record = workspace.store.get("solve", solve["key"])
        by_instance[solve["index"]].append(
            Solve(
                solve["label"],
                record,
                solve["options"],
                solve["time_limit"],
                conditions.limits.threads,
            )
        )
    held_out = collected.validation if collected else []
    rows = [
        row
        for index, solves in sorted(by_instance.items())
        for row in instance_rows(
            workspace.label, held_out[index].name, held_out[index].optimum, solves
        )
    ]
    example = (held_out or collected.train)[-1] if collected and collected.train else None
    findings = {
        "name": name,
        "kind": "fit",
        "study": study_of(
            workspace.store, settings, [cast(Selected, stages.final).key], workspace.seed
        ),
        "experiment": settings,
        "scenarios": [learning_findings(stages, example)],
    }
    return Results.of(rows, findings)
