"""One tuning trial of a predictor: train it briefly, then score it on held-out samples."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from math import log
from time import perf_counter
from typing import Any

from ae4bv_bench.learning.training_set import TrainingSet
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.life_cycle import brier_score, trained
from ae4bv_bench.predictors.training import Training

# A range whose ends differ by this factor is searched on a logarithmic scale.
_WIDE = 4


def predictor_space(kind: type[Predictor]) -> dict[str, Any]:
    from optuna.distributions import CategoricalDistribution, FloatDistribution, IntDistribution

    def distribution(given: Any) -> Any:
        if isinstance(given, list):
            return CategoricalDistribution(given)
        low, high = given
        is_whole = isinstance(low, int) and isinstance(high, int)
        return (IntDistribution if is_whole else FloatDistribution)(
            low, high, log=0 < _WIDE * low <= high
        )

    return {name: distribution(given) for name, given in kind.space.items()}


def usual_configs(kind: type[Predictor]) -> list[dict[str, Any]]:
    """The predictor's defaults, if its space holds them."""
    usual = {name: getattr(kind, name) for name in kind.space}
    is_inside = all(
        usual[name] in given if isinstance(given, list) else given[0] <= usual[name] <= given[1]
        for name, given in kind.space.items()
    )
    return [usual] * is_inside


@dataclass(frozen=True, eq=False)
class PredictorTrial:
    kind: type[Predictor]
    data: TrainingSet
    seconds: float
    seed: int

    def __call__(self, config: dict[str, Any]) -> Iterator[dict[str, Any]]:
        began, predictor = perf_counter(), self.kind(**config)
        fitted = trained(predictor, Training(self.data, self.seconds, self.seed))
        tests = chain(self.data.tests(), () if predictor.needs_lp else self.data.tests_without_lp())
        brier = brier_score(predictor, fitted.weights, tests)
        yield {
            "score": log(brier + 1e-9),
            "instances": len(self.data.held_out),
            "brier_score": brier,
            "spent_seconds": perf_counter() - began,
        }
