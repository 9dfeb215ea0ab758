"""The stage `tune`: search a network and its method's options with Ray Tune."""

from dataclasses import dataclass, replace
from math import inf
from typing import Any

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.errors import Ae4bvError
from ae4bv_bench.runtime.search_plan import rungs_up_to
from ae4bv_bench.runtime.settings import TrainingSettings
from ae4bv_bench.runtime.workspace import Conditions, Workspace
from ae4bv_bench.training.collected import Collected, binaries_of, optima_key, vectors_over
from ae4bv_bench.training.method_trials import SEARCH, CutTrial, SearchTrial
from ae4bv_bench.training.settings import TuneSettings
from ae4bv_bench.training.trial import Trial
from ae4bv_bench.training.trials import Trials, ranked, timed_kind

_FIRST_RUNG, _FIRST_SEARCH_RUNG = 4, 2


@dataclass(frozen=True)
class Tuned:
    """Each trial has `key`, `config` and either `error` or its metrics."""

    method: str
    trials: list[dict[str, Any]]
    winner: dict[str, Any]


def tune(
    workspace: Workspace,
    collected: Collected,
    settings: TuneSettings,
    conditions: Conditions,
    training: TrainingSettings,
    seconds: float = inf,
) -> Tuned | None:
    """Given `seconds`, there may be no winner; otherwise that is an error."""
    if not collected.validation:
        raise Ae4bvError("tuning needs a validation instance with an answer")
    limits, count = (
        replace(conditions.limits, time_limit=settings.cutoff_seconds),
        len(collected.validation),
    )
    # Without the number of trials, so that raising it continues the search.
    kind = "trial " + digest(
        collected.key, optima_key(collected.validation), settings.model_dump(exclude={"trials"}),
        conditions.solver, limits.as_key(), conditions.gap_budget_percent,
    )  # fmt: skip

    workers = training.workers if settings.ray_train else 0
    conditions = replace(conditions, limits=limits)

    def trial() -> Trial[Any]:
        given = (collected.validation, conditions, collected.history, settings)
        if settings.method == SEARCH:
            return SearchTrial(rungs_up_to(count, _FIRST_SEARCH_RUNG), *given)
        on_ray = (training, training.storage(workspace.workdir.checkpoints)) if workers else None
        answers = ((instance, binaries_of(instance)) for instance in collected.validation)
        held_out = vectors_over(collected.history.binary_names, answers)
        return CutTrial(rungs_up_to(count, _FIRST_RUNG), *given, on_ray, held_out)

    kind = timed_kind(workspace, kind, settings.trials, conditions.solver)
    search = Trials(f"tune {workspace.label}", kind, settings.trials, seconds, conditions, workers)
    trials = search.run(workspace, trial)
    complete = [trial for trial in trials if trial.get("instances") == count]
    if not complete and seconds == inf:
        errors = [trial["error"] for trial in trials if "error" in trial]
        raise Ae4bvError(f"no tuning trial finished: {errors[0] if errors else 'all were stopped'}")
    return Tuned(settings.method, trials, ranked(trials)[0]) if complete else None
