"""A fake clock, and a solver whose time on it depends only on the size of its problem."""

import sys
from dataclasses import replace
from math import inf
from time import perf_counter

import numpy as np

from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Recorder, Solver, Status
from ae4bv_bench.solvers.highs import Highs


class Metered(Solver):
    """Solves exactly where it has the time for that, and otherwise finds nothing."""

    name = "metered"

    def __init__(self, monkeypatch, integers_a_second):
        self.now, self.speed, self.sizes = 0.0, integers_a_second, []
        for name, module in list(sys.modules.items()):
            if name.startswith("ae4bv_bench.") and vars(module).get("perf_counter") is perf_counter:
                monkeypatch.setattr(module, "perf_counter", lambda: self.now)

    def solve(self, mip, limits, start=None, cutoff=None):
        self.sizes.append(int(np.sum(mip.integer & (mip.lower < mip.upper))))
        needed = 0.01 + (self.sizes[-1] / self.speed) ** 2
        self.now += min(needed, limits.time_limit)
        if needed > limits.time_limit:
            return Recorder(mip, limits).result(Status.TIME_LIMIT, start, None)
        quick = {**Highs.part_params, "mip_max_nodes": 20}
        return get_solver("highs").solve(mip, replace(limits, time_limit=inf, params=quick), start, cutoff)
