"""Score a suite's stored solves against the references."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.bench.suite.chain import ENTRIES, SERIES
from ae4bv_bench.bench.suite.references import References
from ae4bv_bench.bench.suite.settings import Suite
from ae4bv_bench.mip.check import gap_percent
from ae4bv_bench.mip.trajectory import best_within, primal_integral, seconds_to_reach
from ae4bv_bench.report.results import Solve, solve_row
from ae4bv_bench.runtime.store import Store
from ae4bv_bench.runtime.tasks import Record
from ae4bv_bench.solvers.base import Status

# An answer that a method hands over as it stops still counts, up to this share of the limit late.
GRACE = 0.05
NO_ANSWER_GAP = 100.0


@dataclass(frozen=True)
class MethodRun:
    """One method's finished run of one series."""

    series: str
    method: str
    options: dict[str, Any]
    # The warm-up days come first.
    records: list[Record]
    keys: list[str]
    # The core `seconds` of its offline work, and the findings of its `predictor`.
    offline: dict[str, Any] | None = None


def finished_entries(suite: Suite, store: Store) -> list[MethodRun]:
    """Those of earlier launches too, where the terms and the series' instances are the same."""
    entries = []
    for entry in store.all(ENTRIES).values():
        current = store.get(SERIES, digest(suite.terms, entry["series"]))
        if entry["terms"] == suite.terms and current["key"] == entry["days"]:
            records = [store.get("solve", key) for key in entry["solves"]]
            if all(records):
                about = (entry["series"], entry["method"], entry["options"])
                entries.append(MethodRun(*about, records, entry["solves"], entry.get("offline")))
    order = {name: at for at, name in enumerate(suite.series)}
    return sorted(entries, key=lambda entry: order.get(entry.series, len(order)))


def scored_rows(
    suite: Suite, entries: list[MethodRun], references: References
) -> Iterator[dict[str, Any]]:
    by_instance: dict[tuple[str, str], list[tuple[MethodRun, Record]]] = defaultdict(list)
    for entry in entries:
        for record in entry.records[-suite.instances.test :]:
            by_instance[entry.series, record["instance"]].append((entry, record))
    limits = suite.limits
    for (series, instance), solves in by_instance.items():
        about = _reference(series, instance, [record for _, record in solves], references)
        for entry, record in solves:
            row = solve_row(
                Solve(entry.method, record, entry.options, limits.time_limit, limits.threads)
            )
            row |= about | {"series": series, "perturbation": series}
            if not record.get("not_run"):
                row |= _scores(record, about["reference"], limits.time_limit)
            yield row


def _reference(
    series: str, instance: str, records: list[Record], references: References
) -> dict[str, Any]:
    """Without a stored one, the best answer of the run stands in."""
    problem = next((record["problem"] for record in records if "problem" in record), None)
    best: float | None
    if stored := references.find(series, instance, problem):
        best, proved = stored.objective, stored.proved
    else:
        best = best_objective(records)
        proved = any(record["status"] == Status.OPTIMAL for record in records)
    return {"reference": best, "reference_proved": proved, "reference_stored": bool(stored)}


def best_objective(records: Sequence[Record]) -> float | None:
    answered = [record for record in records if record["objective"] is not None]
    choose = max if answered and answered[0]["maximize"] else min
    return choose((record["objective"] for record in answered), default=None)


def gap_at(limit: float, record: Record, reference: float | None) -> float:
    """The primal gap that counts for a solve with this time limit."""
    return (
        NO_ANSWER_GAP if reference is None else gap_within(record, reference, (1 + GRACE) * limit)
    )


def gap_within(record: Record, reference: float, seconds: float) -> float:
    if (best := best_within(record["course"], seconds)) is None:
        return NO_ANSWER_GAP
    return min(gap_percent(best, reference, record["maximize"]), NO_ANSWER_GAP)


def _scores(record: Record, reference: float | None, limit: float) -> dict[str, Any]:
    course = [point for point in record["course"] if point[0] <= (1 + GRACE) * limit]
    best = best_within(course, (1 + GRACE) * limit)
    if best is None or reference is None:
        gaps = dict.fromkeys(("gap_at_limit_percent", "signed_gap_percent"), NO_ANSWER_GAP)
        return gaps | {"integral_at_limit": limit}
    maximize = record["maximize"]
    loss = gap_at(limit, record, reference)
    gain = gap_percent(best, reference, not maximize)
    return {
        "gap_percent": gap_percent(record["objective"], reference, maximize),
        "gap_at_limit_percent": loss,
        "signed_gap_percent": loss - gain,
        "integral_at_limit": primal_integral(course, reference, maximize, limit),
        "seconds_to_1_percent": seconds_to_reach(course, reference, maximize, 1.0),
        "seconds_to_0_1_percent": seconds_to_reach(course, reference, maximize, 0.1),
    }
