"""Members on this machine."""

from dataclasses import dataclass
from functools import partial
from threading import Event

from ae4bv_bench.lns.jobs import Job
from ae4bv_bench.lns.members import Member, perform
from ae4bv_bench.solvers.base import Solver
from ae4bv_bench.workers import pool


@dataclass(frozen=True)
class LocalCrew:
    size: int = 1

    def prepare(self, solver: Solver, count: int = 1) -> Event:
        return pool.warm_up((perform, solver), solver.name, count)

    def start(self, job: Job, solver: Solver) -> Member:
        return pool.start(partial(perform, job, solver), solver.name)
