"""The stage `predictors`: Ray Tune searches the settings, and Ray Train trains the winner."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import partial
from itertools import chain, islice
from math import log
from time import perf_counter
from typing import Any

from ae4bv_bench._plumbing.atomic import write_atomically
from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench._plumbing.plugins import code_key
from ae4bv_bench.errors import InputError, unknown_name
from ae4bv_bench.history.fitted import Fitted, fitted_bytes, read_fitted
from ae4bv_bench.methods.registry import METHODS
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.life_cycle import brier_score, trained
from ae4bv_bench.predictors.lp import Lp
from ae4bv_bench.predictors.neighbours import Neighbours
from ae4bv_bench.predictors.training import Training
from ae4bv_bench.predictors.training_set import TrainingSet
from ae4bv_bench.runtime.executor import Executor
from ae4bv_bench.runtime.progress import progress, say
from ae4bv_bench.runtime.search_plan import Config, Report
from ae4bv_bench.runtime.workspace import Budget, Workspace
from ae4bv_bench.training.trial import Trial, curves_report, distributions, if_inside
from ae4bv_bench.training.trials import Trials, ranked

_KIND = "predictor"
# On so many held-out examples, a trial follows its loss.
_FOLLOWED = 9
_TUNING_SHARE, _TRAINING_SHARE = 0.35, 0.8
# A shorter trial says more about how quickly a network starts than about where it ends.
_LEAST_TRIAL_SECONDS, _LEAST_TRAINING_SECONDS = 4.0, 1.0


@dataclass(frozen=True, eq=False)
class Learned:
    name: str
    key: str
    fitted: Fitted
    trials: list[dict[str, Any]]
    # On the held-out samples: its own, and those of the predictors without a network.
    brier_scores: dict[str, float]
    # Those scores again, by the number of samples.
    curve: Sequence[dict[str, Any]] = ()

    @property
    def seconds(self) -> float:
        tuning: float = sum(trial.get("spent_seconds", 0) for trial in self.trials)
        return self.fitted.seconds + tuning

    def findings(self) -> dict[str, Any]:
        own = {name: getattr(self.fitted, name) for name in ("settings", "samples", "losses")}
        named = ("name", "key", "trials", "brier_scores", "seconds", "curve")
        return own | {name: getattr(self, name) for name in named}


def predictor_class(name: str) -> type[Predictor]:
    kinds = {kind.name: kind for m in METHODS.values() if (kind := m.trained_predictor())}
    if name not in kinds:
        raise InputError(unknown_name("predictor", name, kinds))
    return kinds[name]


def learn_predictor(
    workspace: Workspace,
    kind: type[Predictor],
    data: TrainingSet,
    data_key: str,
    trials: int,
    budget: Budget,
) -> Learned:
    """`data_key` changes whenever the training should be done again."""
    usual: Any = kind()
    key = digest(_KIND, kind.name, code_key(kind), asdict(usual), data_key, trials, workspace.seed)
    path, store = workspace.workdir.network(key), workspace.store
    if not store.has(_KIND, key):
        storage = str(workspace.workdir.checkpoints)
        executor = workspace.solving.idle_executor().that_reaches(storage)
        tried = _tuned(workspace, executor, kind, data, key, trials, budget.share(_TUNING_SHARE))
        predictor = kind(**best[0]["config"]) if (best := ranked(tried)) else usual
        stage = f"train {kind.name} on {len(data.train)} samples of {workspace.label}"
        with progress(stage, 1, store=store) as advance:
            seconds = max(_TRAINING_SHARE * budget.left, _LEAST_TRAINING_SECONDS)
            fitted = executor.fit_predictor(predictor, data, seconds, workspace.seed, storage)
            write_atomically(path, fitted_bytes(fitted))
            advance()
        scores = _scores(predictor, fitted, data) if data.held_out else {}
        store.put(_KIND, key, {"trials": tried, "brier_scores": scores})
        if scores:
            told = ", ".join(f"{name} {score:.3g}" for name, score in scores.items())
            say(f"Mean squared error on {len(data.held_out)} held-out instances: {told}.")
    return Learned(kind.name, key, read_fitted(path), **store.get(_KIND, key))


def _tuned(
    workspace: Workspace,
    executor: Executor,
    kind: type[Predictor],
    data: TrainingSet,
    key: str,
    most: int,
    budget: Budget,
) -> list[dict[str, Any]]:
    cpus, count = executor.cpus(), len(data.held_out)
    trials = int(min(most, cpus * (budget.left // (2 * _LEAST_TRIAL_SECONDS))))
    if trials < 2 or not (kind.space and count):
        return []
    seconds = _TRAINING_SHARE * budget.left / -(-trials // cpus)
    search = Trials(f"tune {kind.name} on {workspace.label}", f"trial {key}", trials, budget.left)
    trial = partial(PredictorTrial, [count], kind, data, seconds, workspace.seed)
    return search.run(workspace, trial, executor)


@dataclass(frozen=True, eq=False)
class PredictorTrial(Trial[tuple[Predictor, Fitted, Report]]):
    """It trains briefly, and is scored on all held-out samples at once."""

    kind: type[Predictor]
    data: TrainingSet
    seconds: float
    seed: int

    def space(self) -> dict[str, Any]:
        return distributions(self.kind.space)

    def first(self) -> list[Config]:
        return if_inside(
            {name: getattr(self.kind, name) for name in self.kind.space}, self.kind.space
        )

    def prepared(self, config: Config) -> tuple[Predictor, Fitted, Report]:
        predictor, followed = self.kind(**config), list(islice(self.data.tests(), _FOLLOWED))
        training = Training(self.data, self.seconds, self.seed, held_out=followed)
        fitted = trained(predictor, training)
        curves = curves_report(dict(enumerate(fitted.losses)), training.validation_losses)
        return predictor, fitted, curves

    def measured(self, prepared: tuple[Predictor, Fitted, Report], rung: int) -> Report:
        (predictor, fitted, curves), began = prepared, perf_counter()
        tests = chain(self.data.tests(), () if predictor.needs_lp else self.data.tests_without_lp())
        brier = brier_score(predictor, fitted.weights, tests)
        seconds = fitted.seconds + perf_counter() - began
        return {"score": log(brier + 1e-9), "brier_score": brier, "spent_seconds": seconds} | curves


def _scores(predictor: Predictor, fitted: Fitted, data: TrainingSet) -> dict[str, float]:
    simple = [Neighbours(), Lp()] if data.history else [Lp()]
    scores = {predictor.name: brier_score(predictor, fitted.weights, data.tests())}
    return scores | {other.name: brier_score(other, {}, data.tests()) for other in simple}
