"""Solve a day on a worker, so that a crash in native code costs only that day."""

import signal
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from types import FrameType
from typing import TypeVar

from ae4bv_bench._plumbing import deadline
from ae4bv_bench._plumbing.interrupts import Interrupted, signal_of
from ae4bv_bench.errors import Ae4bvError
from ae4bv_bench.methods.base import Method
from ae4bv_bench.methods.registry import METHODS, register_method
from ae4bv_bench.search.answer import Answer
from ae4bv_bench.search.neighbourhoods import added_neighbourhoods
from ae4bv_bench.search.neighbourhoods.base import Neighbourhood, register_neighbourhood
from ae4bv_bench.workers import pool
from ae4bv_bench.workers.messages import Line
from ae4bv_bench.workers.process import Assignment

Result = TypeVar("Result")
# How long an interrupted worker has to hand over its best answer.
_HANDOVER_SECONDS = 20


@dataclass(frozen=True)
class _AsHere:
    """The work, with the deadline and the plugins of the process that asks for it."""

    work: Callable[[], object]
    due_at: float = field(default_factory=deadline.due_at)
    methods: list[type[Method]] = field(default_factory=lambda: list(METHODS.values()))
    neighbourhoods: tuple[type[Neighbourhood], ...] = field(default_factory=added_neighbourhoods)

    def __call__(self, line: Line) -> object:
        for method in self.methods:
            register_method(method)
        for kind in self.neighbourhoods:
            register_neighbourhood(kind)
        deadline.set_due_at(self.due_at)
        signal.signal(signal.SIGTERM, _interrupt_once)
        try:
            if line.must_stop:
                raise Interrupted
            with deadline.enforced():
                return self.work()
        finally:
            signal.signal(signal.SIGTERM, signal.SIG_IGN)


def isolated(work: Callable[[], Result]) -> Result:
    """Ctrl-C raises `Interrupted`, with the answer that the work had by then."""
    with closing(pool.start(_AsHere(work), __name__)) as assignment:
        try:
            result: Result = pool.outcome(assignment)
        except KeyboardInterrupt as interrupt:
            if isinstance(interrupt, deadline.DeadlineReached) or getattr(
                interrupt, "answer", None
            ):
                raise
            raise Interrupted(_handed_over(assignment), signal_of(interrupt)) from None
    return result


def _handed_over(assignment: Assignment) -> Answer | None:
    assignment.interrupt()
    try:
        outcome = pool.outcome(assignment, 0 if assignment.has_ended else _HANDOVER_SECONDS)
    except (KeyboardInterrupt, Ae4bvError) as error:
        outcome = getattr(error, "answer", None)
    return outcome if isinstance(outcome, Answer) else None


def _interrupt_once(number: int, frame: FrameType | None) -> None:
    """A supervisor may signal the worker as well as the command, which passes the signal on."""
    signal.signal(number, signal.SIG_IGN)
    raise Interrupted(number=number)
