"""Ctrl-C and SIGTERM as one exception, which carries the best answer so far."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

SIGNALS = (signal.SIGINT, signal.SIGTERM)
# The name of a thread in which a solver runs.
SOLVER_THREAD = "ae4bv solver"
# Libraries catch our exception and raise a plain KeyboardInterrupt, which names no signal.
_received: list[int] = [signal.SIGINT]


class Interrupted(KeyboardInterrupt):
    """Ctrl-C or SIGTERM stopped the work. `answer` is the best checked `Answer` until then."""

    def __init__(self, answer: Any = None, number: int = signal.SIGINT) -> None:
        super().__init__(answer, number)
        self.answer, self.number = answer, number

    def __str__(self) -> str:
        return f"stopped by {signal.Signals(self.number).name}"


def signal_of(interrupt: KeyboardInterrupt) -> int:
    return interrupt.number if isinstance(interrupt, Interrupted) else _received[-1]


def raise_interrupted(number: int, frame: FrameType | None) -> None:
    """A signal handler."""
    _received.append(number)
    raise Interrupted(number=number)


@contextmanager
def handlers_kept() -> Iterator[None]:
    """For libraries that put their own handlers in place of the program's."""
    handlers = {number: signal.getsignal(number) for number in SIGNALS}
    try:
        yield
    finally:
        if threading.current_thread() is threading.main_thread():
            for number, handler in handlers.items():
                if handler is not None:
                    signal.signal(number, handler)
