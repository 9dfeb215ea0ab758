"""What a series keeps of each day, and when that no longer does."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf
from pathlib import Path
from typing import Any

from ae4bv_bench.families.instances import Instance
from ae4bv_bench.history.model import Model
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.predictors import ledger
from ae4bv_bench.runtime.migration import is_unnamed_day_of
from ae4bv_bench.runtime.store import Store
from ae4bv_bench.search.answer import Answer
from ae4bv_bench.solvers.base import Status

Record = dict[str, Any]
_DAYS, _WRITTEN = "series", "series file"
_BASELINES, _NOT_FOR_BASELINES = (
    ("plain", "rens"),
    ("method", "options", "log", "on_answer", "stable_percent", "gap_budget_percent"),
)


@dataclass(frozen=True)
class Days:
    store: Store
    out: Path

    def get(self, day: Instance) -> Record | None:
        """It may be of an earlier version of the day's file."""
        record: Record | None = self.store.get(_DAYS, day.name)
        return record

    def current(self, day: Instance) -> Record | None:
        record = self.get(day)
        return record if record and record["key"] == day.key else None

    def put(self, day: Instance, record: Record) -> None:
        self.store.put(_DAYS, day.name, record)

    def file(self, day: Instance) -> Path:
        return self.out / f"{day.name}.sol"

    def note_writing(self, day: Instance) -> None:
        """An interrupted day has a file and no record."""
        self.store.put(_WRITTEN, day.name, day.key)

    def has_outdated_file(self, day: Instance) -> bool:
        written = self.store.get(_WRITTEN, day.name) or (self.get(day) or {}).get("key")
        return written not in (None, day.key)

    def why_due(self, day: Instance, asked: Mapping[str, Any]) -> str | None:
        """None where the stored answer gives all that these arguments of `solve` ask for."""
        if (stored := self.get(day)) is None:
            return "is new"
        if stored["key"] != day.key:
            return "has changed"
        if stored["status"] == Status.FAILED or stored.get("interrupted"):
            return "did not finish"
        had = inf if stored["time_limit"] is None else stored["time_limit"]
        has_more_time = asked.get("time_limit", inf) > had
        if stored["objective"] is None:
            is_due = stored["status"] == Status.TIME_LIMIT and (has_more_time or had == inf)
            return "has no answer, and now has more time" if is_due else None
        if not self.file(day).exists():
            return "has no solution file"
        if asked.get("duals") and "duals" not in stored:
            return "has no prices"
        was_tried = stored.get("asked", {}).get("prove") and not has_more_time
        is_open = stored["status"] != Status.OPTIMAL and not was_tried
        return "has no proof" if asked.get("prove") and is_open else None


def baselines(settings: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The arguments of `solve` for each method that a comparison day times too."""
    common = {name: own for name, own in settings.items() if name not in _NOT_FOR_BASELINES}
    return [common | {"method": name} for name in _BASELINES if name != settings.get("method")]


def day_record(
    mip: Mip,
    delivered: Answer,
    timed: Sequence[Answer],
    settings: Mapping[str, Any],
    model: Model | None,
    learning_seconds: float,
) -> Record:
    """`timed` has the method's own answer, and then those of the baselines."""
    seconds = settings.get("time_limit", inf)
    limit = {"time_limit": None if seconds == inf else seconds}
    compared = {own.method: own.as_dict() | limit for own in timed}
    return delivered.as_dict() | limit | {
        "instance": mip.name,
        "learning_seconds": learning_seconds,
        "history": len(model.history) if model else 0,
        "entry": mip.key,
        "maximize": mip.maximize,
        "compared": compared if len(compared) > 1 else {},
    }  # fmt: skip


def timed_solves(record: Record) -> dict[str, Record]:
    """By method. On a compared day they are the first solves, which had not seen its answer."""
    own: dict[str, Record] = {record["method"]: record} | record.get("baselines", {})
    return record.get("compared") or own


def problem_keys(model: Model | None, record: Record) -> list[str]:
    """What the model calls the versions of the day up to this record's."""
    own = {record.get("entry"), *record.get("replaced", ())}
    return [
        entry.key
        for entry in (ledger.entries(model.history) if model else ())
        if (entry.name == record["instance"] and entry.key in own)
        or is_unnamed_day_of(entry, record)
    ]
