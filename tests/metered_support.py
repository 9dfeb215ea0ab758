"""A fake clock, and a solver whose time on it depends only on the size of its problem."""

import sys
from dataclasses import replace
from math import inf
from threading import Event
from time import perf_counter

import numpy as np
import pytest

from ae4bv_bench import Neighbourhood, solve
from ae4bv_bench.mip.reduction import Reducer
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Recorder, Solver, Status
from ae4bv_bench.solvers.highs import Highs
from ae4bv_bench.solvers.relaxation import relax


class Metered(Solver):
    """Solves with HiGHS where it has the time for that, and otherwise finds nothing."""

    name, lp_seconds = "metered", 0

    def __init__(self, monkeypatch, integers_a_second):
        self.now, self.speed, self.sizes = 0.0, integers_a_second, []
        # The real clock must not end an LP either.
        fakes = {
            perf_counter: lambda: self.now,
            relax: self.relax,
        }
        for name, module in list(sys.modules.items()):
            for real, fake in fakes.items():
                if name.startswith("ae4bv_bench.") and vars(module).get(real.__name__) is real:
                    monkeypatch.setattr(module, real.__name__, fake)
        reduce = Reducer.part

        def part(reducer, *bounds):  # Even a step that needs no solver takes time.
            self.now += 0.001
            return reduce(reducer, *bounds)

        def after_a_move():
            self.now += 0.0005
            return self.now

        monkeypatch.setattr(Reducer, "part", part)
        monkeypatch.setattr("ae4bv_bench.search.neighbourhoods.tabu.perf_counter", after_a_move)
        monkeypatch.setattr("ae4bv_bench.api.get_solver", lambda name: self)

    def relax(self, mip, seconds=inf, roughly=False):
        needed = 0 if roughly else self.lp_seconds
        self.now += min(needed, seconds)
        return relax(mip, inf, roughly) if needed <= seconds else None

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

    does_steps_here = True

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


class Useless(Neighbourhood):
    name, grows_to_whole = "useless", False

    def propose(self, snapshot, size, random):
        return snapshot.around(np.arange(len(snapshot.centre)) == 0)


def metered(mip, members=(), script=(), cores=1, pace=60, series=None, options=(), **settings):
    """A search on the fake clock, with these neighbourhoods. Returns its answer and its solver."""
    # The outside members would work on the real clock.
    names = [*members, "-outside"]
    settings = {"time_limit": 10, "method": "knn-search" if series else "rens"} | settings
    with pytest.MonkeyPatch.context() as patch:
        known = sys.modules[Neighbourhood.__module__].NEIGHBOURHOODS
        patch.setitem(known, Useless.name, Useless)
        beside = Scripted(Metered(patch, pace), script, cores)
        settings |= {"options": {"neighbourhoods": names, **dict(options)}, "workers": beside}
        return (series.solve if series else solve)(mip, solver="metered", **settings), beside
