"""A combinatorial auction, with Leyton-Brown's `arbitrary` bids. In a series, the prices vary."""

from typing import Literal

import numpy as np
from pydantic import PositiveInt

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.families.generated import Generated, Vary
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.problem import Mip

_GROWTH, _MOST_SUBSTITUTES, _BUDGET = 0.7, 5, 1.5
Bundle = tuple[int, ...]


class Auction(Generated):
    kind: Literal["auction"] = "auction"
    items: PositiveInt = 300
    bids: PositiveInt = 1500

    def formulate(self, random: np.random.Generator, vary: Vary) -> Mip:
        values = random.uniform(1, 100, self.items)
        compatible = np.triu(random.random((self.items, self.items)), 1)
        compatible += compatible.T
        prices: list[float] = []
        wanted: dict[str, list[int]] = {}
        while len(prices) < self.bids:
            bids = list(_bidder(random, values, compatible).items())[: self.bids - len(prices)]
            # The dummy item by which a bidder's substitutes exclude each other.
            dummy = [f"bidder[{len(prices)}]"] * (len(bids) > 1)
            for bundle, price in bids:
                for row in [f"item[{item}]" for item in bundle] + dummy:
                    wanted.setdefault(row, []).append(len(prices))
                prices.append(price)
        mip = MipBuilder("auction", maximize=True)
        for bid, price in enumerate(vary(np.array(prices)).round(2).tolist()):
            mip.binary(f"wins[{bid}]", price)
        for row, rivals in wanted.items():
            mip.row(row, [(bid, 1) for bid in rivals], upper=1)
        return mip.build()


def _bidder(random: np.random.Generator, values: Floats, compatible: Floats) -> dict[Bundle, float]:
    """A bundle and its substitutes, with their prices."""
    interest = random.random(len(values))
    own = values + 50 * (2 * interest - 1)
    size = min(int(random.geometric(1 - _GROWTH)), len(values))

    def grown(first: int) -> tuple[Bundle, float]:
        bundle = [first]
        while len(bundle) < size:
            pull = interest * compatible[bundle].mean(axis=0)
            pull[bundle] = 0
            bundle.append(int(random.choice(len(values), p=pull / pull.sum())))
        return tuple(sorted(bundle)), float(own[bundle].sum() + size**1.2)

    bundle, price = grown(int(random.choice(len(values), p=interest / interest.sum())))
    if price <= 0:
        return {}
    others = {b: p for b, p in map(grown, bundle) if b != bundle and 0 < p <= _BUDGET * price}
    dearest = sorted(others.items(), key=lambda bid: -bid[1])[:_MOST_SUBSTITUTES]
    return {bundle: price, **dict(dearest)}
