"""Run a function in a process of its own, so that a crash in native code ends only that."""

import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from types import FrameType
from typing import Any, TypeVar

from ae4bv_bench.deadline import DeadlineReached
from ae4bv_bench.errors import Ae4bvError
from ae4bv_bench.interrupts import SIGNALS, Interrupted, signal_of

Result = TypeVar("Result")
# How long an interrupted child has to hand over its best answer.
_HANDOVER_SECONDS = 20


class CrashError(Ae4bvError):
    """The process died, or met an error that is no fault of the input."""


def crash_of(error: Exception) -> CrashError:
    place = traceback.extract_tb(error.__traceback__)[-1]
    return CrashError(f"{type(error).__name__}: {error} ({place.filename}, line {place.lineno})")


def death_of(exit_code: int) -> CrashError:
    ending = signal.Signals(-exit_code).name if exit_code < 0 else f"exit status {exit_code}"
    return CrashError(f"the solver's process ended with {ending}")


def isolated(work: Callable[[], Result]) -> Result:
    """A fork needs no start-up and sees registered methods. Only Linux forks safely."""
    if sys.platform != "linux":
        return work()
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_serve, args=(work, sender))
    child.start()
    sender.close()
    try:
        is_done, outcome = _outcome(child, receiver)
    finally:
        child.kill()
        child.join()
        receiver.close()
    if not is_done:
        raise outcome
    result: Result = outcome
    return result


def _outcome(child: Any, receiver: Connection) -> tuple[bool, Any]:
    try:
        receiver.poll(None)
        is_done, outcome = receiver.recv()
    except (EOFError, OSError):
        child.join()
        return False, death_of(child.exitcode)
    except DeadlineReached:
        raise
    except KeyboardInterrupt as interrupt:
        child.terminate()  # A signal for this process alone has not reached it.
        answer = None
        with suppress(Exception):  # It died, or the interrupt cut its message in two.
            if receiver.poll(_HANDOVER_SECONDS):
                is_done, outcome = receiver.recv()
                answer = outcome if is_done else getattr(outcome, "answer", None)
        return False, Interrupted(answer, signal_of(interrupt))
    return is_done, outcome


def _serve(work: Callable[[], object], sender: Connection) -> None:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    try:
        for number in SIGNALS:
            if signal.getsignal(number) is not signal.SIG_IGN:
                signal.signal(number, _interrupt_once)
        outcome: tuple[bool, object] = (True, work())
        _ignore_interrupts()
    except (Ae4bvError, KeyboardInterrupt) as error:
        outcome = (False, error)
    except Exception as error:
        outcome = (False, crash_of(error))
    sys.stdout.flush()
    sys.stderr.flush()
    sender.send(outcome)
    os._exit(0)  # Without waiting for a solver that is slow to stop.


def _interrupt_once(number: int, frame: FrameType | None) -> None:
    """Ctrl-C comes twice: from the terminal, and passed on by the parent."""
    _ignore_interrupts()
    raise Interrupted(number=number)


def _ignore_interrupts() -> None:
    for number in SIGNALS:
        signal.signal(number, lambda number, frame: None)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
