"""A member does one job beside us: on a worker of this machine, or on a Ray actor."""

from dataclasses import dataclass
from functools import partial
from threading import Event
from time import perf_counter
from typing import NamedTuple, Protocol

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench._plumbing.cores import usable_bytes
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.search.jobs import Job
from ae4bv_bench.solvers.base import Solver
from ae4bv_bench.workers import pool
from ae4bv_bench.workers.messages import Begun, Ended, Line

# The bound moves with nearly every node, and is sent no more often than this.
_BOUND_SECONDS = 0.05
# A worker, with those that it starts for the outside members.
_WORKER_BYTES, _BYTES_A_NONZERO = 400_000_000, 1500


class Bound(NamedTuple):
    value: float


# An array is a better point of the job's problem.
Message = Begun | Floats | Bound | Ended


class Member(Protocol):
    """Our end. A member runs from the moment that it is made."""

    def give(self, incumbent: Floats, /) -> None: ...

    def news(self, seconds: float = 0.0) -> list[Message]:
        """Its messages so far. Waits at most this long for a first one."""

    def pause(self) -> None: ...

    def resume(self) -> None: ...

    def close(self) -> None: ...


class WorkerGroup(Protocol):
    """Where members run."""

    @property
    def size(self) -> int:
        """How many may work at once."""

    @property
    def does_steps_here(self) -> bool:
        """Whether the calling process is the one worker beside the solver."""

    def prepare(self, solver: Solver, count: int = 1) -> Event:
        """Get ready for so many members. The event is set once one would begin at once."""

    def start(self, job: Job, solver: Solver) -> Member: ...


def perform(job: Job, solver: Solver, line: Line) -> object:
    return job.perform(solver, line.send, _Feed(line))


class _Feed:
    def __init__(self, line: Line) -> None:
        self._line = line
        self._fed: Floats | None = None
        self._bound: float | None = None
        self._sent_at = 0.0

    @property
    def must_stop(self) -> bool:
        return self._line.must_stop

    def take_bound(self, bound: float) -> None:
        if bound != self._bound and perf_counter() > self._sent_at + _BOUND_SECONDS:
            self._bound, self._sent_at = bound, perf_counter()
            self._line.send(Bound(bound))

    def fresh(self) -> Floats | None:
        point, before = self.latest(), self._fed
        self._fed = point
        return None if point is before else point

    def latest(self) -> Floats | None:
        point: Floats | None = self._line.given
        return point


@dataclass(frozen=True)
class LocalWorkers:
    size: int = 1

    @classmethod
    def for_cores(cls, cores: int, mip: Mip, solver: Solver) -> "LocalWorkers":
        """As many as the memory holds. Two need no more sessions of a licence than one does."""
        if cores <= 2 or solver.is_licensed:
            return cls(min(cores, 2))
        each = _WORKER_BYTES + _BYTES_A_NONZERO * mip.matrix.nnz
        return cls(max(min(cores, usable_bytes() // each), 2))

    @property
    def does_steps_here(self) -> bool:
        return self.size <= 2

    def prepare(self, solver: Solver, count: int = 1) -> Event:
        return pool.warm_up((perform, solver), solver.name, count)

    def start(self, job: Job, solver: Solver) -> Member:
        return pool.start(partial(perform, job, solver), solver.name)
