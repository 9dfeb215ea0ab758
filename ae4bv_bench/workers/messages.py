"""What the caller and a worker say to each other."""

import signal
import traceback
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from ae4bv_bench.errors import Ae4bvError


class CrashError(Ae4bvError):
    """The process died, or met an error that is no fault of the input."""


def crash_of(error: Exception) -> CrashError:
    place = traceback.extract_tb(error.__traceback__)[-1]
    return CrashError(f"{type(error).__name__}: {error} ({place.filename}, line {place.lineno})")


def death_of(exit_code: int) -> CrashError:
    ending = signal.Signals(-exit_code).name if exit_code < 0 else f"exit status {exit_code}"
    return CrashError(f"the solver's process ended with {ending}")


class Line(Protocol):
    """The work's own end of its connection with the caller."""

    @property
    def must_stop(self) -> bool: ...

    @property
    def given(self) -> Any:
        """The latest thing that the caller has sent, or None."""

    def send(self, message: object) -> None: ...


Work = Callable[[Line], object]


class Order(NamedTuple):
    """The pickled work, and what it takes to read it as the caller would."""

    work: bytes
    folder: str
    import_path: list[str]
    # The plugins' files, by the names of their modules.
    plugins: dict[str, Any]


class Give(NamedTuple):
    value: Any


class Stop(NamedTuple):
    """Asks the work to end."""


class Begun(NamedTuple):
    """A worker's first message on an order: all that the work needs is now imported."""


class Ended(NamedTuple):
    """Its last message: what the work returned, or what it raised, or a `CrashError`."""

    result: Any = None
    error: BaseException | None = None
