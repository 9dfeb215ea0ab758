"""A search over trials, and how to run it without Ray."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from math import inf
from time import monotonic
from typing import Any

from ae4bv_bench.errors import Ae4bvError

Config = dict[str, Any]
# Holds `score`, smaller being better, and `instances`, the number that it rests on.
Report = dict[str, Any]
OnFinish = Callable[[Config, Report | None, str | None], None]
REDUCTION = 3


@dataclass(frozen=True)
class SearchPlan:
    """`space` holds Optuna distributions. `first` are tried before any that Optuna proposes."""

    space: dict[str, Any]
    trial: Callable[[Config], Iterator[Report]]
    trials: int
    first_rung: int
    last_rung: int
    concurrent: int
    cpus_per_trial: int
    seed: int
    seconds: float = inf
    first: Sequence[Config] = ()

    def sampler(self, finished: int) -> Any:
        import optuna

        optuna.logging.set_verbosity(optuna.logging.ERROR)
        # The same seed would propose the finished trials again.
        return optuna.samplers.TPESampler(seed=self.seed + finished, n_startup_trials=8)


def rungs_up_to(count: int, first: int) -> list[int]:
    return [rung for k in range(12) if (rung := first * REDUCTION**k) < count] + [count]


def search_here(
    plan: SearchPlan, finished: Sequence[tuple[Config, float | None]], on_finish: OnFinish
) -> None:
    import optuna

    deadline = monotonic() + plan.seconds
    pruner = optuna.pruners.SuccessiveHalvingPruner(plan.first_rung, REDUCTION)
    study = optuna.create_study(sampler=plan.sampler(len(finished)), pruner=pruner)
    for config in plan.first[len(finished) :]:
        study.enqueue_trial(config)
    for _ in range(plan.trials - len(finished)):
        if monotonic() >= deadline:
            return
        asked, report = study.ask(plan.space), None
        try:
            for report in plan.trial(asked.params):
                asked.report(report["score"], report["instances"])
                if asked.should_prune() or monotonic() >= deadline:
                    break
        except (ValueError, Ae4bvError) as error:
            study.tell(asked, state=optuna.trial.TrialState.FAIL)
            on_finish(asked.params, None, str(error))
            continue
        study.tell(asked, report["score"] if report else None)
        on_finish(asked.params, report, None)
