"""The plan of `fit`. Each stage gets a share of the time that is left, so an early end helps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from math import ceil
from typing import Any

from ae4bv_bench.daily.own_files import with_claims_checked
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.history.model import Model
from ae4bv_bench.history.table import History
from ae4bv_bench.methods.auto import Auto, everywhere
from ae4bv_bench.methods.base import PAPER, SMALL
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.graph import GraphAutoencoder
from ae4bv_bench.predictors.network_settings import PAPER_NETWORK, SMALL_NETWORK, NetworkSettings
from ae4bv_bench.runtime.progress import say
from ae4bv_bench.runtime.workspace import Allowance, Budget, Conditions, Workspace, rounded_down
from ae4bv_bench.search.time_share import Step, updated
from ae4bv_bench.training.answers import Answers
from ae4bv_bench.training.collect import WithinBudget
from ae4bv_bench.training.collected import Collected, is_proved
from ae4bv_bench.training.plan import Plan, Sampling, SolverTuning, Tuning
from ae4bv_bench.training.samples import Material
from ae4bv_bench.training.select import Racing
from ae4bv_bench.training.settings import SelectionSettings, TuneSettings

NETWORKS = {PAPER: PAPER_NETWORK, SMALL: SMALL_NETWORK, "d6": NetworkSettings(latent=6)}
LEAST_TO_VALIDATE = 8
_MOST_VALIDATION, _MOST_IN_TRIALS = 100, 12
_PLAIN_INSTANCES = 10
_TRAINING_STEPS, _MOST_EPOCHS = 4000, 500
_SECONDS_A_TRIAL, _MOST_TRIALS = 20, 200
_MOST_SAMPLES, _MOST_PREDICTOR_TRIALS = 3000, 24
# A sample's solve gets the user's limit, but no more than leaves room for so many of them.
_LEAST_SAMPLES = 60


@dataclass(frozen=True)
class Fitting:
    workspace: Workspace
    conditions: Conditions
    budget: Budget
    settings: dict[str, Any]
    predictors: Sequence[type[Predictor]] = ()

    def from_solutions(self, history: History) -> tuple[Material, Plan]:
        plan = Plan(self.conditions, None, networks=_sized_networks, network_budget=self._share(1))
        return Material([], [], is_named=True, history=history), plan

    def without_names(self, past: list[Instance]) -> tuple[Material, Plan]:
        say("The instances share no variable names, so the model learns from their graphs alone.")
        kept = len(past) - held_out_count(len(past))
        # The rest is for the solves that confirm the predictor, or show that it does not help.
        sampling = self._sampling(self.predictors or [GraphAutoencoder], 0.7)
        plan = Plan(
            self.conditions, None, replace(sampling, joins_history=True),
            racing=Racing([Auto.name], budget=self._share(1)), finish=self._finish,
        )  # fmt: skip
        # The latest are the most like those to come, and the budget may not reach them all.
        return Material(past[:kept][::-1], past[kept:], is_named=False), plan

    def from_instances(self, past: list[Instance]) -> tuple[Material, Plan]:
        conditions, proves = self.conditions, self.settings["prove"]
        given = [i.optimum and (i.optimum.objective, i.optimum.proved) for i in past]
        care = 0.25 if proves else 1  # Tuning proofs needs the time more.
        collect = WithinBudget(
            conditions.solver, conditions.limits, self._share(1), (given, self.settings),
            "--time-budget and --time-limit", answering=0.45, relaxing=0.15,
            improving=(0.15 * care, 0.08 * care), mixing=0.15 * care, holds_out=held_out_count,
        )  # fmt: skip
        selection = SelectionSettings(
            gap_budget_percent=conditions.gap_budget_percent, plain_instances=_PLAIN_INSTANCES
        )
        plan = Plan(
            conditions,
            collect,
            self._sampling(self.predictors, 0.6) if self.predictors else None,
            networks=_sized_networks,
            network_budget=self._share(0.12),
            tuning=self._tuning,
            racing=Racing([Auto.name], selection, self._share(0.15 if proves else 1)),
            solver_tuning=SolverTuning(self._trials(3), True, self._share(1)) if proves else None,
            finish=self._finish,
        )
        past = with_claims_checked(past, min(max(0.005 * self.budget.seconds, 0.3), 10))
        return Material(past, [], is_named=True), plan

    def _share(self, fraction: float) -> Allowance:
        return partial(self.budget.share, fraction)

    def _trials(self, more: int) -> int:
        return int(min(ceil(self.settings["time_budget"] / _SECONDS_A_TRIAL) + more, _MOST_TRIALS))

    def _sampling(self, kinds: Sequence[type[Predictor]], share: float) -> Sampling:
        seconds, both = self.budget.seconds, cache(self._share(share))
        each = min(self.conditions.limits.time_limit, rounded_down(seconds / _LEAST_SAMPLES / 2))
        return Sampling(
            kinds, _MOST_SAMPLES, each, _MOST_PREDICTOR_TRIALS, lambda: both().share(0.55), both,
            seconds, latest_first=True,
        )  # fmt: skip

    def _tuning(self, collected: Collected) -> Tuning | None:
        """The search where instances are not proved, and local cuts where they are."""
        if not (held_out := collected.validation[-_MOST_IN_TRIALS:]):
            return None
        is_open = 2 * sum(map(is_proved, held_out)) < len(held_out)
        is_search = is_open or not collected.history.binary_names
        most_epochs = max(_epochs(len(collected.history), NetworkSettings()) // 2, 20)
        cutoff = rounded_down(self.settings["time_budget"] / 150)
        settings = TuneSettings(
            method="ae4bv-search" if is_search else "ae4bv-local", trials=self._trials(1),
            blocks=(1, 4), width=(16, 128), latent=(2, 12), learning_rate=(5e-4, 2e-2),
            epochs=(most_epochs // 4, most_epochs), starts=[0, 40],
            cutoff_seconds=min(self.conditions.limits.time_limit, cutoff),
        )  # fmt: skip
        seconds = (0.05 if self.settings["prove"] else 0.2) * self.budget.left
        return Tuning(settings, held_out[-4:] if is_search else held_out, seconds)

    def _finish(self, model: Model, collected: Collected) -> Model:
        """It keeps the user's parameters, and what the searches so far have shown."""
        solver, limits = self.conditions.solver, self.conditions.limits
        answered, schedule = collected.train + collected.validation, model.schedule
        answers = Answers(self.workspace, solver, limits)
        for key in (key for instance in answered for key in answers.solves_of(instance)):
            steps = self.workspace.store.get("solve", key).get("steps", [])
            schedule = updated(schedule, (Step(*step) for step in steps))
        options = model.options | _unvalidated_routes(model, answered)
        options |= {"params": {solver: dict(limits.params)}} if limits.params else {}
        return replace(model, options=options, schedule=schedule)


def held_out_count(count: int) -> int:
    return min(count // 4, _MOST_VALIDATION) if count >= LEAST_TO_VALIDATE else 0


def _unvalidated_routes(model: Model, answered: Sequence[Instance]) -> dict[str, Any]:
    """Unproved answers are no ground for fixing anything, and nothing speaks for the search yet."""
    if model.expectation or (all(map(is_proved, answered)) and model.history.binary_names):
        return {}
    return everywhere(Plain.name)


def _sized_networks(rows: int) -> dict[str, NetworkSettings]:
    return {name: s.model_copy(update={"epochs": _epochs(rows, s)}) for name, s in NETWORKS.items()}


def _epochs(rows: int, settings: NetworkSettings) -> int:
    """A fixed number of steps, so that training takes no longer for a longer history."""
    return min(ceil(_TRAINING_STEPS / ceil(rows / settings.batch_size)), _MOST_EPOCHS)
