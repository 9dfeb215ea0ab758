"""The days of a series and its model, as `Results`."""

from collections import Counter
from pathlib import Path
from typing import Any

from ae4bv_bench.daily.series_records import Record, timed_solves
from ae4bv_bench.families.instances import Optimum
from ae4bv_bench.learner import Learner
from ae4bv_bench.mip.files import natural_order
from ae4bv_bench.report.findings import learning_findings
from ae4bv_bench.report.provenance import study_of
from ae4bv_bench.report.publisher import page_of, publish
from ae4bv_bench.report.results import Results, Solve, instance_rows
from ae4bv_bench.runtime.settings import PoolSettings
from ae4bv_bench.runtime.solving import Solving
from ae4bv_bench.runtime.store import Store
from ae4bv_bench.runtime.workdir import Workdir
from ae4bv_bench.runtime.workspace import Workspace
from ae4bv_bench.search.time_share import NO_HELP
from ae4bv_bench.solvers.base import Status
from ae4bv_bench.training.select import given_model
from ae4bv_bench.training.train import Stages

_LABEL = "series"


def publish_series(name: str, workdir: Workdir, store: Store, series: Learner) -> None:
    records = sorted(store.all("series").values(), key=lambda r: natural_order(r["instance"]))
    if not records:
        return
    workspace = Workspace(workdir, Solving(store, PoolSettings()), _LABEL)
    selected = given_model(workspace, series.path) if series.model else None
    for path in workdir.model("any").parent.glob("*.ae4bv"):  # Earlier days' are in MLflow.
        if selected and path != selected.path and store.has("series model", path.stem):
            path.unlink()
    if selected:
        store.put("series model", selected.key, True)
    publish(workdir, _results(name, Stages(workspace, final=selected), records))


def series_page(name: str, scratch: Path, records: list[Record]) -> str:
    """Live models often have one name for all days, which are then told apart by a number."""
    uses = Counter(record["instance"] for record in records)
    named = [
        own | {"instance": f"{own['instance']} #{number}"} if uses[own["instance"]] > 1 else own
        for number, own in enumerate(records, 1)
    ]
    with (workdir := Workdir(scratch)).locked() as store:
        workspace = Workspace(workdir, Solving(store, PoolSettings()), _LABEL)
        return page_of([_results(name, Stages(workspace), named)]).html()


def _results(name: str, stages: Stages, records: list[Record]) -> Results:
    settings = {"selection": {"gap_budget_percent": 0.01}}
    scenario = learning_findings(stages, None)
    scenario |= {"spent_seconds": sum(r["learning_seconds"] for r in records), "given_optima": 0}
    scenario["no_help"] = [note for note in records[-1]["notes"] if note.startswith(NO_HELP)]
    findings = {
        "name": name or _LABEL,
        "kind": "series",
        "study": study_of(stages.workspace.store, settings, [], 0),
        "experiment": settings,
        "scenarios": [scenario],
    }
    return Results.of([row for record in records for row in _rows(record)], findings)


def _rows(day: Record) -> list[dict[str, Any]]:
    shared = {"maximize": day["maximize"], "history": day["history"], "node": "here"}
    timed = [(label, own | shared) for label, own in timed_solves(day).items()]
    timed[0][1]["learning_seconds"] = day["learning_seconds"]
    limit = timed[0][1]["time_limit"]
    solves = [Solve(label, own, {}, limit, day["threads"]) for label, own in timed]
    # A later solve of a compared day may have done better, or proved it.
    is_known = len(solves) > 1 and day["objective"] is not None
    best = Optimum(day["objective"], None, day["status"] == Status.OPTIMAL) if is_known else None
    return instance_rows(_LABEL, day["instance"], best, solves)
