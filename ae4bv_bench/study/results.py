"""The table of timed solves, `results.parquet`."""

import io
import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from ae4bv_bench.cluster.tasks import Record
from ae4bv_bench.errors import InputError
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.mip.check import gap_percent
from ae4bv_bench.solvers.base import Size, Status
from ae4bv_bench.study.benchmarking import Timed
from ae4bv_bench.study.scenario import Scenario
from ae4bv_bench.study.statistics import primal_integral, seconds_to_reach
from ae4bv_bench.study.summary import summarise

FORMAT = 1
_SIZE_COLUMNS = [f"{prefix}{name}" for prefix in ("", "presolved_") for name in Size._fields]
_COLUMNS = {
    pa.string(): [
        "instance", "solver", "method", "status", "perturbation", "options", "route", "node",
        "processor", "notes",
    ],
    pa.float64(): [
        "objective", "seconds", "gap_percent", "bound", "reference", "time_limit",
        "overhead_seconds", "primal_integral", "plain_seconds_to_match",
    ],
    pa.bool_(): ["reference_proved", "fallback", "outside_history"],
    pa.int64(): ["threads", "nodes", "cuts_applied", *_SIZE_COLUMNS],
    pa.list_(pa.float64()): ["course_seconds", "course_primal", "course_dual"],
}  # fmt: skip
SCHEMA = pa.schema([(name, kind) for kind, names in _COLUMNS.items() for name in names])


def result_rows(scenario: Scenario, planned: Sequence[Timed]) -> list[dict[str, Any]]:
    by_instance: dict[Instance, list[Timed]] = defaultdict(list)
    for timed in planned:
        by_instance[timed.task.instance].append(timed)
    rows = []
    for instance, group in by_instance.items():
        solves = [(timed, scenario.solving.store.get("solve", timed.task.key)) for timed in group]
        reference = _reference(instance, [record for _, record in solves])
        plain = {timed.solver: record for timed, record in solves if timed.label == "plain"}
        for timed, record in solves:
            row = _row(timed, record) | reference | {"perturbation": scenario.label}
            rows.append(row | _losses(record, reference["reference"], plain.get(timed.solver)))
    return rows


@dataclass(frozen=True, eq=False)
class Results:
    """`solves` has a row per timed solve. `findings` holds all else that a run found."""

    solves: pd.DataFrame
    findings: dict[str, Any]

    @cached_property
    def summary(self) -> pd.DataFrame:
        return summarise(self.solves, self.findings)

    @property
    def failures(self) -> int:
        return int((self.solves.status == Status.FAILED).sum())

    @classmethod
    def of(cls, rows: Sequence[dict[str, Any]], findings: dict[str, Any]) -> "Results":
        return cls(pa.Table.from_pylist(rows, SCHEMA).to_pandas(), findings)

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
    return Results(table.to_pandas(), findings)


def _reference(instance: Instance, records: list[Record]) -> dict[str, Any]:
    """The best objective known for the instance, from any solver, method or given optimum."""
    answered = [record for record in records if record["objective"] is not None]
    values = [record["objective"] for record in answered]
    values += [instance.optimum.objective] if instance.optimum else []
    best = max if answered and answered[0]["maximize"] else min
    proved = bool(instance.optimum) or any(r["status"] == Status.OPTIMAL for r in records)
    return {"reference": best(values, default=None), "reference_proved": proved}


def _row(timed: Timed, record: Record) -> dict[str, Any]:
    method: Any = timed.task.method
    row = record | (record["size"] or dict.fromkeys(Size._fields))
    row |= {f"presolved_{name}": value for name, value in (record["presolved"] or {}).items()}
    for at, name in enumerate(("course_seconds", "course_primal", "course_dual")):
        row[name] = [point[at] for point in record["course"]]
    return row | {
        "instance": timed.task.instance.name,
        "method": timed.label,
        "options": json.dumps(asdict(method), default=str),
        "route": " > ".join(record["route"]),
        "notes": " ".join(record["notes"]),
        "time_limit": timed.task.limits.time_limit,
        "threads": timed.task.limits.threads,
    }


def _losses(record: Record, reference: float | None, plain: Record | None) -> dict[str, Any]:
    if record["objective"] is None or reference is None:
        return {}
    objective, maximize = record["objective"], record["maximize"]
    return {
        "gap_percent": gap_percent(objective, reference, maximize),
        "primal_integral": primal_integral(record["course"], reference, maximize),
        "plain_seconds_to_match": plain
        and (seconds_to_reach(plain["course"], objective, maximize) or plain["seconds"]),
    }
