"""An estimate of what more workers would gain, by replaying the steps that one worker took."""

import heapq
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ae4bv_bench.bench.measurements.suite_runs import runs_of
from ae4bv_bench.errors import InputError
from ae4bv_bench.runtime.tasks import Record
from ae4bv_bench.search.time_share import Step
from ae4bv_bench.training.confidence import geometric_mean


def seconds_to_last_gain(steps: Sequence[Step], workers: int) -> float:
    """The steps between two gains start from one incumbent, so they can run side by side.

    A step after a gain must wait for it. Gains that real workers would merge are left out.
    """
    total, free_at = 0.0, [0.0] * workers
    for step in steps:
        ends = heapq.heappop(free_at) + step.seconds
        heapq.heappush(free_at, ends)
        if step.gain:
            total, free_at = total + ends, [0.0] * workers
    return total


def estimate_workers(workdir: Path, method: str, workers: int) -> Iterator[dict[str, Any]]:
    """For each series of a finished suite: how much sooner the search's last gain would come."""
    if not (runs := [r for r in runs_of(workdir, method) if r.terms["limits"]["threads"] == 1]):
        raise InputError(f"{workdir}: holds no suite that ran {method} on one thread")
    for run in runs:
        ratios = list(filter(None, (_ratio(record, workers) for record in run.tests)))
        estimate = f"{geometric_mean(np.array(ratios)):.1f}" if ratios else "-"
        yield {"Series": run.series, "Tests with a gain": len(ratios)} | {
            f"Times sooner with {workers} workers (an estimate)": estimate
        }


def _ratio(record: Record, workers: int) -> float | None:
    """The opening stays on one core, and the solver keeps its share of the cores."""
    steps = [Step(*step) for step in record.get("steps", [])]
    if not (alone := seconds_to_last_gain(steps, 1)):
        return None
    own = record["seconds"] - (record.get("solver_seconds") or 0.0)
    opening, share = max(own - sum(step.seconds for step in steps), 0.0), own / record["seconds"]
    together = seconds_to_last_gain(steps, max(round(share * workers), 1))
    return float((opening + alone) / share / (opening + together))
