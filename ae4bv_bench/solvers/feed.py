"""How a running solver and a search beside it keep each other informed."""

from typing import Protocol

from ae4bv_bench._plumbing.arrays import Floats


class Feed(Protocol):
    """A back end calls this from its callbacks, as often as its solver allows."""

    @property
    def must_stop(self) -> bool: ...

    def take_bound(self, bound: float) -> None:
        """Passes on a valid bound."""

    def fresh(self) -> Floats | None:
        """The search's incumbent, if the solver has not had it yet."""

    def latest(self) -> Floats | None:
        """The search's incumbent."""
