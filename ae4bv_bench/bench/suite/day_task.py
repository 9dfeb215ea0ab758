"""One method on one day of a series, on a worker: solve with what it has learned, then learn."""

import tempfile
from dataclasses import dataclass, field, replace
from pathlib import Path
from time import perf_counter

import numpy as np

from ae4bv_bench.errors import InputError, LicenceBusyError, SolverUnavailableError
from ae4bv_bench.history.model import Model, Options
from ae4bv_bench.learner import Learner
from ae4bv_bench.methods.peers import Peer
from ae4bv_bench.methods.registry import register_method
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.runtime.tasks import Record, SolveTask, failure, packed, processor


@dataclass(frozen=True)
class DayTask(SolveTask):
    """It holds no reference. The record's `memory` is what the method takes to the next day."""

    options: Options = field(default_factory=dict)
    gap_budget_percent: float | None = None
    # The model file so far, or a peer's own file. It is empty at the start.
    memory: bytes = field(default=b"", repr=False)

    def perform(self, mip: Mip, model: Model | None, solver: str) -> Record:
        register_method(type(self.method))  # A plugin's class has only just arrived here.
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "memory")
            if self.memory:
                path.write_bytes(self.memory)
            try:
                # A copy, so that no method profits from what an earlier one cached on it.
                record = self._solve_and_learn(replace(mip), path, solver)
            except LicenceBusyError:
                raise
            except (SolverUnavailableError, InputError) as error:
                record = failure(self, solver, str(error)) | {"not_run": str(error)}
            memory = path.read_bytes() if path.exists() else b""
        about = {"maximize": mip.maximize, "problem": mip.key, "processor": processor()}
        return record | about | {"memory": memory}

    def _solve_and_learn(self, mip: Mip, memory: Path, solver: str) -> Record:
        method, limits, is_peer = self.method, self.limits, isinstance(self.method, Peer)
        series = Learner(memory.with_name("unused") if is_peer else memory)
        history = len(series.model.history) if series.model else 0
        answer = series.answer(
            mip, method=method.name, solver=solver, params=limits.params,
            options=self.options | ({"memory": str(memory)} if is_peer else {}),
            time_limit=limits.time_limit, threads=limits.threads, gap=limits.gap, seed=limits.seed,
            workers=limits.threads, gap_budget_percent=self.gap_budget_percent,
        )  # fmt: skip
        if method.uses_history and not is_peer:
            began = perf_counter()
            series.learn(mip, answer, method.name)
            answer.learning_seconds = perf_counter() - began
        record = answer.as_dict() | {"history": history}
        if answer.values is not None and self.keep_values:
            record["point"] = packed(np.array(list(answer.values.values())), "<f8")
        return record
