"""A deadline for the whole process, which holds even where a solver overruns its time limit."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from time import monotonic, process_time
from types import FrameType

# Python's own start-up came before this import, and was nearly all computing.
_STARTED = monotonic() - min(process_time(), 0.5)
_LONGEST_ALARM_SECONDS = 1e8
# The part of the time left that solves get, where prices or learning follow them.
SOLVING_SHARE = 0.85
_due_at = inf


class DeadlineReached(KeyboardInterrupt):
    """It stops whatever Ctrl-C would stop."""


def set_deadline(seconds: float) -> None:
    """Counted from the start of the process."""
    set_due_at(_STARTED + seconds)


def due_at() -> float:
    """On the monotonic clock, which a machine's processes share."""
    return _due_at


def set_due_at(moment: float) -> None:
    global _due_at
    _due_at = moment


def seconds_left() -> float:
    return max(_due_at - monotonic(), 0.0)


def within_deadline(seconds: float) -> float:
    return min(seconds, seconds_left())


@contextmanager
def enforced() -> Iterator[None]:
    """Raises `DeadlineReached` in the block when it is due. An inner block ends that for good."""
    is_main = threading.current_thread() is threading.main_thread()
    if seconds_left() > _LONGEST_ALARM_SECONDS or not is_main or not hasattr(signal, "setitimer"):
        yield
        return
    if not (left := seconds_left()):
        raise DeadlineReached
    signal.signal(signal.SIGALRM, _raise)
    try:
        signal.setitimer(signal.ITIMER_REAL, left)
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def _raise(number: int, frame: FrameType | None) -> None:
    raise DeadlineReached
