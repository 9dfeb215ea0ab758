"""`fix-constant`: fix the binaries that never varied in the history."""

from dataclasses import dataclass

from ae4bv_bench.history.model import Model, Options
from ae4bv_bench.methods.base import Tightening, grid
from ae4bv_bench.mip.restriction import Restriction
from ae4bv_bench.predictors.cuts import agreement
from ae4bv_bench.search.case import Case


@dataclass(frozen=True)
class FixConstant(Tightening):
    """Fixes the binaries that never varied in the history, and solves for the rest."""

    name = "fix-constant"

    def restriction(self, case: Case, start: int | None) -> Restriction:
        return agreement(case.vectors)

    @classmethod
    def candidates(cls, model: Model) -> list[Options]:
        return grid(starts=(40, 0))
