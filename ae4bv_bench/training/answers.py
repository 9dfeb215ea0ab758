"""The best answer known for each instance, kept in the store. A better one replaces it."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace

from ae4bv_bench.families.instances import Instance, Optimum
from ae4bv_bench.history.model import Model
from ae4bv_bench.methods.base import Method
from ae4bv_bench.runtime.keys import solve_key
from ae4bv_bench.runtime.progress import progress
from ae4bv_bench.runtime.tasks import SolveTask, best_answer
from ae4bv_bench.runtime.workspace import Budget, Workspace
from ae4bv_bench.solvers.base import Limits

_KIND = "answers"


class Answers:
    """`seconds` adds up the solves behind the answers that were looked up or made."""

    def __init__(self, workspace: Workspace, solver: str, limits: Limits) -> None:
        self.workspace, self.solver, self.limits = workspace, solver, limits
        self._seconds: dict[str, float] = {}

    @property
    def seconds(self) -> float:
        return sum(self._seconds.values())

    @property
    def workers(self) -> int:
        return self.workspace.solving.workers(self.solver, self.limits.threads)

    def solves_of(self, instance: Instance) -> list[str]:
        stored: list[str] = self.workspace.store.get(_KIND, instance.key) or []
        return self.workspace.solving.older.solves_of(instance, self.solver, self.limits) + stored

    def known(self, instance: Instance) -> Instance:
        """The instance with the best of its own answer and the stored ones."""
        best = instance.optimum
        for key in self.solves_of(instance):
            record = self.workspace.store.get("solve", key)
            self._seconds[key] = record["seconds"]
            if found := best_answer(record):
                best = _better(best, found, record["maximize"]) if best else found
        return replace(instance, optimum=best)

    def solve(
        self,
        advance: Callable[[], None],
        instances: Sequence[Instance],
        method: Method,
        seconds: float,
        model: tuple[str, Model] | None = None,
        reseeded: int = 0,
    ) -> list[Instance]:
        """Each solve starts from the instance's best answer, so it can only improve that."""
        limits, model_key = (
            replace(self.limits, time_limit=seconds, seed=self.limits.seed + reseeded),
            model and model[0],
        )
        tasks = []
        for instance in instances:
            start = instance.optimum.values if instance.optimum else None
            key = solve_key("learn", instance, self.solver, method, limits, model_key)
            tasks.append(
                SolveTask(key, instance, method, limits, model_key, teach=True, start=start)
            )

        def on_stored(task: SolveTask) -> None:
            self._note(task)
            advance()

        models = dict([model]) if model else None
        self.workspace.solving.run(None, self.solver, ([task] for task in tasks), models, on_stored)
        for task in tasks:
            self._note(task)
        return [self.known(instance) for instance in instances]

    def progress(
        self, stage: str, total: int, budget: Budget
    ) -> AbstractContextManager[Callable[[], None]]:
        if not total:
            return nullcontext(lambda: None)
        return progress(stage, total, store=self.workspace.store, budget=budget.left)

    def _note(self, task: SolveTask) -> None:
        stored = self.workspace.store.get(_KIND, task.instance.key) or []
        if task.key not in stored:
            self.workspace.store.put(_KIND, task.instance.key, [*stored, task.key])


def _better(old: Optimum, new: Optimum, maximize: bool) -> Optimum:
    """An equal answer is kept, with whatever the other solve has added to it."""
    gain = (new.objective - old.objective) * (1 if maximize else -1)
    is_equal = abs(gain) <= 1e-6 * abs(old.objective) + 1e-9
    best, other = (new, old) if gain > 0 and not is_equal or old.binaries is None else (old, new)
    gaps = [side.gap_percent for side in (best, other) if side.gap_percent is not None]
    taught = best if best.relaxed is not None else other
    return replace(
        best,
        proved=best.proved or other.proved,
        gap_percent=min(gaps, default=None),
        relaxed=taught.relaxed,
        prices=taught.prices,
    )
