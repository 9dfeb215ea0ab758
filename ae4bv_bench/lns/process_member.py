"""A member in a forked process. Signals pause and end it at once, wherever its solver is."""

import ctypes
import gc
import mmap
import os
import pickle
import select
import signal
import struct
import sys
import warnings
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import NoReturn

import numpy as np

from ae4bv_bench.arrays import Floats
from ae4bv_bench.errors import Ae4bvError
from ae4bv_bench.isolation import CrashError, crash_of, death_of
from ae4bv_bench.lns.members import Ended, Message, Work

CAN_FORK = sys.platform == "linux"
_LENGTH = struct.Struct("Q")
_PR_SET_PDEATHSIG = 1


class _SharedPoint:
    """Writing never waits for a reader, who may be paused. The version is odd during a write."""

    def __init__(self, width: int) -> None:
        self._cells = np.frombuffer(mmap.mmap(-1, 8 * (width + 1)))
        self._version = 0.0
        self._point: Floats | None = None

    def write(self, point: Floats) -> None:
        self._cells[0] += 1
        self._cells[1:] = point
        self._cells[0] += 1

    def read(self) -> Floats | None:
        version = self._cells[0]
        if version != self._version and version % 2 == 0:
            point = self._cells[1:].copy()
            if self._cells[0] == version:
                self._version, self._point = version, point
        return self._point


class ProcessMember:
    def __init__(self, work: Work, width: int) -> None:
        self._shared, self._unread, self._is_alive = _SharedPoint(width), bytearray(), True
        self._pipe, sending = os.pipe()
        parent = os.getpid()
        with warnings.catch_warnings(action="ignore"):  # The child uses none of our other threads.
            self.pid = os.fork()
        if not self.pid:
            _serve(work, sending, self._shared, parent)
        os.close(sending)
        os.set_blocking(self._pipe, False)

    def give(self, incumbent: Floats) -> None:
        self._shared.write(incumbent)

    def news(self, seconds: float = 0.0) -> list[Message]:
        if not self._is_alive:
            return []
        poll = select.poll()
        poll.register(self._pipe, select.POLLIN)
        poll.poll(1000 * seconds)
        with suppress(BlockingIOError):
            while chunk := os.read(self._pipe, 1 << 20):
                self._unread += chunk
            messages, cause = self._whole_messages(), self._end()
            has_ended = any(isinstance(message, Ended) for message in messages)
            return messages if has_ended else [*messages, Ended(error=cause)]
        return self._whole_messages()

    def pause(self) -> None:
        self._signal(signal.SIGSTOP)

    def resume(self) -> None:
        self._signal(signal.SIGCONT)

    def close(self) -> None:
        if self._is_alive:
            self._signal(signal.SIGKILL)
            self._end()

    def _whole_messages(self) -> list[Message]:
        messages, unread = [], self._unread
        while len(unread) >= _LENGTH.size:
            end = _LENGTH.size + _LENGTH.unpack_from(unread)[0]
            if len(unread) < end:
                break
            messages.append(pickle.loads(unread[_LENGTH.size : end]))
            del unread[:end]
        return messages

    def _signal(self, number: int) -> None:
        if self._is_alive:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def _end(self) -> CrashError:
        self.resume()  # A pause may have caught it between closing its pipe and exiting.
        self._is_alive, status = False, 0
        os.close(self._pipe)
        with suppress(ChildProcessError):  # A program that ignores SIGCHLD has no status to read.
            status = os.waitpid(self.pid, 0)[1]
        return death_of(os.waitstatus_to_exitcode(status))


class _Line:
    """A thread does the sending, so that a full pipe never holds up the work."""

    must_stop = False

    def __init__(self, pipe: int, shared: _SharedPoint) -> None:
        self._pipe, self.incumbent = pipe, shared.read
        self._outbox: SimpleQueue[bytes] = SimpleQueue()
        self._sender = Thread(target=self._deliver)
        self._sender.start()

    def send(self, message: Message) -> None:
        content = pickle.dumps(message)
        self._outbox.put(_LENGTH.pack(len(content)) + content)

    def checkpoint(self) -> None:
        return

    def close(self) -> None:
        self._outbox.put(b"")
        self._sender.join()

    def _deliver(self) -> None:
        with os.fdopen(self._pipe, "wb") as pipe:
            while content := self._outbox.get():
                pipe.write(content)
                pipe.flush()


def _serve(work: Work, pipe: int, shared: _SharedPoint, parent: int) -> NoReturn:
    try:
        gc.freeze()  # The parent's objects, such as Ray's, must not be finalised here.
        # A paused process could not notice for itself that its parent has gone.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        signal.set_wakeup_fd(-1)
        for number in (signal.SIGINT, signal.SIGTERM):  # The parent answers these, and ends us.
            signal.signal(number, signal.SIG_IGN)
        if os.getppid() == parent:
            line = _Line(pipe, shared)
            try:
                ending = Ended(work(line))
            except Exception as error:
                ending = Ended(error=error if isinstance(error, Ae4bvError) else crash_of(error))
            line.send(ending)
            line.close()
    finally:
        os._exit(0)
