"""Run a search under Ray Tune, with Optuna proposing and successive halving stopping trials."""

import io
import logging
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import redirect_stdout
from time import monotonic
from typing import Any

from ray import tune
from ray.tune.schedulers import ASHAScheduler
from ray.tune.search.optuna import OptunaSearch

from ae4bv_bench._plumbing import overrides
from ae4bv_bench.runtime.search_plan import REDUCTION, Config, Report, SearchPlan

_OVERTIME_SECONDS = 60


def run_search(
    plan: SearchPlan,
    finished: Sequence[tuple[Config, float | None]],
    on_finish: Callable[[Config, Report | None, str | None], None],
) -> None:
    """Go on from the `finished` trials and their scores. `on_finish` runs on the driver."""
    logging.getLogger("ray.tune").setLevel(logging.CRITICAL)
    searcher = OptunaSearch(
        plan.space,
        metric="score",
        mode="min",
        sampler=plan.sampler(len(finished)),
        points_to_evaluate=list(plan.first[len(finished) :]) or None,
    )
    for config, score in finished:
        searcher.add_evaluated_point(config, score or 0.0, error=score is None)
    # Through the object store: a closure with the history in it can pass Tune's size limit.
    trainable = tune.with_parameters(_run_trial, trial=plan.trial)
    quiet = {"TUNE_DISABLE_AUTO_CALLBACK_LOGGERS": "1", "TUNE_DISABLE_SIGINT_HANDLER": "1"}
    # The caller stores the trials, so Tune's own files are scratch.
    with (
        tempfile.TemporaryDirectory() as scratch,
        overrides.environment(quiet),
        redirect_stdout(io.StringIO()),
    ):
        tune.Tuner(
            tune.with_resources(trainable, {"cpu": plan.cpus_per_trial}),
            tune_config=tune.TuneConfig(
                metric="score",
                mode="min",
                search_alg=searcher,
                scheduler=ASHAScheduler(
                    "instances",
                    max_t=plan.last_rung,
                    grace_period=plan.first_rung,
                    reduction_factor=REDUCTION,
                ),
                num_samples=plan.trials - len(finished),
                max_concurrent_trials=plan.concurrent,
                reuse_actors=True,
            ),
            run_config=tune.RunConfig(
                storage_path=scratch,
                verbose=0,
                stop=_Deadline(plan.seconds, plan.last_rung),
                callbacks=[_Relay(on_finish)],
            ),
        ).fit()


def _run_trial(config: Config, trial: Callable[[Config], Iterator[Report]]) -> None:
    for report in trial(config):
        tune.report(report)


class _Deadline(tune.Stopper):
    """Starting Tune can take much of a short budget, so the first whole trial may run over."""

    def __init__(self, seconds: float, last_rung: int) -> None:
        self._soft, self._hard = monotonic() + seconds, monotonic() + seconds + _OVERTIME_SECONDS
        self._last_rung, self._has_winner = last_rung, False

    def __call__(self, trial_id: str, result: Report) -> bool:
        self._has_winner |= result.get("instances") == self._last_rung
        return False

    def stop_all(self) -> bool:
        return monotonic() > (self._soft if self._has_winner else self._hard)


class _Relay(tune.Callback):
    def __init__(self, on_finish: Callable[[Config, Report | None, str | None], None]) -> None:
        self._on_finish = on_finish

    def __getstate__(self) -> dict[str, Any]:
        return {}  # Tune pickles its callbacks, and ours holds the driver's open store.

    def on_trial_complete(self, iteration: int, trials: Any, trial: Any, **info: Any) -> None:
        self._on_finish(trial.config, trial.last_result, None)

    def on_trial_error(self, iteration: int, trials: Any, trial: Any, **info: Any) -> None:
        self._on_finish(trial.config, None, str(trial.get_error()).strip().splitlines()[-1])
