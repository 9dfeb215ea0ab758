"""When the search stops taking steps, though there is time left."""

from collections.abc import Callable
from typing import NamedTuple


class Stall(NamedTuple):
    """The steps that have failed since the last gain."""

    failures: int = 0
    has_answer: bool = False


StoppingRule = Callable[[Stall], bool]


def never(stall: Stall) -> bool:
    return False


def no_improvement(steps: int, guesses: int) -> StoppingRule:
    """Steps without an answer mostly fail at once, so `guesses` of them are allowed."""
    return lambda stall: stall.failures >= (steps if stall.has_answer else guesses)
