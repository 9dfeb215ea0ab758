"""What `fit` leaves beside the model: its validation timings, a report and MLflow runs."""

from collections import defaultdict
from typing import Any

from ae4bv_bench.atomic import write_if_changed
from ae4bv_bench.pipeline.findings import Stages, learning_findings
from ae4bv_bench.pipeline.provenance import study_of
from ae4bv_bench.pipeline.publishing import publish, write_results
from ae4bv_bench.results.table import Results, Solve, instance_rows
from ae4bv_bench.stages.select import Selected
from ae4bv_bench.stages.site import Terms


def publish_fit(
    name: str, settings: dict[str, Any], stages: Stages, final: Selected, terms: Terms
) -> None:
    site, collected = stages.site, stages.collected
    by_instance: dict[int, list[Solve]] = defaultdict(list)
    timed = site.store.get("validation", stages.selected.key) if stages.selected else None
    for solve in timed or []:
        record = site.store.get("solve", solve["key"])
        by_instance[solve["index"]].append(
            Solve(
                solve["label"], record, solve["options"], solve["time_limit"], terms.limits.threads
            )
        )
    held_out = collected.validation if collected else []
    rows = [
        row
        for index, solves in sorted(by_instance.items())
        for row in instance_rows(site.label, held_out[index].name, held_out[index].optimum, solves)
    ]
    example = (held_out or collected.train)[-1] if collected else None
    findings = {
        "name": name,
        "kind": "fit",
        "study": study_of(site.store, settings, [final.key], site.seed),
        "experiment": settings,
        "scenarios": [learning_findings(stages, final, example)],
    }
    results = Results.of(rows, findings)
    write_if_changed(site.workdir.best_model, final.path.read_bytes())
    write_results(site.workdir, results)
    publish(site.workdir, results, finished=True)
