"""One history and its test instances: an experiment at one perturbation, and its stages."""

from dataclasses import dataclass
from functools import cached_property, partial
from math import inf

from ae4bv_bench.bench.experiment.benchmark import Timed, benchmark
from ae4bv_bench.bench.experiment.settings import Experiment, SolverEntry
from ae4bv_bench.bench.experiment.splits import make_splits
from ae4bv_bench.errors import InputError
from ae4bv_bench.families.instances import Splits
from ae4bv_bench.history.fingerprint import OtherFamilyError
from ae4bv_bench.methods.likeness import check_family
from ae4bv_bench.methods.plain_tuned import PlainTuned
from ae4bv_bench.runtime.solving import Solving
from ae4bv_bench.runtime.workdir import Workdir
from ae4bv_bench.runtime.workspace import Budget, Conditions, Workspace
from ae4bv_bench.solvers.base import PROOF_GAP, Limits
from ae4bv_bench.training.collect import EachOnce, WithinBudget
from ae4bv_bench.training.option_race import SEARCHES
from ae4bv_bench.training.plan import Plan, SolverTuning, Tuning
from ae4bv_bench.training.samples import Material
from ae4bv_bench.training.select import Racing, Selected, given_model
from ae4bv_bench.training.settings import SolverTuneSettings
from ae4bv_bench.training.train import Stages, train


@dataclass(eq=False)
class Scenario:
    """Turns the experiment into a plan for `train`, and times the model."""

    experiment: Experiment
    perturbation: float
    workdir: Workdir
    solving: Solving

    @cached_property
    def splits(self) -> Splits:
        return make_splits(self.experiment, self.perturbation)

    @property
    def label(self) -> str:
        """How far the test instances are perturbed."""
        if real := {"folder": "files", "grid": "days"}.get(self.experiment.family.kind):
            return real
        shifted = self.experiment.instances.test_perturbation
        own = f"{100 * self.perturbation:g}%"
        return f"{100 * shifted:g}% (history {own})" if shifted else own

    @property
    def workspace(self) -> Workspace:
        return Workspace(self.workdir, self.solving, self.label, self.experiment.seed)

    @property
    def conditions(self) -> Conditions:
        """Options are chosen with the first solver."""
        solver, budget = self.experiment.solvers[0], self.experiment.selection.gap_budget_percent
        return Conditions(solver.name, self.limits(solver), budget)

    def limits(self, solver: SolverEntry) -> Limits:
        return self.experiment.limits_of(solver)

    def train(self, until: str) -> Stages:
        experiment, workspace = self.experiment, self.workspace
        if experiment.model:
            given = given_model(workspace, experiment.model)
            try:
                history = given.model.history
                check_family(history.aligned(self.splits.test[0].load()), history)
            except OtherFamilyError as error:
                raise InputError(f"{experiment.model}: is of another family: {error}") from None
            return Stages(workspace, selected=given, final=given)
        material = Material(self.splits.train, self.splits.validation, is_named=True)
        return train(workspace, material, self._plan(), until)

    def _plan(self) -> Plan:
        experiment, tuning = self.experiment, self.experiment.tune
        listed, selection = [entry.name for entry in experiment.methods], experiment.selection
        solver_tuning = None
        if experiment.tune_solver or PlainTuned.name in listed:
            own = experiment.tune_solver or SolverTuneSettings()
            prove = any(entry.prove and entry.name == "auto" for entry in experiment.methods)
            solver_tuning = SolverTuning(own.trials, prove, partial(Budget, own.seconds))
        return Plan(
            self.conditions,
            self._collecting(),
            networks=lambda rows: experiment.networks,
            quality=experiment.quality,
            training=experiment.training,
            tuning=lambda collected: Tuning(tuning, collected.validation) if tuning else None,
            racing=Racing(listed, selection, partial(Budget, selection.seconds or inf)),
            solver_tuning=solver_tuning,
        )

    def _collecting(self) -> EachOnce | WithinBudget:
        experiment, own = self.experiment, self.experiment.collect
        alike = [solver for solver in experiment.solvers if solver.name == own.solver]
        params = self.limits(alike[0]).params if alike else {}
        limits = Limits(own.time_limit, PROOF_GAP, own.threads, experiment.seed, params)
        if own.seconds:
            return WithinBudget.of_seconds(own.solver, limits, own.seconds, "collect.seconds")
        wanted = {entry.name for entry in experiment.methods} - {"rens"}
        wanted |= {experiment.tune.method} if experiment.tune else set()
        is_current = not self.solving.older.is_of_first_release
        relaxes = bool(wanted & set(SEARCHES)) or ("auto" in wanted and is_current)
        return EachOnce(
            own.solver, limits, is_current if own.unproved is None else own.unproved, relaxes
        )

    def benchmark(self, selected: Selected) -> list[Timed]:
        solvers = [(solver, self.limits(solver)) for solver in self.experiment.solvers]
        return benchmark(
            self.workspace, selected, self.splits.test, solvers, self.experiment.methods
        )


def checkpoint_storage(experiment: Experiment, workdir: Workdir) -> str:
    return experiment.training.storage(workdir.checkpoints)
