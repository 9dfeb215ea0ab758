"""One solve as a message to a worker, and the record that comes back."""

import base64
import platform
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.errors import SolverUnavailableError
from ae4bv_bench.families.instances import Instance, Optimum
from ae4bv_bench.families.parameter_table import parse_bits
from ae4bv_bench.history.model import Model
from ae4bv_bench.methods.base import Method
from ae4bv_bench.methods.runner import run_method
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.predictors.sample import sample_bytes
from ae4bv_bench.search.answer import Answer
from ae4bv_bench.search.neighbourhoods import added_neighbourhoods
from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Limits, Status

# An answer's fields as JSON values, with `binaries`, `maximize`, `node` and `processor`.
Record = dict[str, Any]


@dataclass(frozen=True)
class SolveTask:
    key: str
    instance: Instance
    method: Method
    limits: Limits
    model_key: str | None = None
    prove: bool = False
    keep_values: bool = False
    # Whether the record carries all that a model can learn from the answer.
    teach: bool = False
    # Known values of the integers.
    start: Floats | None = field(default=None, compare=False)
    # A worker has loaded no plugin, so their neighbourhoods travel with the task.
    neighbourhoods: tuple[type[Neighbourhood], ...] = field(default_factory=added_neighbourhoods)
    # With `teach`: whether the record carries the bytes of a sample's file too.
    keeps_sample: bool = False

    def perform(self, mip: Mip, model: Model | None, solver: str) -> Record:
        """On the worker."""
        return perform(self, mip, model, solver)


@dataclass(frozen=True)
class Job:
    """Solves to be compared, and so run in this order on one node: `node`, if it still lives."""

    tasks: Sequence[SolveTask]
    node: str | None = None


def perform(task: SolveTask, mip: Mip, model: Model | None, solver_name: str) -> Record:
    solver = get_solver(solver_name)
    start = None
    if task.start is not None:
        start = np.full(len(mip.integer), np.nan)
        start[mip.integer] = task.start
    try:
        # A copy, so that no method profits from what an earlier one cached on the instance.
        answer = run_method(
            replace(mip), task.method, model, solver, task.limits, task.prove,
            start=start, teach=task.teach, keeps_sample=task.keeps_sample,
        )  # fmt: skip
    except SolverUnavailableError as error:
        if model is None:
            raise
        return failure(task, solver_name, str(error))  # Only the cuts made it too large.
    record = answer.as_dict() | {"maximize": mip.maximize, "processor": processor()}
    if answer.experience.observation and (task.teach or np.any(mip.integer & ~mip.binary)):
        known = vars(answer.experience.observation)
        record["lesson"] = {name: packed(v) for name, v in known.items() if v is not None}
    if answer.experience.sample:
        record["sample"] = sample_bytes(answer.experience.sample)
    record["open_gap_percent"] = answer.mip_gap_percent
    if answer.values is not None:
        values = zip(answer.values.values(), mip.binary, strict=True)
        record["binaries"] = "".join("01"[value > 0.5] for value, binary in values if binary)
        if task.keep_values:
            record["values"] = {name: value for name, value in answer.values.items() if value}
    return record


def failure(task: SolveTask, solver: str, cause: str) -> Record:
    """A failure is charged the whole time limit, so that it can never look fast."""
    seconds = task.limits.time_limit
    return Answer(Status.FAILED, task.method.name, solver, seconds, notes=[cause]).as_dict()


def proved_optimum(record: Record | None) -> Optimum | None:
    return best_answer(record) if record and record["status"] == Status.OPTIMAL else None


def best_answer(record: Record | None) -> Optimum | None:
    """Any checked answer, proved or not."""
    if record is None or record["objective"] is None:
        return None
    proved = record["status"] == Status.OPTIMAL
    gap = 0.0 if proved else record.get("open_gap_percent")
    observation = {name: unpacked(text) for name, text in record.get("lesson", {}).items()}
    return Optimum(record["objective"], parse_bits(record["binaries"]), proved, gap, **observation)


def packed(values: Floats, kind: str = "<f4") -> str:
    return base64.b64encode(zlib.compress(values.astype(kind).tobytes())).decode()


def unpacked(text: str, kind: str = "<f4") -> Floats:
    return np.frombuffer(zlib.decompress(base64.b64decode(text)), kind).astype(float)


@cache
def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return names[0] if names else platform.processor() or platform.machine()
