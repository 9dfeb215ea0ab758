"""Run the trials of a search that the store lacks, and keep each as it ends."""

import base64
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import inf
from typing import Any

from ae4bv_bench._plumbing.atomic import write_atomically
from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.errors import InputError
from ae4bv_bench.runtime.executor import Executor
from ae4bv_bench.runtime.keys import software_version, timed_again
from ae4bv_bench.runtime.progress import progress, say
from ae4bv_bench.runtime.search_plan import Config, Report, SearchPlan
from ae4bv_bench.runtime.store import Store
from ae4bv_bench.runtime.workspace import Conditions, Workspace
from ae4bv_bench.training.trial import Trial

_METRICS = (
    "score", "instances", "mean_seconds", "mean_gap_percent", "cut_off", "spent_seconds",
    "primal_integral", "brier_score", "curves", "ratios",
)  # fmt: skip


@dataclass(frozen=True)
class Trials:
    """`wanted` trials, stored under `kind`. A search that used up its time is not run again."""

    stage: str
    kind: str
    wanted: int
    seconds: float
    # Of a trial that solves.
    conditions: Conditions | None = None
    # The Ray Train workers that a trial starts.
    train_workers: int = 0

    def run(
        self,
        workspace: Workspace,
        make_trial: Callable[[], Trial[Any]],
        executor: Executor | None = None,
    ) -> list[dict[str, Any]]:
        store, kind = workspace.store, self.kind
        if _is_unfinished(store, kind, self.wanted):
            executor = executor or workspace.solving.idle_executor()
            plan = self._plan(workspace, make_trial(), executor)
            finished = [(done["config"], done.get("score")) for done in store.all(kind).values()]
            with progress(self.stage, self.wanted, len(finished), store, self.seconds) as advance:

                def keep(config: Config, report: Report | None, error: str | None) -> None:
                    self._keep(workspace, config, report or {}, error)
                    advance()

                executor.search(plan, finished, keep)
            if self.seconds < inf:
                store.put("searched", kind, True)
        return list(store.all(kind).values())[: self.wanted]

    def _keep(
        self, workspace: Workspace, config: Config, report: Report, error: str | None
    ) -> None:
        key = digest(self.kind, workspace.store.count(self.kind), config)
        if report.get("network"):
            write_atomically(workspace.workdir.network(key), base64.b64decode(report["network"]))
        report = report | ({"curves": json.loads(report["curves"])} if "curves" in report else {})
        result = {name: report[name] for name in _METRICS if name in report} or {"error": error}
        workspace.store.put(self.kind, key, {"key": key, "config": config} | result)

    def _plan(self, workspace: Workspace, trial: Trial[Any], executor: Executor) -> SearchPlan:
        """A trial holds cores while its Ray Train workers need more, so both are counted."""
        threads = self.conditions.limits.threads if self.conditions else 1
        concurrent = cpus = executor.cpus(needed := threads + self.train_workers)
        if needed > cpus:
            raise InputError(
                f"a tuning trial needs {needed} CPUs, but Ray has {cpus}; "
                "lower limits.threads or training.workers, or turn tune.ray_train off"
            )
        if self.conditions:
            concurrent = workspace.solving.settings.most_workers(
                self.conditions.solver, cpus, needed
            )
        return SearchPlan(
            trial.space(), trial, self.wanted, trial.rungs[0], trial.rungs[-1], concurrent, threads,
            workspace.seed, self.seconds, trial.first(),
        )  # fmt: skip


def ranked(trials: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    """The best first. A trial that was stopped early has a score from fewer instances."""
    scored = (trial for trial in trials if "score" in trial)
    return sorted(scored, key=lambda trial: (-trial["instances"], trial["score"]))


def timed_kind(workspace: Workspace, kind: str, wanted: int, solver: str) -> str:
    """Under which kind timed trials are stored. New ones never join those of other software."""
    store, software = workspace.store, software_version(solver)
    latest, timed_with = store.get("search state", kind) or (kind, None)
    if timed_with != software and _is_unfinished(store, latest, wanted):
        if count := store.count(latest):
            say(f"{timed_again(solver)}: {count} trials.")
            latest = f"{kind} {software}"
        store.put("search state", kind, (latest, software))
    return str(latest)


def _is_unfinished(store: Store, kind: str, wanted: int) -> bool:
    return store.count(kind) < wanted and not store.has("searched", kind)
