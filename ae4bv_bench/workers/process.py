"""The caller's end of one worker process, and of the work that it is doing."""

import os
import pickle
import signal
import subprocess
import sys
from collections import deque
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Event, Lock, Thread
from typing import IO, Any, cast

from ae4bv_bench.workers.messages import Begun, CrashError, Ended, Give, Order, Stop, death_of

# A solve gets the cores that it was given and no more.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# Unlike multiprocessing's start, this does not run the caller's main module again.
_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[1:]; from ae4bv_bench.workers.serving import serve; serve()"
)
# Work that takes longer to stop costs more than a new process does.
_STOPPING_SECONDS = 0.5


class Assignment:
    """One piece of work on a worker. It runs from the moment that it is made."""

    def __init__(self, worker: "Worker") -> None:
        self._worker = worker
        self._messages: SimpleQueue[Any] = SimpleQueue()
        self._has_spoken, self._has_ended = Event(), Event()
        self.is_closed = False

    @property
    def has_ended(self) -> bool:
        return self._has_ended.is_set()

    def give(self, value: object) -> None:
        self._worker.tell(self, Give(value))

    def news(self, seconds: float = 0.0) -> list[Any]:
        """Its messages so far. Waits at most this long for a first one."""
        messages: list[Any] = []
        with suppress(Empty):
            while True:
                messages.append(self._messages.get(timeout=0 if messages else seconds))
        return messages

    def pause(self) -> None:
        """At once, wherever its solver is."""
        self._worker.signal(self, "SIGSTOP")

    def resume(self) -> None:
        self._worker.signal(self, "SIGCONT")

    def interrupt(self) -> None:
        """For work that has a handler of SIGTERM."""
        self._worker.tell(self, Stop())
        self._worker.signal(self, "SIGTERM")

    def close(self) -> None:
        """Does not wait. Work that stops when asked keeps its process for the next."""
        if not self.has_ended:
            self._worker.tell(self, Stop())
            self.resume()
            self.is_closed = True
            Thread(target=self._see_stopped, daemon=True).start()

    def receive(self, message: object) -> None:
        self._has_spoken.set()
        if isinstance(message, Ended):
            self._has_ended.set()
        self._messages.put(message)

    def _see_stopped(self) -> None:
        self._has_spoken.wait()  # A process that is still starting is not slow to stop.
        if not self._has_ended.wait(_STOPPING_SECONDS):
            self._worker.kill(self)


class Worker:
    """Two threads attend to its pipes, so that neither side ever waits for the other."""

    def __init__(self, kind: str) -> None:
        self.kind, self.is_alive, self.has_loaded = kind, True, Event()
        # The process answers the first. All but the last were closed before it could begin them.
        self._assignments: deque[Assignment] = deque()
        self._turn = Lock()
        self._outbox: SimpleQueue[bytes] = SimpleQueue()
        self._process: subprocess.Popen[bytes] | None = None
        self._death = CrashError("the solver's process did not start")
        self._has_started = Event()
        self._reader = Thread(target=self._attend, name="ae4bv worker", daemon=True)
        self._reader.start()

    @property
    def is_free(self) -> bool:
        """One that is still starting for work that nobody wants is nearer than a new one."""
        last = self._assignment
        return last is None or (last.is_closed and not self.has_loaded.is_set())

    @property
    def _assignment(self) -> Assignment | None:
        return next(reversed(self._assignments.copy()), None)

    def assign(self, order: Order) -> Assignment:
        assignment = Assignment(self)
        with self._turn:
            if self.is_alive:
                self._assignments.append(assignment)
            else:
                assignment.receive(Ended(error=self._death))
        self.tell(assignment, order)
        return assignment

    def tell(self, sender: Assignment, message: Order | Give | Stop) -> None:
        """Like all that an assignment asks, it is ignored once that has ended."""
        with self._turn:
            if sender is self._assignment:
                self._outbox.put(pickle.dumps(message))

    def signal(self, sender: Assignment, name: str) -> None:
        self._has_started.wait()
        with self._turn:
            if sender is self._assignment:
                self._send(name)

    def kill(self, sender: Assignment) -> None:
        with self._turn:
            if sender is self._assignment and self._process:
                self.is_alive = False
                self._process.kill()

    def end(self) -> None:
        self._has_started.wait()
        if self._process:
            self._process.kill()
        self._reader.join()

    def disown(self) -> None:
        """In a fork of the caller, which has the pipes but not the process or the threads."""
        if process := self._process:
            process.returncode = 0
            for pipe in (process.stdin, process.stdout):
                cast(Any, pipe).raw.close()  # A lost thread may hold the buffer's lock.

    def _send(self, name: str) -> None:
        if self._process and hasattr(signal, name):  # Windows cannot pause a process.
            self._process.send_signal(getattr(signal, name))

    def _attend(self) -> None:
        """Linux ends the process with the thread that started it, so that is this one."""
        try:
            process = self._process = subprocess.Popen(
                [sys.executable, "-Pu", "-c", _PROGRAM, *map(str, sys.path)],
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=os.environ | ONE_THREAD,
                process_group=0 if os.name == "posix" else None,  # Ctrl-C is for the caller.
            )  # fmt: skip
        except OSError as error:
            self._death = CrashError(f"the solver's process did not start: {error}")
        else:
            self._has_started.set()
            Thread(target=self._write, args=(process.stdin,), daemon=True).start()
            with cast(IO[bytes], process.stdout) as replies, suppress(Exception):
                while True:
                    self._receive(pickle.load(replies))
            with suppress(subprocess.TimeoutExpired):
                process.wait(_STOPPING_SECONDS)
            process.kill()
            self._death = death_of(process.wait())
        with self._turn:
            self.is_alive = False
        self._has_started.set()
        self._outbox.put(b"")
        while self._assignment:
            self._receive(Ended(error=self._death))

    def _receive(self, message: object) -> None:
        with self._turn:
            assignment = self._assignments[0]
            if isinstance(message, Ended):
                self._assignments.popleft()
                self._send("SIGCONT")  # A pause may have crossed this message.
        if isinstance(message, Begun) or (isinstance(message, Ended) and not message.error):
            self.has_loaded.set()
        assignment.receive(message)

    def _write(self, orders: IO[bytes]) -> None:
        with suppress(OSError), orders:
            while content := self._outbox.get():
                orders.write(content)
                orders.flush()
