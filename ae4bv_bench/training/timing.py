"""Time methods on held-out instances through the solver actors, and remember what was timed."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ae4bv_bench._plumbing.plugins import code_key
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.history.model import Model
from ae4bv_bench.methods.base import Method, options_of
from ae4bv_bench.runtime.keys import solve_key
from ae4bv_bench.runtime.tasks import SolveTask
from ae4bv_bench.runtime.workspace import Conditions, Workspace
from ae4bv_bench.training.outcome import Outcome, against, best_objective, outcome_of

WITHOUT_MODEL = ("plain", "rens")


class Timing:
    """An `Evaluate`. Where an instance's answer is unproved, any better one takes its place."""

    def __init__(
        self,
        workspace: Workspace,
        conditions: Conditions,
        instances: Sequence[Instance],
        key: str,
        model: Model,
    ) -> None:
        self._workspace, self._conditions, self.instances = workspace, conditions, list(instances)
        self.key, self.model = key, model
        self._best: dict[int, float | None] = {}
        self._tasks: dict[str, dict[int, SolveTask]] = {}

    def __call__(
        self, method: Method, indices: Sequence[int], time_limit: float, prove: bool = False
    ) -> list[Outcome]:
        solver, limits = (
            self._conditions.solver,
            replace(self._conditions.limits, time_limit=time_limit),
        )
        needs = None if method.name in WITHOUT_MODEL else self.key
        stage, code = "select a proof" if prove else "select", code_key(method)
        purpose = (stage, code) if code else stage
        tasks = [
            SolveTask(
                solve_key(purpose, i, solver, method, limits, needs),
                i,
                method,
                limits,
                needs,
                prove,
            )
            for i in (self.instances[index] for index in indices)
        ]
        tasks = [self._workspace.solving.timed(task, solver) for task in tasks]
        self._workspace.solving.run(
            None, solver, ([task] for task in tasks), {self.key: self.model}
        )
        self._tasks.setdefault(repr(method), {}).update(zip(indices, tasks, strict=True))
        outcomes = []
        for index, task in zip(indices, tasks, strict=True):
            outcome = outcome_of(self._workspace.store.get("solve", task.key), task.instance)
            if not (task.instance.optimum and task.instance.optimum.proved):
                outcome = against(outcome, self._best.get(index, outcome.reference))
                self._best[index] = best_objective([outcome])
                outcome = against(outcome, self._best[index])
            outcomes.append(outcome)
        return outcomes

    def timed(self, label: str, method: Method, count: int) -> list[dict[str, Any]]:
        """This method's solves of the first `count` instances, for the report."""
        return [
            {"label": label, "key": task.key, "index": index, "options": options_of(method)}
            | {"time_limit": task.limits.time_limit}
            for index, task in self._tasks.get(repr(method), {}).items()
            if index < count
        ]
