"""What every stage works with: a work directory, the solves' runner, and a name for messages."""

from dataclasses import dataclass
from math import inf
from time import monotonic

from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.stages.solving import Solving
from ae4bv_bench.tracking.store import Store
from ae4bv_bench.tracking.workdir import Workdir


@dataclass(frozen=True, eq=False)
class Site:
    workdir: Workdir
    solving: Solving
    label: str
    seed: int = 0

    @property
    def store(self) -> Store:
        return self.solving.store


@dataclass(frozen=True)
class Terms:
    """How candidates are timed, and the mean loss that they may have."""

    solver: str
    limits: Limits
    gap_budget_percent: float


class Budget:
    """Wall-clock seconds, from now."""

    def __init__(self, seconds: float = inf) -> None:
        self.seconds, self._deadline = seconds, monotonic() + seconds

    @property
    def left(self) -> float:
        return max(self._deadline - monotonic(), 0.0)

    def share(self, fraction: float) -> "Budget":
        return Budget(fraction * self.left)
