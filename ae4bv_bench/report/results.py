"""The table of timed solves, `results.parquet`."""

import io
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from ae4bv_bench.errors import InputError
from ae4bv_bench.families.instances import Optimum
from ae4bv_bench.mip.check import gap_percent
from ae4bv_bench.mip.trajectory import best_within, primal_integral, seconds_to_reach
from ae4bv_bench.report.summary import on_same_days, summarise
from ae4bv_bench.runtime.tasks import Record
from ae4bv_bench.solvers.base import Size, Status

FORMAT = 1
_SIZE_COLUMNS = [f"{prefix}{name}" for prefix in ("", "presolved_") for name in Size._fields]
_COLUMNS = {
    pa.string(): [
        "instance", "solver", "method", "status", "perturbation", "options", "route", "node",
        "processor", "notes", "params", "series", "not_run", "commit", "stop_reason",
    ],
    pa.float64(): [
        "objective", "seconds", "gap_percent", "bound", "reference", "time_limit",
        "overhead_seconds", "primal_integral", "plain_seconds_to_match", "seconds_to_answer",
        "gap_at_limit_percent", "integral_at_limit", "learning_seconds",
        "seconds_to_1_percent", "seconds_to_0_1_percent", "signed_gap_percent",
        "saved_seconds", "forgone_percent",
    ],
    pa.bool_(): [
        "reference_proved", "fallback", "outside_history", "plain_matched", "reference_stored",
    ],
    pa.int64(): ["threads", "history", "changes", "nodes", "cuts_applied", *_SIZE_COLUMNS],
    pa.list_(pa.float64()): ["course_seconds", "course_primal", "course_dual"],
}  # fmt: skip
SCHEMA = pa.schema([(name, kind) for kind, names in _COLUMNS.items() for name in names])


_AGAINST_REFERENCE = (
    "reference", "gap_percent", "primal_integral", "gap_at_limit_percent", "integral_at_limit",
)  # fmt: skip


class Solve(NamedTuple):
    label: str
    record: Record
    options: dict[str, Any]
    time_limit: float | None
    threads: int


def instance_rows(
    label: str, name: str, given: Optimum | None, solves: Sequence[Solve]
) -> list[dict[str, Any]]:
    """All solves of one instance. The shortest of their limits is where they are compared."""
    reference = _reference(given, [solve.record for solve in solves])
    plain = {solve.record["solver"]: solve.record for solve in solves if solve.label == "plain"}
    horizon = min(solve.time_limit or solve.record["seconds"] for solve in solves)
    # An answer is no yardstick for itself, unless it is proved.
    has_yardstick = len(solves) > 1 or given or reference["reference_proved"]
    return [
        solve_row(solve)
        | reference
        | {"instance": name, "perturbation": label}
        | _losses(solve.record, reference["reference"], plain.get(solve.record["solver"]))
        | _at_limit(solve, reference["reference"], horizon)
        | ({} if has_yardstick else dict.fromkeys(_AGAINST_REFERENCE))
        for solve in solves
    ]


@dataclass(frozen=True, eq=False)
class Results:
    """`solves` has a row per timed solve. `findings` holds all else that a run found."""

    solves: pd.DataFrame
    findings: dict[str, Any]

    @cached_property
    def summary(self) -> pd.DataFrame:
        return summarise(self.solves, self.compared, self.findings)

    @cached_property
    def compared(self) -> pd.DataFrame:
        """The solves by which methods are set side by side."""
        return on_same_days(self.solves) if self.findings.get("kind") == "series" else self.solves

    @property
    def is_suite(self) -> bool:
        return self.findings.get("kind") == "suite"

    @property
    def failures(self) -> int:
        return int((self.solves.status == Status.FAILED).sum())

    @classmethod
    def of(cls, rows: Iterable[dict[str, Any]], findings: dict[str, Any]) -> "Results":
        """A few rows at a time, as dictionaries take many times the table's memory."""
        remaining = iter(rows)
        chunks = iter(lambda: list(islice(remaining, 1000)), [])
        batches = (pa.RecordBatch.from_pylist(chunk, SCHEMA) for chunk in chunks)
        return cls(pa.Table.from_batches(batches, SCHEMA).to_pandas(), findings)

    def parquet(self) -> bytes:
        """The findings ride in the metadata, so that the two are never of different runs."""
        metadata = {"ae4bv.format": str(FORMAT), "ae4bv.findings": json.dumps(self.findings)}
        table = pa.Table.from_pandas(self.solves, SCHEMA, preserve_index=False)
        buffer = io.BytesIO()
        pq.write_table(table.replace_schema_metadata(metadata), buffer)
        return buffer.getvalue()


def read_results(path: Path) -> Results:
    if not path.is_file():
        raise InputError(f"{path}: does not exist; finish the run with `ae4bv run`")
    try:
        table = pq.ParquetFile(path).read()
        version = int(table.schema.metadata[b"ae4bv.format"])
        findings = json.loads(table.schema.metadata[b"ae4bv.findings"])
    except (OSError, pa.ArrowException, KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path}: is damaged or not an ae4bv result table ({error})") from None
    if version > FORMAT:
        raise InputError(f"{path}: has format {version}, from a newer release; upgrade ae4bv-bench")
    rows = (row for batch in table.to_batches(1000) for row in batch.to_pylist())
    return Results.of(rows, findings)  # Which adds the columns of later releases.


def _reference(given: Optimum | None, records: list[Record]) -> dict[str, Any]:
    """The best objective known for the instance, from any solver, method or given optimum."""
    answered = [record for record in records if record["objective"] is not None]
    values = [record["objective"] for record in answered]
    values += [given.objective] if given else []
    best = max if answered and answered[0]["maximize"] else min
    proved = bool(given and given.proved) or any(r["status"] == Status.OPTIMAL for r in records)
    return {"reference": best(values, default=None), "reference_proved": proved}


def solve_row(solve: Solve) -> dict[str, Any]:
    record = solve.record
    row = record | (record["size"] or dict.fromkeys(Size._fields))
    row |= {f"presolved_{name}": value for name, value in (record["presolved"] or {}).items()}
    for at, name in enumerate(("course_seconds", "course_primal", "course_dual")):
        row[name] = [point[at] for point in record["course"]]
    return row | {
        "method": solve.label,
        "options": json.dumps(solve.options, default=str),
        "params": json.dumps(record.get("params", {}), default=str),
        "route": " > ".join(record["route"]),
        "notes": " ".join(record["notes"]),
        "time_limit": solve.time_limit,
        "threads": solve.threads,
    }


def _losses(record: Record, reference: float | None, plain: Record | None) -> dict[str, Any]:
    if record["objective"] is None or reference is None:
        return {}
    objective, maximize = record["objective"], record["maximize"]
    matched = plain and seconds_to_reach(plain["course"], objective, maximize)
    return {
        "gap_percent": gap_percent(objective, reference, maximize),
        "primal_integral": primal_integral(record["course"], reference, maximize),
        "seconds_to_answer": seconds_to_reach(record["course"], objective, maximize),
        "plain_seconds_to_match": plain and (matched or plain["seconds"]),
        "plain_matched": plain and bool(matched),
    }


def _at_limit(solve: Solve, reference: float | None, horizon: float) -> dict[str, Any]:
    """No answer counts as a gap of 100%."""
    record = solve.record
    best = best_within(record["course"], horizon)
    if solve.time_limit is None or solve.time_limit <= horizon:  # It may end a moment late.
        best = record["objective"]
    if best is None or reference is None:
        return {"gap_at_limit_percent": 100.0, "integral_at_limit": horizon}
    return {
        "gap_at_limit_percent": min(gap_percent(best, reference, record["maximize"]), 100.0),
        "integral_at_limit": primal_integral(
            record["course"], reference, record["maximize"], horizon
        ),
    }
