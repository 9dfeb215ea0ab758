"""The same MIP in other units. They are powers of two, so no number loses a digit."""

from dataclasses import dataclass, replace

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.special import Semi


@dataclass(frozen=True, eq=False)
class Scaling:
    """Each row is multiplied by its factor, and each variable is counted in its unit."""

    # Those of the indicator constraints come last.
    rows: Floats
    units: Floats
    objective: float

    def of(self, mip: Mip) -> Mip:
        rows, units, special = self.rows[: len(mip.row_lower)], self.units, mip.special
        matrix = mip.matrix.copy()
        matrix.data = matrix.data * np.repeat(rows, np.diff(matrix.indptr)) * units[matrix.indices]
        indicators = tuple(
            row._replace(
                terms=tuple((j, weight * factor * units[j]) for j, weight in row.terms),
                lower=row.lower * factor,
                upper=row.upper * factor,
            )
            for row, factor in zip(special.indicators, self.rows[len(rows) :], strict=True)
        )
        semis = tuple(Semi(j, least / units[j]) for j, least in special.semis)
        return replace(
            mip, matrix=matrix, row_lower=mip.row_lower * rows, row_upper=mip.row_upper * rows,
            lower=mip.lower / units, upper=mip.upper / units,
            objective=mip.objective * units * self.objective, offset=mip.offset * self.objective,
            special=replace(special, indicators=indicators, semis=semis),
        )  # fmt: skip
