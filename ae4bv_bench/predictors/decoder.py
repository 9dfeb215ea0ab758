"""What the autoencoder of the cuts decodes from the codes of the nearest past answers."""

from dataclasses import dataclass
from typing import Self

from scipy.special import expit

from ae4bv_bench.arrays import Floats
from ae4bv_bench.learning.model import Model
from ae4bv_bench.learning.question import Question
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.lp import beside_lp


@dataclass(frozen=True)
class CutDecoder(Predictor):
    """Of several networks, it takes the one with the shortest code."""

    name, is_trained, needs_lp = "decoder", False, False

    voters: int = 10

    def predict(self, weights: Model, question: Question, incumbent: Floats | None) -> Floats:
        history, past = weights.history, question.past
        decoder = min(weights.decoders.values(), key=lambda own: own.codes.shape[1])
        codes = decoder.codes[history.first_recent :]
        near = codes[past.nearest(question.integers(incumbent))[: self.voters]] if past else codes
        chances = expit(near @ decoder.weights.T + decoder.bias).mean(axis=0)
        return beside_lp(question, history.binary_names, chances)

    @classmethod
    def held_by(cls, model: Model | None) -> tuple[Self, Model] | None:
        return (cls(), model) if model and model.decoders else None
