"""One history and its test instances: an experiment at one perturbation, and its stages."""

from dataclasses import dataclass
from functools import cached_property
from math import inf

from ae4bv_bench.experiment.settings import Experiment, SolverEntry, SolverTuneSettings
from ae4bv_bench.experiment.splits import make_splits
from ae4bv_bench.families.instances import Splits
from ae4bv_bench.methods.plain_tuned import PlainTuned
from ae4bv_bench.solvers.base import PROOF_GAP, Limits
from ae4bv_bench.stages.answers import Answers
from ae4bv_bench.stages.benchmark import Timed, benchmark
from ae4bv_bench.stages.collect import Collected, collect
from ae4bv_bench.stages.enrich import collect_within, relax_all
from ae4bv_bench.stages.select import Selected, select
from ae4bv_bench.stages.site import Budget, Site, Terms
from ae4bv_bench.stages.solving import Solving
from ae4bv_bench.stages.train import Trained, plan_networks, train
from ae4bv_bench.stages.tune import Tuned, tune
from ae4bv_bench.stages.tune_solver import tune_solver
from ae4bv_bench.tracking.workdir import Workdir
from ae4bv_bench.validation.race import SEARCHES


@dataclass(eq=False)
class Scenario:
    """Hands each stage its part of the experiment."""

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
    def storage(self) -> str:
        return checkpoint_storage(self.experiment, self.workdir)

    @property
    def site(self) -> Site:
        return Site(self.workdir, self.solving, self.label, self.experiment.seed)

    @property
    def terms(self) -> Terms:
        """Options are chosen with the first solver."""
        solver, budget = self.experiment.solvers[0], self.experiment.selection.gap_budget_percent
        return Terms(solver.name, self.limits(solver), budget)

    def limits(self, solver: SolverEntry) -> Limits:
        return self.experiment.limits_of(solver)

    def collect(self) -> Collected:
        experiment, splits, settings = self.experiment, self.splits, self.experiment.collect
        alike = [s for s in experiment.solvers if s.name == settings.solver]
        params = self.limits(alike[0]).params if alike else {}
        if settings.seconds:
            limits = Limits(
                settings.time_limit, PROOF_GAP, settings.threads, experiment.seed, params
            )
            answers = Answers(self.site, settings.solver, limits)
            return collect_within(answers, splits.train, splits.validation, settings.seconds)
        collected = collect(self.site, splits.train, splits.validation, settings, params)
        wanted = {entry.name for entry in experiment.methods} - {"rens"}
        wanted |= {experiment.tune.method} if experiment.tune else set()
        if wanted & set(SEARCHES) or ("auto" in wanted and not self.solving.is_released):
            answers = Answers(self.site, settings.solver, Limits(settings.time_limit))
            known = [answers.known(instance) for instance in collected.train]
            collected.train[:] = relax_all(answers, known, Budget())
        return collected

    def train(self, collected: Collected) -> list[Trained]:
        plans = planned_networks(self.experiment, collected.key, len(collected.train))
        return train(self.site, collected, plans, self.experiment.training)

    def tune(self, collected: Collected) -> Tuned | None:
        settings, training = self.experiment.tune, self.experiment.training
        return tune(self.site, collected, settings, self.terms, training) if settings else None

    def select(self, collected: Collected, trained: list[Trained], tuned: Tuned | None) -> Selected:
        experiment, site = self.experiment, self.site
        listed = [entry.name for entry in experiment.methods]
        selection = experiment.selection
        budget = Budget(selection.seconds or inf)
        selected = select(site, collected, trained, tuned, listed, selection, self.terms, budget)
        if experiment.tune_solver is None and PlainTuned.name not in listed:
            return selected
        settings = experiment.tune_solver or SolverTuneSettings()
        prove = any(entry.prove and entry.name == "auto" for entry in experiment.methods)
        return tune_solver(
            site, selected, collected.validation, self.terms, settings.trials, prove,
            Budget(settings.seconds),
        )  # fmt: skip

    def benchmark(self, selected: Selected) -> list[Timed]:
        solvers = [(solver, self.limits(solver)) for solver in self.experiment.solvers]
        return benchmark(self.site, selected, self.splits.test, solvers, self.experiment.methods)


def planned_networks(experiment: Experiment, history_key: str, size: int) -> list[Trained]:
    how = (experiment.seed, experiment.training.workers, experiment.quality)
    return plan_networks(experiment.networks, history_key, size, *how)


def checkpoint_storage(experiment: Experiment, workdir: Workdir) -> str:
    return experiment.training.storage(workdir.checkpoints)
