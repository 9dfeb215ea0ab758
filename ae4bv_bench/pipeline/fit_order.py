"""A `fit` once its files are read: its work directory, its solver, and the stages that it needs."""

import tempfile
from collections.abc import Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ae4bv_bench.cluster.executor import LocalExecutor, RayExecutor
from ae4bv_bench.cluster.settings import PoolSettings
from ae4bv_bench.experiment.solver_choice import default_solver
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.learning.history import History
from ae4bv_bench.learning.model import Model
from ae4bv_bench.pipeline.fit_nameless import fit_nameless
from ae4bv_bench.pipeline.fit_report import publish_fit
from ae4bv_bench.pipeline.fit_stages import Fitting
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.solvers import check_params
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.stages.site import Budget, Site, Terms
from ae4bv_bench.stages.solving import Solving
from ae4bv_bench.tracking.workdir import Workdir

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
            site, solver = Site(folder, solving, "files", self.limits.seed), self.solver or ""
            if instances and not solver:
                solver = default_solver(instances[-1].load, store, "fit", solving.tell)
            check_params(solver, self.limits.params if instances else {})
            terms = Terms(solver, self.limits, self.gap_budget_percent)
            fitting = Fitting(site, terms, budget, self._settings(solver), self.predictors)
            if isinstance(past, History):
                stages, selected = fitting.from_solutions(past)
            elif is_nameless:
                stages, selected = fit_nameless(site, past, self.predictors, terms, budget)
            else:
                stages, selected = fitting.from_instances(past)
            solving.close()
            if self.workdir:
                publish_fit(self.name, fitting.settings, stages, selected, terms)
            store.put("state", "run", "finished")
            return selected.model

    def _settings(self, solver: str) -> dict[str, Any]:
        settings = {"time_budget": self.time_budget, "prove": self.prove, "solver": solver}
        settings |= self.limits.as_key()
        settings["selection"] = {"gap_budget_percent": self.gap_budget_percent}
        names = [kind.name for kind in self.predictors]
        return settings | ({"predictors": names} if names else {})
