"""The vote of the past instances that the decision tree puts beside today's."""

from dataclasses import dataclass
from typing import Self

from ae4bv_bench.arrays import Floats
from ae4bv_bench.learning.model import Model
from ae4bv_bench.learning.question import Question
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.lp import beside_lp


@dataclass(frozen=True)
class TreeVote(Predictor):
    name, is_trained, needs_lp = "tree", False, False

    depth: int = 6

    def predict(self, weights: Model, question: Question, incumbent: Floats | None) -> Floats:
        return question.once(_voted, weights, self.depth)

    @classmethod
    def held_by(cls, model: Model | None) -> tuple[Self, Model] | None:
        return (cls(), model) if model and model.tree and model.history.space else None


def _voted(question: Question, model: Model, depth: int) -> Floats:
    history, space = model.history, model.history.space
    assert model.tree and space
    rows = model.tree.companions(space.features, space.locate(question.mip).features, depth)
    return beside_lp(question, history.binary_names, history.vectors[rows].mean(axis=0))
