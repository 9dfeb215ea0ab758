"""The vote of the past instances that are nearest to today's."""

from dataclasses import dataclass
from typing import Self

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.history.fitted import Weights
from ae4bv_bench.history.model import Model
from ae4bv_bench.history.past import vote
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.lp import blended, from_lp
from ae4bv_bench.predictors.question import Question


@dataclass(frozen=True)
class Neighbours(Predictor):
    name, is_trained, needs_lp = "neighbours", False, False

    voters: int = 10

    def predict(self, weights: Weights, question: Question, incumbent: Floats | None) -> Floats:
        own, past = from_lp(question), question.past
        if past is None:
            return own
        near = past.nearest(question.integers(incumbent))[: self.voters]
        return blended(question, own, vote(past.shares[near], own))

    @classmethod
    def held_by(cls, model: Model | None) -> tuple[Self, Weights] | None:
        return (cls(), {}) if model and not model.history.is_nameless else None
