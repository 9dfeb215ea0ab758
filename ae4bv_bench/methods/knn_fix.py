"""`knn-fix`: fix the binaries on which the nearest optima agree, as MIPLearn does."""

from dataclasses import dataclass

from ae4bv_bench.history.model import Model, Options
from ae4bv_bench.methods.base import Tightening, grid, with_start
from ae4bv_bench.mip.restriction import Restriction
from ae4bv_bench.predictors.cuts import agreement
from ae4bv_bench.search.case import Case

# Shared with `ae4bv-local`, so that neither is tuned over a wider range than the other.
NEIGHBOUR_COUNTS = (5, 10, 30)


@dataclass(frozen=True)
class KnnFix(Tightening):
    """Fixes the binaries on which the nearest past optima agree, and solves for the rest."""

    name = "knn-fix"
    needs_parameters = True

    neighbours: int = 10

    def restriction(self, case: Case, start: int | None) -> Restriction:
        return agreement(case.vectors[with_start(case.nearest(self.neighbours), start)])

    @classmethod
    def candidates(cls, model: Model) -> list[Options]:
        return grid(neighbours=NEIGHBOUR_COUNTS, starts=(40, 0))
