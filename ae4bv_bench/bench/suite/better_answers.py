"""Answers that beat a reference, or that have none: check them again, and keep them."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ae4bv_bench.bench.suite.days import SeriesDays
from ae4bv_bench.bench.suite.references import Reference, References
from ae4bv_bench.bench.suite.scoring import MethodRun
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.mip.check import gap_percent, violation
from ae4bv_bench.mip.solution_file import write_solution
from ae4bv_bench.runtime.tasks import Record, unpacked
from ae4bv_bench.solvers.base import Status, is_proved

# A smaller gain is the rounding of a stored figure.
_LEAST_GAIN_PERCENT = 1e-5


def better_answers(
    days: SeriesDays, entries: Sequence[MethodRun], references: References, folder: Path
) -> Iterator[dict[str, Any]]:
    """The best answer of each test that beats its reference. Its solution goes to `folder`."""
    for day, method, record, _ in _best_answers(days, entries):
        known = references.find(days.name, day.name, record["problem"])
        if known is None or not _beats(record, known):
            continue
        mip, point = day.load(), unpacked(record["point"], "<f8")
        if not (fault := violation(mip, point)):
            values = dict(zip(mip.column_names, point.tolist(), strict=True))
            path = folder / days.name / f"{day.name}.sol"
            write_solution(path, values, mip.value(point), record["status"])
        yield {
            "series": days.name, "instance": day.name, "method": method, "fault": fault,
            "objective": mip.value(point), "reference": known.objective,
            "refutes_proof": known.proved and not is_proved(mip.value(point), known.objective),
        }  # fmt: skip


def improved_references(
    days: SeriesDays, entries: Sequence[MethodRun], references: References, time_limit: float
) -> Iterator[Reference]:
    """What this run adds to the references: a first value, a better one, or a proof."""
    for day, method, record, is_optimal in _best_answers(days, entries):
        known = references.find(days.name, day.name, record["problem"])
        if known is None or _beats(record, known):
            if not violation(day.load(), unpacked(record["point"], "<f8")):
                source = f"{method} on {record['solver']}, {time_limit:g} s"
                about = (record["objective"], is_optimal, source, record["problem"])
                yield Reference(days.name, day.name, *about)
        elif is_optimal and not known.proved and is_proved(record["objective"], known.objective):
            yield known._replace(proved=True)


def _best_answers(
    days: SeriesDays, entries: Sequence[MethodRun]
) -> Iterator[tuple[Instance, str, Record, bool]]:
    own = [(e.method, record) for e in entries if e.series == days.name for record in e.records]
    for day in days.tests:
        answers = [(m, r) for m, r in own if r["instance"] == day.name and "point" in r]
        if answers:
            choose = max if answers[0][1]["maximize"] else min
            method, best = choose(answers, key=lambda answer: answer[1]["objective"])
            proofs = (r["bound"] for _, r in answers if r["status"] == Status.OPTIMAL)
            yield day, method, best, any(is_proved(best["objective"], bound) for bound in proofs)


def _beats(record: Record, known: Reference) -> bool:
    gain = gap_percent(record["objective"], known.objective, not record["maximize"])
    return gain > _LEAST_GAIN_PERCENT
