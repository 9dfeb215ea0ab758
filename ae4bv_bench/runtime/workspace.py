"""What every stage works with: a work directory, the solves' runner, and a name for messages."""

from collections.abc import Callable
from dataclasses import dataclass
from math import floor, inf, log2
from time import monotonic

from ae4bv_bench.runtime.solving import Solving
from ae4bv_bench.runtime.store import Store
from ae4bv_bench.runtime.workdir import Workdir
from ae4bv_bench.solvers.base import Limits


@dataclass(frozen=True, eq=False)
class Workspace:
    workdir: Workdir
    solving: Solving
    label: str
    seed: int = 0

    @property
    def store(self) -> Store:
        return self.solving.store


@dataclass(frozen=True)
class Conditions:
    """How candidates are timed, and the mean loss that they may have."""

    solver: str
    limits: Limits
    gap_budget_percent: float
    # Whether the time limit is the one of daily use, and so must not be shortened to save time.
    keeps_limit: bool = False


class Budget:
    """Wall-clock seconds, from now."""

    def __init__(self, seconds: float = inf) -> None:
        self.seconds, self._deadline = seconds, monotonic() + seconds

    @property
    def left(self) -> float:
        return max(self._deadline - monotonic(), 0.0)

    def share(self, fraction: float) -> "Budget":
        return Budget(fraction * self.left)


# Makes a stage's budget at the moment that the stage begins.
Allowance = Callable[[], Budget]


def rounded_down(seconds: float) -> float:
    """Limits in steps, so that a resumed race meets the solves that it has stored."""
    return seconds if seconds == inf else round(2 ** (floor(2 * log2(max(seconds, 0.25))) / 2), 2)
