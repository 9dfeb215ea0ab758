"""What `series` leaves beside its solutions: a table, a report and MLflow runs."""

from typing import Any

from ae4bv_bench.cluster.settings import PoolSettings
from ae4bv_bench.families.instances import Optimum
from ae4bv_bench.learning.sharing import NO_HELP
from ae4bv_bench.mip.files import natural_order
from ae4bv_bench.online import Series
from ae4bv_bench.pipeline.findings import Stages, learning_findings
from ae4bv_bench.pipeline.provenance import study_of
from ae4bv_bench.pipeline.publishing import publish, write_results
from ae4bv_bench.pipeline.series_records import Record, timed_solves
from ae4bv_bench.results.table import Results, Solve, instance_rows
from ae4bv_bench.solvers.base import Status
from ae4bv_bench.stages.select import given_model
from ae4bv_bench.stages.site import Site
from ae4bv_bench.stages.solving import Solving
from ae4bv_bench.tracking.store import Store
from ae4bv_bench.tracking.workdir import Workdir

_LABEL = "series"


def publish_series(name: str, workdir: Workdir, store: Store, series: Series) -> None:
    records = sorted(store.all("series").values(), key=lambda r: natural_order(r["instance"]))
    if not records:
        return
    rows = [row for record in records for row in _rows(record)]
    site = Site(workdir, Solving(store, PoolSettings()), _LABEL)
    selected = given_model(site, series.path) if series.model else None
    for path in workdir.model("any").parent.glob("*.ae4bv"):  # Earlier days' are in MLflow.
        if selected and path != selected.path and store.has("series model", path.stem):
            path.unlink()
    if selected:
        store.put("series model", selected.key, True)
    settings = {"selection": {"gap_budget_percent": 0.01}}
    scenario = learning_findings(Stages(site), selected, None)
    scenario |= {"spent_seconds": sum(r["learning_seconds"] for r in records), "given_optima": 0}
    scenario["no_help"] = [note for note in records[-1]["notes"] if note.startswith(NO_HELP)]
    findings = {
        "name": name or _LABEL,
        "kind": "series",
        "study": study_of(store, settings, [], 0),
        "experiment": settings,
        "scenarios": [scenario],
    }
    results = Results.of(rows, findings)
    write_results(workdir, results)
    publish(workdir, results, finished=True)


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
