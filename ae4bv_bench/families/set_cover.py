"""Set cover: the cheapest columns that cover every row. In a series, the costs vary."""

from typing import Literal

import numpy as np
from pydantic import Field, PositiveInt

from ae4bv_bench.families.generated import Generated, Vary
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.problem import Mip


class SetCover(Generated):
    kind: Literal["set-cover"] = "set-cover"
    rows: int = Field(default=2000, ge=2)
    columns: PositiveInt = 2000
    density: float = Field(default=0.05, gt=0, le=1)

    def formulate(self, random: np.random.Generator, vary: Vary) -> Mip:
        covers = np.zeros((self.rows, self.columns), bool)
        for column in range(self.columns):
            count = max(random.binomial(self.rows, self.density), 2)
            covers[random.choice(self.rows, count, replace=False), column] = True
        bare = np.flatnonzero(~covers.any(axis=1))
        covers[bare, random.integers(self.columns, size=len(bare))] = True
        costs = vary(random.integers(1, 101, self.columns)).round().clip(1, 100)
        mip = MipBuilder("set_cover")
        for column, cost in enumerate(costs.tolist()):
            mip.binary(f"pick[{column}]", cost)
        for row in range(self.rows):
            mip.row(f"covered[{row}]", lower=1)
        rows, columns = np.nonzero(covers)
        mip.entries(rows, columns, np.ones(len(rows)))
        return mip.build()
