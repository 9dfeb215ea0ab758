"""What the linear denoising autoencoder makes of today's LP relaxation."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ae4bv_bench.arrays import Floats, Indices
from ae4bv_bench.learning.guide import Guide
from ae4bv_bench.learning.model import Model
from ae4bv_bench.learning.question import Question
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.lp import from_lp


@dataclass(frozen=True)
class Denoiser(Predictor):
    """Decodes the relaxation's latent point, moved halfway to that of the incumbent."""

    name, is_trained = "denoiser", False

    def predict(self, weights: Guide, question: Question, incumbent: Floats | None) -> Floats:
        places = question.once(_places, weights)
        known, centre, relaxed = places >= 0, weights.denoiser.centre, question.relaxed

        def laid_out(values: Floats, otherwise: Floats) -> Floats:
            spread = otherwise.copy()
            spread[places[known]] = values[known]
            return spread

        integers = question.integers(incumbent)
        point = relaxed if integers is None else (relaxed + integers) / 2
        code = weights.denoiser.encode(laid_out(point, centre))
        decoded = weights.decode(
            code, laid_out(relaxed, centre), laid_out(question.prices, 0 * centre)
        )
        return np.where(known, decoded[places], from_lp(question))

    @classmethod
    def held_by(cls, model: Model | None) -> tuple[Self, Guide] | None:
        return (cls(), model.guide) if model and model.guide else None


def _places(question: Question, guide: Guide) -> Indices:
    return np.array([guide.index.get(name, -1) for name in question.names], int)
