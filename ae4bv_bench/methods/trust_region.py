"""`trust-region`: predict and search, within a Hamming ball around the prediction."""

from dataclasses import dataclass

import numpy as np

from ae4bv_bench.history.model import Model, Options
from ae4bv_bench.methods.base import Tightening, grid
from ae4bv_bench.mip.restriction import Cuts, Restriction
from ae4bv_bench.predictors.cuts import agreement
from ae4bv_bench.search.case import Case


@dataclass(frozen=True)
class TrustRegion(Tightening):
    """Lets only a few binaries differ from the vote of the nearest past optima.

    Those that never varied in the history stay fixed.
    """

    name = "trust-region"
    needs_parameters = True

    neighbours: int = 10
    # The ball spans the binaries on which at least this share of the neighbours agrees.
    confidence: float = 0.8
    radius: int = 4

    def restriction(self, case: Case, start: int | None) -> Restriction:
        constant = agreement(case.vectors)
        share = case.vectors[case.nearest(self.neighbours)].mean(axis=0)
        predicted = share > 0.5
        spanned = ~constant.fixed & (np.maximum(share, 1 - share) >= self.confidence)
        ball = Cuts.ball(spanned & ~predicted, spanned & predicted, self.radius)
        return Restriction(constant.fixed, constant.values, ball)

    @classmethod
    def candidates(cls, model: Model) -> list[Options]:
        return grid(starts=(40, 0), radius=(2, 6), confidence=(0.5, 0.8))
