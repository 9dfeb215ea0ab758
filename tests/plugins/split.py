"""A market split with slack: answers come at once, and a proof would take days on any machine."""

import numpy as np

from ae4bv_bench import MipBuilder


class Split:
    def draw(self, random, perturbation):
        return {f"cost_{i}": random.uniform(1, 1 + perturbation) for i in range(8)}

    def build(self, parameters):
        mip, weights = MipBuilder("split"), np.random.default_rng(0).integers(1, 99, (8, 70))
        mip.offset, picks = 1.0, [mip.binary(f"pick{j}") for j in range(70)]
        for i, row in enumerate(weights):
            cost = parameters[f"cost_{i}"]
            slack = [(mip.column(f"miss{i}{sign}", cost=cost), sign) for sign in (1, -1)]
            mip.row(f"half{i}", [*zip(picks, row, strict=True), *slack], *[row.sum() // 2] * 2)
        return mip.build()
