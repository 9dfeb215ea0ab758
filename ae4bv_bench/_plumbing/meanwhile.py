"""What a thread does while it waits for a solver, which may include ending that solve."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_CHECKS: ContextVar[tuple[Callable[[], bool], ...]] = ContextVar("checks", default=())


@contextmanager
def meanwhile(is_over: Callable[[], bool]) -> Iterator[None]:
    """Within this block, every wait for a solver calls this, and ends once it is true."""
    token = _CHECKS.set((*_CHECKS.get(), is_over))
    try:
        yield
    finally:
        _CHECKS.reset(token)


def is_wait_over() -> bool:
    """A check may solve something itself, and that wait is not checked."""
    checks, token = _CHECKS.get(), _CHECKS.set(())
    try:
        return any(is_over() for is_over in checks)
    finally:
        _CHECKS.reset(token)
