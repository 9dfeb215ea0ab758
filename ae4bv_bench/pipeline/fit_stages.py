"""The stages of `fit` in their order, each with its share of the time budget."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import ceil
from typing import Any

from ae4bv_bench.cluster.executor import LocalExecutor
from ae4bv_bench.cluster.settings import TrainingSettings
from ae4bv_bench.digest import digest
from ae4bv_bench.errors import Ae4bvError
from ae4bv_bench.experiment.settings import SelectionSettings, TuneSettings
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.learning.casebook import MOST_LESSONS
from ae4bv_bench.learning.cuts import agreement
from ae4bv_bench.learning.guide import train_guide
from ae4bv_bench.learning.history import History
from ae4bv_bench.learning.model import Model, assemble_model
from ae4bv_bench.learning.model_file import load_model, save_model
from ae4bv_bench.learning.network import Network
from ae4bv_bench.learning.network_file import load_network
from ae4bv_bench.learning.network_settings import PAPER_NETWORK, SMALL_NETWORK, NetworkSettings
from ae4bv_bench.learning.schedule import Schedule, Step, updated
from ae4bv_bench.methods.auto import everywhere
from ae4bv_bench.methods.base import PAPER, SMALL
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.pipeline.findings import Stages
from ae4bv_bench.pipeline.fit_predictors import fit_predictors
from ae4bv_bench.pipeline.own_files import with_claims_checked
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.stages.answers import Answers
from ae4bv_bench.stages.collect import Collected, gather, has_optimum, is_proved
from ae4bv_bench.stages.enrich import answer_all, improve_weakest, make_more, relax_all
from ae4bv_bench.stages.samples import Material
from ae4bv_bench.stages.select import Selected, model_networks, select
from ae4bv_bench.stages.site import Budget, Site, Terms
from ae4bv_bench.stages.train import plan_networks, train
from ae4bv_bench.stages.tune import Tuned, tune
from ae4bv_bench.stages.tune_solver import tune_solver
from ae4bv_bench.tracking.progress import progress, say
from ae4bv_bench.validation.race import rounded_down

NETWORKS = {PAPER: PAPER_NETWORK, SMALL: SMALL_NETWORK, "d6": NetworkSettings(latent=6)}
LEAST_TO_VALIDATE = 8
_MOST_VALIDATION, _MOST_IN_TRIALS = 100, 12
_PLAIN_INSTANCES = 10
_TRAINING_STEPS, _MOST_EPOCHS = 4000, 500
_SECONDS_A_TRIAL, _MOST_TRIALS = 20, 200


@dataclass(frozen=True)
class Fitting:
    """Each stage gets a share of what is left, so that one which ends early helps the others."""

    site: Site
    terms: Terms
    budget: Budget
    settings: dict[str, Any]
    predictors: Sequence[type[Predictor]] = ()

    def from_solutions(self, history: History) -> tuple[Stages, Selected]:
        _describe(history)
        key = digest(history.vectors.tobytes(), history.binary_names, self.settings)
        path = self.site.workdir.model(key)
        if not path.exists():
            save_model(
                assemble_model(history, train_networks(history, self.site.seed, self.budget.left)),
                path,
            )
        return Stages(self.site), Selected(key, path, load_model(path))

    def from_instances(self, past: list[Instance]) -> tuple[Stages, Selected]:
        site, budget, stages = self.site, self.budget, Stages(self.site)
        collected = stages.collected = self._collect(past)
        if self.predictors:
            material = Material(collected.train, collected.validation[::-1], is_named=True)
            _, stages.learned = fit_predictors(
                site, material, collected, self.predictors, self.terms, budget.seconds,
                budget.share(0.6),
            )  # fmt: skip
        rows = len(collected.made + collected.train)
        plans = plan_networks(_sized_networks(rows), collected.key, rows, site.seed)
        stages.trained = train(site, collected, plans, TrainingSettings(), 0.12 * budget.left)
        stages.tuned = self._tune(collected) if collected.validation else None
        proves = self.settings["prove"]
        selection = SelectionSettings(
            gap_budget_percent=self.terms.gap_budget_percent, plain_instances=_PLAIN_INSTANCES
        )
        selected = select(
            site, collected, stages.trained, stages.tuned, ["auto"], selection, self.terms,
            budget.share(0.15 if proves else 1), stages.learned,
        )  # fmt: skip
        if proves:
            trials = min(ceil(self.settings["time_budget"] / _SECONDS_A_TRIAL) + 3, _MOST_TRIALS)
            selected = tune_solver(
                site, selected, collected.validation, self.terms, trials, True, budget
            )
        stages.selected = selected
        return stages, self._with_whole_history(stages, collected, selected)

    def _collect(self, past: list[Instance]) -> Collected:
        site, budget = self.site, self.budget
        answers = Answers(site, self.terms.solver, self.terms.limits)
        given = [i.optimum and (i.optimum.objective, i.optimum.proved) for i in past]
        key = digest([instance.key for instance in past], given, self.settings)
        is_done = site.store.has("collected", key)

        def share(fraction: float) -> Budget:
            return Budget(0) if is_done else budget.share(fraction)

        past = with_claims_checked(past, min(max(0.005 * budget.seconds, 0.3), 10))
        missing = sum(not has_optimum(instance) for instance in past)
        answered = list(filter(has_optimum, answer_all(answers, past, share(0.45))))
        if not answered:
            raise Ae4bvError("no instance got an answer; raise --time-budget and --time-limit")
        if left_out := len(past) - len(answered):
            say(f"{left_out} instances ended without an answer and are left out.")
        answered = relax_all(answers, answered, share(0.15))
        count = len(answered)
        kept = count - held_out_count(count)
        care = 0.25 if self.settings["prove"] else 1  # Tuning proofs needs the time more.
        # What is learned from must owe nothing to the instances that are held out.
        training = improve_weakest(answers, answered[:kept], share(0.15 * care))
        validation = improve_weakest(answers, answered[kept:], share(0.08 * care), training)
        made = make_more(answers, training, MOST_LESSONS // 2 - count, share(0.15 * care))
        site.store.put("collected", key, True)
        return Collected(training, validation, missing, left_out, answers.seconds, made)

    def _tune(self, collected: Collected) -> Tuned | None:
        """The search where instances are not proved, and local cuts where they are."""
        budget, held_out = self.settings["time_budget"], collected.validation[-_MOST_IN_TRIALS:]
        is_search = (
            2 * sum(map(is_proved, held_out)) < len(held_out) or not collected.history.binary_names
        )
        rows = len(collected.made + collected.train)
        most_epochs = max(_epochs(rows, NetworkSettings()) // 2, 20)
        settings = TuneSettings(
            method="ae4bv-search" if is_search else "ae4bv-local",
            trials=min(ceil(budget / _SECONDS_A_TRIAL) + 1, _MOST_TRIALS),
            blocks=(1, 4), width=(16, 128), latent=(2, 12), learning_rate=(5e-4, 2e-2),
            epochs=(most_epochs // 4, most_epochs), starts=[0, 40],
            cutoff_seconds=min(self.terms.limits.time_limit, rounded_down(budget / 150)),
        )  # fmt: skip
        in_trials = replace(collected, validation=held_out[-4:] if is_search else held_out)
        seconds = (0.05 if self.settings["prove"] else 0.2) * self.budget.left
        return tune(self.site, in_trials, settings, self.terms, TrainingSettings(), seconds)

    def _with_whole_history(
        self, stages: Stages, collected: Collected, selected: Selected
    ) -> Selected:
        """The held-out answers have served, and now join the history."""
        workdir, tuned = self.site.workdir, selected.model
        key = digest("whole", selected.key)
        if not workdir.model(key).exists():
            answered = collected.train + collected.validation
            history = gather(collected.made + answered).history()
            keys = model_networks(stages.trained, stages.tuned)
            networks = {name: load_network(workdir.network(key)) for name, key in keys.items()}
            options = tuned.options | _unvalidated_routes(tuned, answered)
            if self.terms.limits.params:
                options["params"] = {self.terms.solver: dict(self.terms.limits.params)}
            model = replace(
                assemble_model(history, networks, collected.history.binary_names),
                options=options,
                expectation=tuned.expectation,
                learning_seconds=tuned.learning_seconds,
                guide=train_guide(history.recent, tuned.guide.settings if tuned.guide else None),
                schedule=self._schedule(answered),
                predictors=tuned.predictors,
            )
            save_model(model, workdir.model(key))
        model = load_model(workdir.model(key))
        _describe(model.history)
        return Selected(key, workdir.model(key), model)

    def _schedule(self, instances: Sequence[Instance]) -> Schedule:
        answers = Answers(self.site, self.terms.solver, self.terms.limits)
        schedule: Schedule = {}
        for key in (key for instance in instances for key in answers.solves_of(instance)):
            steps = self.site.store.get("solve", key).get("steps", [])
            schedule = updated(schedule, (Step(*step) for step in steps))
        return schedule


def held_out_count(count: int) -> int:
    return min(count // 4, _MOST_VALIDATION) if count >= LEAST_TO_VALIDATE else 0


def _unvalidated_routes(model: Model, answered: Sequence[Instance]) -> dict[str, Any]:
    """Unproved answers are no ground for fixing anything, and nothing speaks for the search yet."""
    if model.expectation or (all(map(is_proved, answered)) and model.history.binary_names):
        return {}
    return everywhere(Plain.name)


def train_networks(history: History, seed: int, seconds: float) -> dict[str, Network]:
    """In this process."""
    orders = {
        name: (history.vectors, s) for name, s in _sized_networks(len(history.vectors)).items()
    }
    with progress("train", 1) as advance:
        networks = LocalExecutor().train(orders, seed, TrainingSettings(), "", seconds)
        advance()
    return networks


def _sized_networks(rows: int) -> dict[str, NetworkSettings]:
    return {name: s.model_copy(update={"epochs": _epochs(rows, s)}) for name, s in NETWORKS.items()}


def _epochs(rows: int, settings: NetworkSettings) -> int:
    """A fixed number of steps, so that training takes no longer for a longer history."""
    return min(ceil(_TRAINING_STEPS / ceil(rows / settings.batch_size)), _MOST_EPOCHS)


def _describe(history: History) -> None:
    count, bits = history.vectors.shape
    free = bits - int(agreement(history.vectors).fixed.sum())
    entries = history.recent.entries
    made, unproved = (
        sum(e.made for e in entries),
        sum(e.gap_percent != 0 and not e.made for e in entries),
    )
    distinct = len({vector.tobytes() for vector in history.vectors[made:]})
    kind = f"answers ({unproved} unproved)" if unproved and history.casebook else "optima"
    say(f"{count - made} {kind}, {distinct} of them distinct; {free} of {bits} binaries vary.")
    if made:
        say(f"{made} further instances were made by mixing past ones.")
    if history.space:
        say(f"{len(history.space.varying)} numbers vary among the instances.")
    if bits and not free:
        say("With one distinct optimum there are no cuts to learn: the methods just reuse it.")
