"""This process's workers, which stay until it exits.

Each does one kind of work, so it holds one kind's libraries and licence, and none that clash.
"""

import atexit
import os
import sys
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from math import inf
from pathlib import Path
from threading import Event, Lock
from time import monotonic
from typing import Any, TypeVar, cast

import cloudpickle

from ae4bv_bench._plumbing.meanwhile import is_wait_over
from ae4bv_bench._plumbing.plugins import PLUGIN_FILES
from ae4bv_bench.workers.messages import Ended, Line, Order, Work
from ae4bv_bench.workers.process import Assignment, Worker

Result = TypeVar("Result")
_POLL_SECONDS = 0.1


class _Pool:
    def __init__(self) -> None:
        self._lock = Lock()
        self.workers: list[Worker] = []

    def start(self, order: Order, kind: str) -> Assignment:
        with self._lock:
            return (self._free(kind) or [self._new_worker(kind)])[0].assign(order)

    def warm_up(self, order: Order, kind: str, count: int) -> Event:
        with self._lock:
            free = self._free(kind)
            while len(free) < count:
                free.append(self._new_worker(kind))
                free[-1].assign(order).close()
        return free[0].has_loaded if free else Event()

    def _free(self, kind: str) -> list[Worker]:
        """Those that are ready come first."""
        self.workers = [worker for worker in self.workers if worker.is_alive]
        free = (worker for worker in self.workers if worker.kind == kind and worker.is_free)
        return sorted(free, key=lambda worker: not worker.has_loaded.is_set())

    def _new_worker(self, kind: str) -> Worker:
        self.workers.append(Worker(kind))
        return self.workers[-1]


_pool = _Pool()


def start(work: Work, kind: str) -> Assignment:
    """On a free worker, or else on a new one. `kind` names what the work has to load."""
    return _pool.start(_order(work), kind)


def warm_up(needed: object, kind: str, count: int = 1) -> Event:
    """Have so many free workers load what is `needed`. The event is set once one of them has."""
    return _pool.warm_up(_order(partial(_call, partial(id, needed))), kind, count)


def in_worker(function: Callable[..., Result], *arguments: Any, **named: Any) -> Result:
    """For libraries that change the whole process: its warning filters, seeds or threads."""
    return cast(Result, within(inf, function, *arguments, **named))


def within(
    seconds: float, function: Callable[..., Result], *arguments: Any, **named: Any
) -> Result | None:
    """As `in_worker`, but None if that takes longer."""
    work = partial(_call, partial(function, *arguments, **named))
    with closing(start(work, function.__module__)) as assignment:
        result: Result | None = outcome(assignment, seconds)
    return result


def outcome(assignment: Assignment, seconds: float = inf) -> Any:
    """Wait for what the work returns, or raise what it raised. None if that takes too long."""
    deadline = monotonic() + seconds
    while True:
        for message in assignment.news(_POLL_SECONDS):
            if isinstance(message, Ended):
                if message.error:
                    raise message.error
                return message.result
        if monotonic() >= deadline or is_wait_over():
            return None


def _call(function: Callable[[], object], line: Line) -> object:
    return function()


def _order(work: Work) -> Order:
    """Cloudpickle also takes what a script or a notebook has defined."""
    folder = ""
    with suppress(OSError):  # It may have been deleted.
        folder = str(Path.cwd())
    return Order(cloudpickle.dumps(work), folder, list(map(str, sys.path)), dict(PLUGIN_FILES))


@atexit.register
def _end_all() -> None:
    for worker in list(_pool.workers):
        worker.end()


def _start_anew() -> None:
    global _pool
    inherited, _pool = _pool, _Pool()
    for worker in inherited.workers:
        worker.disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_start_anew)
