"""`predict-and-search`: Han et al.'s baseline. The solver searches near one prediction."""

from dataclasses import dataclass

import numpy as np

from ae4bv_bench.history.model import Model, Options
from ae4bv_bench.methods.base import Method, grid
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.methods.searches import not_trained
from ae4bv_bench.mip.restriction import Cuts, Restriction
from ae4bv_bench.predictors.life_cycle import asked
from ae4bv_bench.predictors.marginals import Marginals
from ae4bv_bench.predictors.question import Question
from ae4bv_bench.search.guided_run import Search
from ae4bv_bench.search.neighbourhoods.sub_mip import highest


@dataclass(frozen=True)
class PredictAndSearch(Method):
    """Han et al.'s method: of the binaries of which a network is surest, only a few may differ."""

    name = Marginals.name
    predictors = (Marginals,)
    starts_cold = True

    # The shares of the expected zeros, and of the expected ones, that count as sure.
    zeros: float = 0.6
    ones: float = 0.0
    radius: int = 10

    def run(self, search: Search) -> None:
        mip, question = search.mip, Question(search.mip)
        if not (held := Marginals.held_by(search.model)):
            search.notes.append(not_trained(self.name, Plain.name))
            search.solve_original()
            return
        chances, binary = asked(*held, question, None), mip.binary[mip.integer] & question.movable
        ones = binary & highest(np.where(binary, chances, -1), self.ones * chances[binary].sum())
        count = self.zeros * float(np.sum(1 - chances[binary]))
        zeros = binary & ~ones & highest(np.where(binary, -chances, -2), count)
        ball, nothing = Cuts.ball(zeros, ones, self.radius), np.zeros_like(ones)
        search.solve_tightened(Restriction(nothing, nothing, ball), np.flatnonzero(mip.integer))

    @classmethod
    def candidates(cls, model: Model) -> list[Options]:
        return grid(zeros=(0.6, 0.85, 0.3), radius=(10, 0), ones=(0.0, 0.3))
