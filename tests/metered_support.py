"""A fake clock, and a solver whose time on it depends only on the size of its problem."""

import sys
from dataclasses import replace
from math import inf
from threading import Event
from time import perf_counter

import numpy as np

from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Recorder, Solver, Status
from ae4bv_bench.solvers.highs import Highs
from ae4bv_bench.solvers.relaxation import relax
from ae4bv_bench.solvers.sharpening import sharpen


class Metered(Solver):
    """Solves with HiGHS where it has the time for that, and otherwise finds nothing."""

    name = "metered"

    def __init__(self, monkeypatch, integers_a_second):
        self.now, self.speed, self.sizes = 0.0, integers_a_second, []
        # The real clock must not end an LP either.
        fakes = {
            perf_counter: lambda: self.now,
            relax: lambda mip, seconds=inf: relax(mip),
            sharpen: lambda mip, seconds, seed: sharpen(mip, 1e6, seed),
        }
        for name, module in list(sys.modules.items()):
            for real, fake in fakes.items():
                if name.startswith("ae4bv_bench.") and vars(module).get(real.__name__) is real:
                    monkeypatch.setattr(module, real.__name__, fake)

    def solve(self, mip, limits, start=None, cutoff=None):
        self.sizes.append(int(np.sum(mip.integer & (mip.lower < mip.upper))))
        needed = 0.01 + (self.sizes[-1] / self.speed) ** 2
        self.now += min(needed, limits.time_limit)
        if needed > limits.time_limit:
            return Recorder(mip, limits).result(Status.TIME_LIMIT, start, None)
        quick = {**Highs.part_params, "mip_max_nodes": 20}
        return get_solver("highs").solve(
            mip, replace(limits, time_limit=inf, params=quick), start, cutoff
        )


class Scripted:
    """A group with one member, which sends each message once it has run for that many seconds."""

    def __init__(self, clock, script, size):
        self.clock, self.script, self.size = clock, dict(script), size
        self.jobs, self.given, self.before, self.since = [], [], 0.0, None

    @property
    def ran(self):
        return self.before + (0 if self.since is None else self.clock.now - self.since)

    def prepare(self, solver, count=1):
        (ready := Event()).set()
        return ready

    def start(self, job, solver):
        self.jobs.append(job)
        self.resume()
        return self

    def give(self, incumbent):
        self.given.append(incumbent)

    def news(self, seconds=0.0):
        self.clock.now += seconds and max(seconds, 1e-6)
        return [self.script.pop(at) for at in list(self.script) if at <= self.ran]

    def pause(self):
        self.before, self.since = self.ran, None

    def resume(self):
        self.since = self.clock.now if self.since is None else self.since

    close = pause
