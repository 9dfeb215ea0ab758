"""A member does one job beside us: in a process, in a thread, or on a Ray actor."""

from collections.abc import Callable
from time import perf_counter
from typing import Any, NamedTuple, Protocol

from ae4bv_bench.arrays import Floats
from ae4bv_bench.lns.jobs import Job
from ae4bv_bench.solvers.base import Solver

# The bound moves with nearly every node, and is sent no more often than this.
_BOUND_SECONDS = 0.05


class Bound(NamedTuple):
    value: float


class Ended(NamedTuple):
    """A member's last message: what its job returned, or what it raised, or a `CrashError`."""

    result: Any = None
    error: BaseException | None = None


# An array is a better point of the job's problem.
Message = Floats | Bound | Ended


class Member(Protocol):
    """Our end. A member runs from the moment that it is made."""

    def give(self, incumbent: Floats) -> None: ...

    def news(self, seconds: float = 0.0) -> list[Message]:
        """Its messages so far. Waits at most this long for a first one."""

    def pause(self) -> None:
        """Returns once it uses no core."""

    def resume(self) -> None: ...

    def close(self) -> None: ...


class Crew(Protocol):
    """Where members run."""

    @property
    def size(self) -> int:
        """How many may work at once."""

    def start(self, job: Job, solver: Solver) -> Member: ...


class Line(Protocol):
    """The member's own end."""

    @property
    def must_stop(self) -> bool: ...

    def send(self, message: Message) -> None: ...

    def incumbent(self) -> Floats | None:
        """The latest that it was given. It stays the same object until there is a new one."""

    def checkpoint(self) -> None:
        """Blocks while the member is paused."""


Work = Callable[[Line], object]


def work_on(job: Job, solver: Solver) -> Work:
    return lambda line: job.perform(solver, line.send, _Feed(line))


class _Feed:
    def __init__(self, line: Line) -> None:
        self._line = line
        self._fed: Floats | None = None
        self._bound: float | None = None
        self._sent_at = 0.0

    @property
    def must_stop(self) -> bool:
        return self._line.must_stop

    def checkpoint(self, bound: float | None = None) -> None:
        is_due = perf_counter() > self._sent_at + _BOUND_SECONDS
        if bound is not None and bound != self._bound and is_due:
            self._bound, self._sent_at = bound, perf_counter()
            self._line.send(Bound(bound))
        self._line.checkpoint()

    def fresh(self) -> Floats | None:
        point, before = self.latest(), self._fed
        self._fed = point
        return None if point is before else point

    def latest(self) -> Floats | None:
        return self._line.incumbent()
