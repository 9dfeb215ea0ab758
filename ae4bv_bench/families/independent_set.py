"""The generalised independent set: some edges can be paid off. In a series, the earnings vary."""

from typing import Literal

import numpy as np
from pydantic import Field, PositiveInt

from ae4bv_bench.families.generated import Generated, Vary
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.problem import Mip

_EARNING, _REMOVAL_COST, _REMOVABLE = 100.0, 1.0, 0.25


class IndependentSet(Generated):
    kind: Literal["independent-set"] = "independent-set"
    nodes: PositiveInt = 150
    density: float = Field(default=0.3, gt=0, le=1)

    def formulate(self, random: np.random.Generator, vary: Vary) -> Mip:
        mip = MipBuilder("independent_set", maximize=True)
        for node, earning in enumerate(vary(np.full(self.nodes, _EARNING)).round().tolist()):
            mip.binary(f"take[{node}]", earning)
        edges = np.argwhere(np.triu(random.random((self.nodes, self.nodes)) < self.density, 1))
        for a, b in edges.tolist():
            terms = [(a, 1), (b, 1)]
            if random.random() < _REMOVABLE:
                terms.append((mip.binary(f"remove[{a},{b}]", -_REMOVAL_COST), -1))
            mip.row(f"edge[{a},{b}]", terms, upper=1)
        return mip.build()
