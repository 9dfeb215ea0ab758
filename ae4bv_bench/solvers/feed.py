"""How a running solver and a search beside it keep each other informed."""

from typing import Protocol

from ae4bv_bench.arrays import Floats


class Feed(Protocol):
    """A back end calls this from its callbacks, as often as its solver allows."""

    @property
    def must_stop(self) -> bool: ...

    def checkpoint(self, bound: float | None = None) -> None:
        """Passes on a valid bound. It may block, while the search has the core."""

    def fresh(self) -> Floats | None:
        """The search's incumbent, if the solver has not had it yet."""

    def latest(self) -> Floats | None:
        """The search's incumbent."""
