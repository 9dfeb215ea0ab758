"""The life of a worker process. It imports only what its orders need."""

import ctypes
import io
import os
import pickle
import signal
import sys
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from threading import Lock, Thread
from typing import IO, Any, NoReturn

from ae4bv_bench._plumbing.interrupts import SIGNALS
from ae4bv_bench._plumbing.plugins import load_plugin
from ae4bv_bench.errors import Ae4bvError
from ae4bv_bench.workers.messages import Begun, Ended, Give, Order, crash_of

_PR_SET_PDEATHSIG = 1


class _Line:
    def __init__(self, order: Order, pipe: IO[bytes]) -> None:
        self.order, self._pipe, self._sending = order, pipe, Lock()
        self.must_stop = self._has_ended = False
        self.given: Any = None

    def send(self, message: object) -> None:
        content = pickle.dumps(message)
        with self._sending:
            if not self._has_ended:  # A solver that is slow to stop must not speak for the next.
                self._has_ended = isinstance(message, Ended)
                self._pipe.write(content)
                self._pipe.flush()


class _WithPlugins(pickle.Unpickler):
    def __init__(self, content: bytes, plugins: dict[str, Path]) -> None:
        super().__init__(io.BytesIO(content))
        self._plugins = plugins

    def find_class(self, module: str, name: str) -> Any:
        if module in self._plugins:
            load_plugin(self._plugins[module])
        return super().find_class(module, name)


def serve() -> NoReturn:
    if sys.platform == "linux":  # A paused process could not notice that its parent has gone.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    for number in SIGNALS:  # The caller answers these, and tells us what to do.
        signal.signal(number, signal.SIG_IGN)
    lines: SimpleQueue[_Line] = SimpleQueue()
    Thread(target=_listen, args=(*_private_pipes(), lines), daemon=True).start()
    while True:
        line = lines.get()
        line.send(_outcome(line))


def _private_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """What a solver or a plugin prints then goes to standard error."""
    with Path(os.devnull).open("r+b") as nowhere:
        pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        os.dup2(nowhere.fileno(), 0)
        os.dup2(2 if sys.stderr else nowhere.fileno(), 1)
    return pipes


def _listen(orders: IO[bytes], replies: IO[bytes], lines: SimpleQueue[_Line]) -> NoReturn:
    try:
        while True:
            message = pickle.load(orders)
            if isinstance(message, Order):
                lines.put(line := _Line(message, replies))
            elif isinstance(message, Give):
                line.given = message.value
            else:
                line.must_stop = True
    finally:  # The caller has gone.
        os._exit(0)


def _outcome(line: _Line) -> Ended:
    order = line.order
    sys.path[:] = order.import_path
    with suppress(OSError):
        os.chdir(order.folder)
    try:
        work = _WithPlugins(order.work, order.plugins).load()
        if line.must_stop:
            return Ended()
        line.send(Begun())
        return Ended(work(line))
    except (Ae4bvError, KeyboardInterrupt) as error:
        return Ended(error=error)
    except Exception as error:
        return Ended(error=crash_of(error))
