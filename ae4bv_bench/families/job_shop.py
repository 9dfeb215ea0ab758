"""A job shop with big-M rows, for the least makespan. In a series, the durations vary."""

from itertools import combinations, pairwise
from typing import Literal

import numpy as np
from pydantic import PositiveInt

from ae4bv_bench.families.generated import Generated, Vary
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.problem import Mip


class JobShop(Generated):
    kind: Literal["job-shop"] = "job-shop"
    jobs: PositiveInt = 12
    machines: PositiveInt = 8

    def formulate(self, random: np.random.Generator, vary: Vary) -> Mip:
        jobs, machines = range(self.jobs), range(self.machines)
        routes = [random.permutation(self.machines).tolist() for _ in jobs]
        durations = vary(random.integers(1, 100, (self.jobs, self.machines))).round().clip(1, 99)
        big = float(durations.sum())
        mip = MipBuilder("job_shop")
        makespan = mip.column("makespan", cost=1)
        start = [[mip.column(f"start[{j},{m}]") for m in machines] for j in jobs]
        for j, route in enumerate(routes):
            steps = pairwise([*(start[j][m] for m in route), makespan])
            for m, (this, following) in zip(route, steps, strict=True):
                mip.row(f"route[{j},{m}]", [(following, 1), (this, -1)], lower=durations[j, m])
        for m in machines:
            for a, b in combinations(jobs, 2):
                first = mip.binary(f"first[{a},{b},{m}]")
                lead = [(start[b][m], 1.0), (start[a][m], -1.0), (first, -big)]
                mip.row(f"before[{a},{b},{m}]", lead, lower=durations[a, m] - big)
                mip.row(f"after[{a},{b},{m}]", lead, upper=-durations[b, m])
        return mip.build()
