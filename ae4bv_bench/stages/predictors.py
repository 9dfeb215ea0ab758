"""The stage `predictors`: Ray Tune searches the settings, and Ray Train trains the winner."""

from dataclasses import asdict, dataclass
from typing import Any

from ae4bv_bench.atomic import write_atomically
from ae4bv_bench.cluster.executor import Executor
from ae4bv_bench.cluster.search_plan import SearchPlan
from ae4bv_bench.digest import digest
from ae4bv_bench.errors import InputError, unknown_name
from ae4bv_bench.learning.fitted import Fitted, fitted_bytes, read_fitted
from ae4bv_bench.learning.training_set import TrainingSet
from ae4bv_bench.methods.registry import METHODS
from ae4bv_bench.plugins import code_key
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.life_cycle import brier_score
from ae4bv_bench.predictors.lp import Lp
from ae4bv_bench.predictors.neighbours import Neighbours
from ae4bv_bench.stages.site import Budget, Site
from ae4bv_bench.stages.tune import stored_trials
from ae4bv_bench.tracking.progress import progress, say
from ae4bv_bench.validation.predictor_trial import PredictorTrial, predictor_space, usual_configs

_KIND = "predictor"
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

    @property
    def seconds(self) -> float:
        tuning: float = sum(trial.get("spent_seconds", 0) for trial in self.trials)
        return self.fitted.seconds + tuning

    def findings(self) -> dict[str, Any]:
        own = {name: getattr(self.fitted, name) for name in ("settings", "samples", "losses")}
        return own | {
            n: getattr(self, n) for n in ("name", "key", "trials", "brier_scores", "seconds")
        }


def predictor_class(name: str) -> type[Predictor]:
    kinds = {kind.name: kind for m in METHODS.values() if (kind := m.trained_predictor())}
    if name not in kinds:
        raise InputError(unknown_name("predictor", name, kinds))
    return kinds[name]


def learn_predictor(
    site: Site, kind: type[Predictor], data: TrainingSet, data_key: str, trials: int, budget: Budget
) -> Learned:
    """`data_key` changes whenever the training should be done again."""
    usual: Any = kind()
    key = digest(_KIND, kind.name, code_key(kind), asdict(usual), data_key, trials, site.seed)
    path, store = site.workdir.network(key), site.store
    if not store.has(_KIND, key):
        storage = str(site.workdir.checkpoints)
        executor = site.solving.idle_executor().that_reaches(storage)
        tried = _tuned(site, executor, kind, data, key, trials, budget.share(_TUNING_SHARE))
        best = min((t for t in tried if "score" in t), key=lambda t: t["score"], default=None)
        predictor = kind(**best["config"]) if best else usual
        stage = f"train {kind.name} on {len(data.train)} samples of {site.label}"
        with progress(stage, 1, store=store) as advance:
            seconds = max(_TRAINING_SHARE * budget.left, _LEAST_TRAINING_SECONDS)
            fitted = executor.fit_predictor(predictor, data, seconds, site.seed, storage)
            write_atomically(path, fitted_bytes(fitted))
            advance()
        scores = _scores(predictor, fitted, data) if data.held_out else {}
        store.put(_KIND, key, {"trials": tried, "brier_scores": scores})
        if scores:
            told = ", ".join(f"{name} {score:.3g}" for name, score in scores.items())
            say(f"Mean squared error on {len(data.held_out)} held-out instances: {told}.")
    return Learned(kind.name, key, read_fitted(path), **store.get(_KIND, key))


def _tuned(
    site: Site,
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
    plan = SearchPlan(
        predictor_space(kind), PredictorTrial(kind, data, seconds, site.seed), trials, count, count,
        cpus, 1, site.seed, budget.left, usual_configs(kind),
    )  # fmt: skip
    stage = f"tune {kind.name} on {site.label}"
    return stored_trials(site, stage, f"trial {key}", trials, lambda: plan, executor)


def _scores(predictor: Predictor, fitted: Fitted, data: TrainingSet) -> dict[str, float]:
    simple = [Neighbours(), Lp()] if data.book else [Lp()]
    scores = {predictor.name: brier_score(predictor, fitted.weights, data.tests())}
    return scores | {other.name: brier_score(other, None, data.tests()) for other in simple}
