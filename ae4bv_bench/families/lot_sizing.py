"""Lot sizing on one machine, with set-up times and overtime. In a series, the demand varies."""

from typing import Literal

import numpy as np
from pydantic import PositiveInt

from ae4bv_bench.families.generated import Generated, Vary
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.problem import Mip

# The share of the machine that mean demand would take with a set-up of every item every week.
_LOAD, _OVERTIME_COST = 1.15, 30.0


class LotSizing(Generated):
    kind: Literal["lot-sizing"] = "lot-sizing"
    items: PositiveInt = 27
    weeks: PositiveInt = 24

    def formulate(self, random: np.random.Generator, vary: Vary) -> Mip:
        setup_costs, setup_times, holding = (
            random.integers(least, most + 1, self.items).tolist()
            for least, most in ((200, 1000), (10, 50), (1, 5))
        )
        shape = (self.items, self.weeks)
        usual = random.integers(0, 181, shape) * (random.random(shape) < 0.85)
        demand = vary(usual).round()
        capacity = round((usual.sum() / self.weeks + sum(setup_times)) / _LOAD)
        mip = MipBuilder("lot_sizing")
        busy = [
            [(mip.column(f"overtime[{t}]", cost=_OVERTIME_COST), -1)] for t in range(self.weeks)
        ]
        for i in range(self.items):
            carried: list[tuple[int, int]] = []
            for t in range(self.weeks):
                setup, make = (
                    mip.binary(f"setup[{i},{t}]", setup_costs[i]),
                    mip.column(f"make[{i},{t}]"),
                )
                stock = mip.column(f"stock[{i},{t}]", cost=holding[i])
                flow = [*carried, (make, 1), (stock, -1)]
                mip.row(f"balance[{i},{t}]", flow, demand[i, t], demand[i, t])
                mip.row(f"set_up[{i},{t}]", [(make, 1), (setup, -demand[i, t:].sum())], upper=0)
                busy[t] += [(make, 1), (setup, setup_times[i])]
                carried = [(stock, 1)]
        for t, terms in enumerate(busy):
            mip.row(f"machine[{t}]", terms, upper=capacity)
        return mip.build()
