"""A `fit` once its files are read: its work directory, its solver, and its plan."""

import tempfile
from collections.abc import Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

from ae4bv_bench._plumbing.atomic import write_if_changed
from ae4bv_bench.daily.fit_plan import Fitting
from ae4bv_bench.daily.fit_results import fit_results
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.history.model import Model
from ae4bv_bench.history.table import History
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.cuts import agreement
from ae4bv_bench.report.publisher import publish
from ae4bv_bench.runtime.executor import LocalExecutor, RayExecutor
from ae4bv_bench.runtime.progress import say
from ae4bv_bench.runtime.settings import PoolSettings
from ae4bv_bench.runtime.solver_choice import default_solver
from ae4bv_bench.runtime.solving import Solving
from ae4bv_bench.runtime.workdir import Workdir
from ae4bv_bench.runtime.workspace import Budget, Conditions, Workspace
from ae4bv_bench.solvers import check_params
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.training.select import Selected
from ae4bv_bench.training.train import train

# Below this, starting Ray, Ray Train and Ray Tune would take half of the budget.
LEAST_BUDGET_FOR_RAY = 120
# The rest of the budget is for the last solve to end and for the results to be written.
USABLE_SHARE_OF_TIME = 0.9


@dataclass(frozen=True)
class FitOrder:
    """The fields are arguments of `fit`."""

    solver: str | None
    time_budget: float
    limits: Limits
    predictors: Sequence[type[Predictor]]
    workdir: Path | str | None
    address: str | None
    name: str
    gap_budget_percent: float = 0.01
    prove: bool = False
    # Whether a tracking server or a Ray cluster may be used just because the environment names it.
    is_shared: bool = True
    keeps_limit: bool = False

    def run(self, budget: Budget, past: list[Instance] | History, is_nameless: bool) -> Model:
        """`past` is a history where there are solutions alone."""
        address, instances = self.address, [] if isinstance(past, History) else past
        on_ray = address or (self.time_budget >= LEAST_BUDGET_FOR_RAY and instances)
        threads, address = self.limits.threads, address or (None if self.is_shared else "local")
        executor = RayExecutor(address, may_train_here=True) if on_ray else LocalExecutor(threads)
        with (
            nullcontext(self.workdir) if self.workdir else tempfile.TemporaryDirectory() as path,
            (folder := Workdir(path, self.is_shared)).locked() as store,
            closing(Solving(store, PoolSettings(), address, executor)) as solving,
        ):
            store.put("state", "run", None)
            workspace, solver = (
                Workspace(folder, solving, "files", self.limits.seed),
                self.solver or "",
            )
            if instances and not solver:
                solver = default_solver(instances[-1].load, store, "fit", solving.tell)
            check_params(solver, self.limits.params if instances else {})
            conditions = Conditions(solver, self.limits, self.gap_budget_percent, self.keeps_limit)
            fitting = Fitting(
                workspace, conditions, budget, self._settings(solver), self.predictors
            )
            if isinstance(past, History):
                planned = fitting.from_solutions(past)
            else:
                planned = (fitting.without_names if is_nameless else fitting.from_instances)(past)
            stages = train(workspace, *planned)
            solving.close()
            final = cast(Selected, stages.final)
            if final.model.history:
                _describe(final.model.history)
            if self.workdir:
                write_if_changed(folder.best_model, final.path.read_bytes())
                publish(folder, fit_results(self.name, fitting.settings, stages, conditions))
            store.put("state", "run", "finished")
            return final.model

    def _settings(self, solver: str) -> dict[str, Any]:
        settings = {"time_budget": self.time_budget, "prove": self.prove, "solver": solver}
        settings |= self.limits.as_key()
        settings["selection"] = {"gap_budget_percent": self.gap_budget_percent}
        names = [kind.name for kind in self.predictors]
        return settings | ({"predictors": names} if names else {})


def _describe(history: History) -> None:
    count, bits = history.vectors.shape
    free = bits - int(agreement(history.vectors).fixed.sum())
    entries = history.days
    made, unproved = (
        sum(e.made for e in entries),
        sum(e.gap_percent != 0 and e.objective is not None and not e.made for e in entries),
    )
    distinct = len({vector.tobytes() for vector in history.vectors[made:]})
    kind = f"answers ({unproved} unproved)" if unproved else "optima"
    say(f"{count - made} {kind}, {distinct} of them distinct; {free} of {bits} binaries vary.")
    if made:
        say(f"{made} further instances were made by mixing past ones.")
    if history.space:
        say(f"{len(history.space.varying)} numbers vary among the instances.")
    if bits and not free:
        say("With one distinct optimum there are no cuts to learn: the methods just reuse it.")
