"""From instances to a model, by a plan. Whatever the work directory holds is not redone."""

from dataclasses import dataclass, field, replace

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.history.model import Model
from ae4bv_bench.history.table import NO_DAYS
from ae4bv_bench.predictors.training_set import TrainingSet
from ae4bv_bench.predictors.updating import with_history, with_networks
from ae4bv_bench.runtime.workspace import Conditions, Workspace
from ae4bv_bench.training.collected import Collected, gather
from ae4bv_bench.training.learning_curve import learning_curve
from ae4bv_bench.training.networks import Trained, plan_networks, train_networks
from ae4bv_bench.training.plan import Plan, Sampling
from ae4bv_bench.training.predictors import Learned, learn_predictor
from ae4bv_bench.training.samples import Material, make_samples, origins_of
from ae4bv_bench.training.select import (
    Selected,
    load_networks,
    model_networks,
    select,
    stored_model,
)
from ae4bv_bench.training.tune import Tuned, tune
from ae4bv_bench.training.tune_solver import tune_solver

STAGES = ("collect", "train", "tune", "select")


@dataclass(eq=False)
class Stages:
    """What each stage has given so far."""

    workspace: Workspace
    collected: Collected | None = None
    learned: list[Learned] = field(default_factory=list)
    trained: list[Trained] = field(default_factory=list)
    tuned: Tuned | None = None
    # The model that was validated, and the one to use.
    selected: Selected | None = None
    final: Selected | None = None


def train(workspace: Workspace, material: Material, plan: Plan, until: str = STAGES[-1]) -> Stages:
    stages, conditions = Stages(workspace), plan.conditions
    if plan.collect:
        collected = plan.collect(workspace, material)
        material = replace(material, days=collected.train, held_out=collected.validation)
    else:
        collected = Collected([], [], 0, 0, 0.0, given=material.history or NO_DAYS)
    if plan.sampling:
        collected, stages.learned = _sampled(
            workspace, material, collected, plan.sampling, conditions
        )
    stages.collected = collected
    if until == "collect":
        return stages
    rows = len(collected.given or collected.made + collected.train)
    networks = plan_networks(
        plan.networks(rows),
        collected.key,
        rows,
        workspace.seed,
        plan.training.workers,
        plan.quality,
    )
    seconds = plan.network_budget().left
    stages.trained = train_networks(workspace, collected, networks, plan.training, seconds)
    if until == "train":
        return stages
    if tuning := plan.tuning(collected):
        in_trials = replace(collected, validation=tuning.validation)
        stages.tuned = tune(
            workspace, in_trials, tuning.settings, conditions, plan.training, tuning.seconds
        )
    if until == "tune":
        return stages
    selected = select(
        workspace, collected, stages.trained, stages.tuned, stages.learned, plan.from_history,
        plan.racing, conditions,
    )  # fmt: skip
    if plan.solver_tuning:
        trials, prove, budget = plan.solver_tuning
        selected = tune_solver(
            workspace, selected, collected.validation, conditions, trials, prove, budget()
        )
    stages.selected = stages.final = selected
    if finish := plan.finish:
        stages.final = stored_model(
            workspace.workdir,
            digest("whole", selected.key),
            lambda: finish(_with_held_out(stages, collected, selected.model), collected),
        )
    return stages


def _sampled(
    workspace: Workspace,
    material: Material,
    collected: Collected,
    sampling: Sampling,
    conditions: Conditions,
) -> tuple[Collected, list[Learned]]:
    order = -1 if sampling.latest_first else 1
    material = replace(material, held_out=material.held_out[::order])
    samples = make_samples(
        workspace,
        material,
        conditions,
        sampling.most_samples,
        sampling.seconds_each,
        sampling.solving(),
    )
    key = digest(samples.key, collected.key if material.is_named else None, sampling.key)
    origins = samples.origins | origins_of(collected.made, collected.train)
    if sampling.joins_history:
        days, held_out = samples.answered, samples.answered_held_out[::order]
        solved = collected.solved if material.is_named else len(days + held_out)
        seconds = collected.seconds + samples.seconds
        collected = Collected(days, held_out, solved, 0, seconds, samples.made, collected.given)
    if not sampling.kinds:
        return collected, []
    data = TrainingSet(samples.train, samples.held_out, collected.history.recent or None, origins)
    budget, learned = sampling.training(), []
    for done, kind in enumerate(sampling.kinds):
        share = budget.share(1 / (len(sampling.kinds) - done))
        own = learn_predictor(workspace, kind, data, key, sampling.trials, share)
        each = budget.seconds / max(len(sampling.curve), 1)
        learned.append(
            replace(own, curve=[*learning_curve(workspace, kind, data, key, sampling.curve, each)])
        )
    return collected, learned


def _with_held_out(stages: Stages, collected: Collected, model: Model) -> Model:
    """The held-out answers have served, and now join the history."""
    if model.history.is_nameless:
        return model
    history = gather(collected.made + collected.train + collected.validation)
    networks = load_networks(stages.workspace.workdir, model_networks(stages.trained, stages.tuned))
    return with_networks(with_history(model, history), networks, model.history.binary_names)
