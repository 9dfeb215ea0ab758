"""Vehicle routing with time windows, of Solomon's kind. In a series, loads and windows vary."""

from itertools import permutations
from typing import Literal

import numpy as np
from pydantic import PositiveInt

from ae4bv_bench.families.generated import Generated, Vary
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.problem import Mip

_SIDE, _DAY, _SERVICE, _CAPACITY = 100.0, 600.0, 10.0, 200.0


class Routing(Generated):
    kind: Literal["routing"] = "routing"
    customers: PositiveInt = 40

    def formulate(self, random: np.random.Generator, vary: Vary) -> Mip:
        """The depot is place 0, in the middle. There are as many vehicles as it takes."""
        count = self.customers + 1
        places = np.vstack([[_SIDE / 2] * 2, random.uniform(0, _SIDE, (self.customers, 2))])
        apart = np.linalg.norm(places[:, None] - places, axis=2).round(1)
        demand = vary(random.integers(1, 41, count)).round()
        earliest, latest = apart[0], _DAY - _SERVICE - apart[0]
        middle, reach = random.uniform(earliest, latest), vary(random.uniform(30, 150, count))
        opens, closes = (
            np.clip(middle + way * reach, earliest, latest).round(1) for way in (-1, 1)
        )
        mip, customers = MipBuilder("routing"), range(1, count)
        arrival = {i: mip.column(f"arrival[{i}]", opens[i], closes[i]) for i in customers}
        load = {i: mip.column(f"load[{i}]", demand[i], _CAPACITY) for i in customers}
        arcs = {
            (i, j): mip.binary(f"drives[{i},{j}]", apart[i, j])
            for i, j in permutations(range(count), 2)
        }
        for i in customers:
            others = [j for j in range(count) if j != i]
            mip.row(f"enter[{i}]", [(arcs[j, i], 1) for j in others], 1, 1)
            mip.row(f"leave[{i}]", [(arcs[i, j], 1) for j in others], 1, 1)
        for i, j in permutations(customers, 2):
            way = _SERVICE + apart[i, j]
            big = max(closes[i] + way - opens[j], 1.0)
            later = [(arrival[j], 1.0), (arrival[i], -1.0), (arcs[i, j], -big)]
            mip.row(f"time[{i},{j}]", later, lower=way - big)
            fuller = [(load[j], 1.0), (load[i], -1.0), (arcs[i, j], -_CAPACITY)]
            mip.row(f"loading[{i},{j}]", fuller, lower=demand[j] - _CAPACITY)
        return mip.build()
