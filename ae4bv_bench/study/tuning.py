"""The stage `tune`: search the network and the cut options with Ray Tune."""

import base64
from dataclasses import asdict, dataclass, replace
from typing import Any

from ae4bv_bench.atomic import write_atomically
from ae4bv_bench.digest import digest
from ae4bv_bench.errors import Ae4bvError, InputError
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.study.collecting import Collected, optima_key
from ae4bv_bench.study.experiment import TuneSettings
from ae4bv_bench.study.progress import progress
from ae4bv_bench.study.scenario import Scenario
from ae4bv_bench.study.trial import Trial

_METRICS = ("score", "instances", "mean_seconds", "mean_gap_percent", "cut_off", "spent_seconds")
_FIRST_RUNG = 4


@dataclass(frozen=True)
class Tuned:
    """Each trial has `key`, `config` and either `error` or its metrics."""

    method: str
    trials: list[dict[str, Any]]
    winner: dict[str, Any]


def tune(scenario: Scenario, collected: Collected) -> Tuned | None:
    experiment, store = scenario.experiment, scenario.solving.store
    settings = experiment.tune
    if settings is None:
        return None
    if not collected.validation:
        raise Ae4bvError("tuning needs a validation instance with a proved optimum")
    solver = experiment.solvers[0]
    limits = replace(scenario.limits(solver), time_limit=settings.cutoff_seconds)
    # Without the number of trials, so that raising it continues the search.
    kind = "trial " + digest(
        collected.key, optima_key(collected.validation), settings.model_dump(exclude={"trials"}),
        solver.name, limits.as_key(), experiment.selection.gap_budget_percent,
    )  # fmt: skip
    if store.count(kind) < settings.trials:
        _search(scenario, collected, settings, limits, kind)
    trials = list(store.all(kind).values())[: settings.trials]
    complete = [trial for trial in trials if trial.get("instances") == len(collected.validation)]
    if not complete:
        errors = [trial["error"] for trial in trials if "error" in trial]
        raise Ae4bvError(f"no tuning trial finished: {errors[0] if errors else 'all were stopped'}")
    return Tuned(settings.method, trials, min(complete, key=lambda trial: trial["score"]))


def _search(
    scenario: Scenario, collected: Collected, settings: TuneSettings, limits: Limits, kind: str
) -> None:
    from ae4bv_bench.cluster.tune import SearchPlan, run_search

    experiment, store = scenario.experiment, scenario.solving.store
    scenario.solving.connect()
    scenario.solving.release_cores()
    count = len(collected.validation)
    rungs = [rung for k in range(12) if (rung := _FIRST_RUNG * 3**k) < count] + [count]
    trial = Trial(
        collected.history, collected.validation, settings.method, experiment.solvers[0].name,
        limits, experiment.selection.gap_budget_percent, rungs,
        (experiment.training, scenario.storage) if settings.ray_train else None,
    )  # fmt: skip
    plan = SearchPlan(
        _space(settings), trial, settings.trials, rungs[0], count,
        _concurrent_trials(scenario, settings), limits.threads, experiment.seed,
    )  # fmt: skip
    finished = [(done["config"], done.get("score")) for done in store.all(kind).values()]
    with progress(f"tune {scenario.label}", settings.trials, len(finished), store) as advance:

        def keep(config: dict[str, Any], report: dict[str, Any] | None, error: str | None) -> None:
            key = digest(kind, store.count(kind), config)
            if report and report["network"]:
                write_atomically(scenario.workdir.network(key), base64.b64decode(report["network"]))
            result = {name: report[name] for name in _METRICS} if report else {"error": error}
            store.put(kind, key, {"key": key, "config": config} | result)
            advance()

        run_search(plan, finished, keep)


def _concurrent_trials(scenario: Scenario, settings: TuneSettings) -> int:
    """A trial holds cores while its Ray Train workers need more; counting both avoids deadlock."""
    from ae4bv_bench.cluster.startup import cluster_cpus

    experiment, cpus = scenario.experiment, cluster_cpus()
    needed = experiment.limits.threads + (experiment.training.workers if settings.ray_train else 0)
    if needed > cpus:
        raise InputError(
            f"a tuning trial needs {needed} CPUs, but Ray has {cpus}; "
            "lower limits.threads or training.workers, or turn tune.ray_train off"
        )
    return experiment.cluster.most_workers(experiment.solvers[0].name, cpus, needed)


def _space(settings: TuneSettings) -> dict[str, Any]:
    from optuna.distributions import CategoricalDistribution, FloatDistribution, IntDistribution

    space = {
        "blocks": IntDistribution(*settings.blocks),
        "width": IntDistribution(*settings.width, log=True),
        "latent": IntDistribution(*settings.latent, log=True),
        "learning_rate": FloatDistribution(*settings.learning_rate, log=True),
        "epochs": IntDistribution(*settings.epochs, log=True),
        "margin": CategoricalDistribution([0.0, 2.0]),
        "starts": CategoricalDistribution(settings.starts),
        "split": CategoricalDistribution(["zero", "decoded", "recorded"]),
        "region": CategoricalDistribution(["box", "rotated"]),
    }
    if settings.method == "ae4bv-local":
        space["neighbours"] = IntDistribution(3, 50, log=True)
        space["region"] = CategoricalDistribution(["box", "rotated", "hull"])
    return space
