"""The predictor that needs no history: the LP relaxation and its reduced costs."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.history.fitted import Weights
from ae4bv_bench.history.model import Model
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.question import Question


@dataclass(frozen=True)
class Lp(Predictor):
    name, is_trained = "lp", False

    def predict(self, weights: Weights, question: Question, incumbent: Floats | None) -> Floats:
        return from_lp(question)

    @classmethod
    def held_by(cls, model: Model | None) -> tuple[Self, Weights]:
        return cls(), {}


def from_lp(question: Question) -> Floats:
    relaxed, prices = question.relaxed, question.prices
    pull = np.where(prices, np.sign(prices), np.where(relaxed < 0.5, 1, -1))
    is_whole = np.abs(relaxed - relaxed.round()) < 1e-6
    expected: Floats = relaxed + is_whole * pull * question.cheapness
    return expected


def beside_lp(question: Question, names: tuple[str, ...], chances: Floats) -> Floats:
    """The mean of the LP's values and the chances of these binaries. Others keep the LP's."""
    own, by_name = from_lp(question), dict(zip(names, chances.tolist(), strict=True))
    voted = np.array([by_name.get(*pair) for pair in zip(question.names, own, strict=True)], float)
    return blended(question, own, voted)


def blended(question: Question, of_lp: Floats, voted: Floats) -> Floats:
    """The LP counts for half, once there is one."""
    return voted if question.is_before_lp else (of_lp + voted) / 2
