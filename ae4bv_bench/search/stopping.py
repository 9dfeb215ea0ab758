"""When the search stops taking steps, though there is time left."""

from collections.abc import Callable
from typing import NamedTuple


class Stall(NamedTuple):
    """Since the last gain: the steps that failed, and their seconds."""

    failures: int
    seconds: float
    # Of all steps so far.
    worked_seconds: float
    has_answer: bool


StoppingRule = Callable[[Stall], bool]


def never(stall: Stall) -> bool:
    return False


def no_improvement(steps: int) -> StoppingRule:
    return lambda stall: stall.has_answer and stall.failures >= steps


def or_stalled(rule: StoppingRule, seconds: float) -> StoppingRule:
    """It also stops after gaining nothing for so long, and for as long as the gains took."""
    return lambda stall: (
        rule(stall) or stall.seconds > max(stall.worked_seconds - stall.seconds, seconds)
    )
