"""A job shop with big-M rows, for the least makespan. In a series, the durations vary."""

from dataclasses import replace
from itertools import combinations, pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, PositiveInt

from ae4bv_bench._plumbing.settings import later_setting
from ae4bv_bench.families.generated import Generated, Vary
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.problem import Mip


class JobShop(Generated):
    kind: Literal["job-shop"] = "job-shop"
    jobs: PositiveInt = 12
    machines: PositiveInt = 8

    # The share of the jobs that give way to new ones each day. With it, rows are only numbered.
    churn: Annotated[float, Field(ge=0, le=1)] | None = later_setting()
    _gone: int = 0

    def on_day(self, day: int) -> Self:
        later = self.model_copy()
        later._gone = int((self.churn or 0) * self.jobs * day)
        return later

    def formulate(self, random: np.random.Generator, vary: Vary) -> Mip:
        jobs, machines = range(self.jobs), range(self.machines)
        names = range(self._gone, self._gone + self.jobs)
        # A job that outlives others keeps its own route and durations.
        seed = None if self.churn is None else int(random.integers(2**31))
        streams = [random if seed is None else np.random.default_rng([seed, n]) for n in names]
        routes = [own.permutation(self.machines).tolist() for own in streams]
        usual = np.array([own.integers(1, 100, self.machines) for own in streams])
        durations = vary(usual).round().clip(1, 99)
        big = float(durations.sum())
        mip = MipBuilder("job_shop")
        makespan = mip.column("makespan", cost=1)
        start = [[mip.column(f"start[{n},{m}]") for m in machines] for n in names]
        for j, route in enumerate(routes):
            steps = pairwise([*(start[j][m] for m in route), makespan])
            for m, (this, following) in zip(route, steps, strict=True):
                mip.row(f"route[{j},{m}]", [(following, 1), (this, -1)], lower=durations[j, m])
        for m in machines:
            for a, b in combinations(jobs, 2):
                first = mip.binary(f"first[{names[a]},{names[b]},{m}]")
                lead = [(start[b][m], 1.0), (start[a][m], -1.0), (first, -big)]
                mip.row(f"before[{a},{b},{m}]", lead, lower=durations[a, m] - big)
                mip.row(f"after[{a},{b},{m}]", lead, upper=-durations[b, m])
        numbered = tuple(f"_C{at}" for at in range(1, len(mip.rows) + 1))
        return mip.build() if self.churn is None else replace(mip.build(), row_names=numbered)
