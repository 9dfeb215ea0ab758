"""The stage `tune`: search a network and its method's options with Ray Tune."""

import base64
from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf
from typing import Any

from ae4bv_bench.atomic import write_atomically
from ae4bv_bench.cluster.executor import Executor
from ae4bv_bench.cluster.search_plan import SearchPlan, rungs_up_to
from ae4bv_bench.cluster.settings import TrainingSettings
from ae4bv_bench.digest import digest
from ae4bv_bench.errors import Ae4bvError, InputError
from ae4bv_bench.experiment.settings import TuneSettings
from ae4bv_bench.stages.collect import Collected, optima_key
from ae4bv_bench.stages.site import Site, Terms
from ae4bv_bench.stages.versions import software_version, timed_again
from ae4bv_bench.tracking.progress import progress, say
from ae4bv_bench.tracking.store import Store
from ae4bv_bench.validation.search_trial import SEARCH, SearchTrial, search_space, usual_config
from ae4bv_bench.validation.trial import Trial, cut_space

_METRICS = (
    "score", "instances", "mean_seconds", "mean_gap_percent", "cut_off", "spent_seconds",
    "primal_integral", "brier_score",
)  # fmt: skip
_FIRST_RUNG, _FIRST_SEARCH_RUNG = 4, 2


@dataclass(frozen=True)
class Tuned:
    """Each trial has `key`, `config` and either `error` or its metrics."""

    method: str
    trials: list[dict[str, Any]]
    winner: dict[str, Any]


def tune(
    site: Site,
    collected: Collected,
    settings: TuneSettings,
    terms: Terms,
    training: TrainingSettings,
    seconds: float = inf,
) -> Tuned | None:
    """Given `seconds`, there may be no winner; otherwise that is an error."""
    if not collected.validation:
        raise Ae4bvError("tuning needs a validation instance with an answer")
    limits, count = (
        replace(terms.limits, time_limit=settings.cutoff_seconds),
        len(collected.validation),
    )
    # Without the number of trials, so that raising it continues the search.
    kind = "trial " + digest(
        collected.key, optima_key(collected.validation), settings.model_dump(exclude={"trials"}),
        terms.solver, limits.as_key(), terms.gap_budget_percent,
    )  # fmt: skip

    def plan() -> SearchPlan:
        given = (collected.history, collected.validation)
        helpers = training.workers if settings.ray_train else 0
        terms_of_plan = (
            concurrent_trials(site, terms, helpers),
            limits.threads,
            site.seed,
            seconds,
        )
        if settings.method == SEARCH:
            rungs = rungs_up_to(count, _FIRST_SEARCH_RUNG)
            searching = SearchTrial(*given, terms.solver, limits, rungs)
            return SearchPlan(
                search_space(), searching, settings.trials, rungs[0], count, *terms_of_plan,
                [usual_config()],
            )  # fmt: skip
        rungs, storage = rungs_up_to(count, _FIRST_RUNG), training.storage(site.workdir.checkpoints)
        trial = Trial(
            *given, settings.method, terms.solver, limits, terms.gap_budget_percent, rungs,
            (training, storage) if settings.ray_train else None,
        )  # fmt: skip
        return SearchPlan(
            cut_space(settings), trial, settings.trials, rungs[0], count, *terms_of_plan
        )

    kind = timed_kind(site, kind, settings.trials, terms.solver)
    trials = stored_trials(site, f"tune {site.label}", kind, settings.trials, plan)
    complete = [trial for trial in trials if trial.get("instances") == count]
    if not complete and seconds == inf:
        errors = [trial["error"] for trial in trials if "error" in trial]
        raise Ae4bvError(f"no tuning trial finished: {errors[0] if errors else 'all were stopped'}")
    winner = min(complete, key=lambda trial: trial["score"], default=None)
    return Tuned(settings.method, trials, winner) if winner else None


def timed_kind(site: Site, kind: str, wanted: int, solver: str) -> str:
    """Under which kind timed trials are stored. New ones never join those of other software."""
    store, software = site.store, software_version(solver)
    latest, timed_with = store.get("search state", kind) or (kind, None)
    if timed_with != software and _is_unfinished(store, latest, wanted):
        if count := store.count(latest):
            say(f"{timed_again(solver)}: {count} trials.")
            latest = f"{kind} {software}"
        store.put("search state", kind, (latest, software))
    return str(latest)


def _is_unfinished(store: Store, kind: str, wanted: int) -> bool:
    return store.count(kind) < wanted and not store.has("searched", kind)


def stored_trials(
    site: Site,
    stage: str,
    kind: str,
    wanted: int,
    make_plan: Callable[[], SearchPlan],
    executor: Executor | None = None,
) -> list[dict[str, Any]]:
    """Runs the trials that the store lacks. A search that used up its seconds is not run again."""
    store = site.store
    if _is_unfinished(store, kind, wanted):
        executor, plan = executor or site.solving.idle_executor(), make_plan()
        finished = [(done["config"], done.get("score")) for done in store.all(kind).values()]
        with progress(stage, wanted, len(finished), store, plan.seconds) as advance:

            def keep(
                config: dict[str, Any], report: dict[str, Any] | None, error: str | None
            ) -> None:
                key = digest(kind, store.count(kind), config)
                if report and report.get("network"):
                    write_atomically(site.workdir.network(key), base64.b64decode(report["network"]))
                result = (
                    {name: report[name] for name in _METRICS if name in report} if report else {}
                )
                store.put(kind, key, {"key": key, "config": config} | (result or {"error": error}))
                advance()

            executor.search(plan, finished, keep)
        if plan.seconds < inf:
            store.put("searched", kind, True)
    return list(store.all(kind).values())[:wanted]


def concurrent_trials(site: Site, terms: Terms, helpers: int = 0) -> int:
    """A trial holds cores while its Ray Train workers need more; counting both avoids deadlock."""
    cpus, needed = site.solving.idle_executor().cpus(), terms.limits.threads + helpers
    if needed > cpus:
        raise InputError(
            f"a tuning trial needs {needed} CPUs, but Ray has {cpus}; "
            "lower limits.threads or training.workers, or turn tune.ray_train off"
        )
    return site.solving.settings.most_workers(terms.solver, cpus, needed)
