"""Keep Ctrl-C with the program, against a native library that takes it from any thread."""

import ctypes
import signal
from threading import Lock

# `signal.signal` works only in the main thread, and does not see what a library has installed.
_get = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int)(("PyOS_getsig", ctypes.pythonapi))
_set = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p)(
    ("PyOS_setsig", ctypes.pythonapi)
)


class SigintKeeper:
    """Solves may overlap, so only the first to begin can tell which handler is the program's."""

    def __init__(self) -> None:
        self._lock, self._users = Lock(), 0
        self._handler: int | None = None

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._handler = _get(signal.SIGINT)
            self._users += 1

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self.take_back()
            self._users -= 1

    def take_back(self) -> None:
        if self._users:
            _set(signal.SIGINT, self._handler)
