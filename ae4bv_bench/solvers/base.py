"""The protocol of a solver back end: a MIP and limits in, a result out."""

from dataclasses import dataclass, field
from enum import StrEnum
from math import inf
from time import perf_counter
from typing import NamedTuple, Protocol

from ae4bv_bench.arrays import Floats
from ae4bv_bench.mip.problem import Mip

# The relative gap that counts as a proof: the default of Gurobi, HiGHS and COPT.
PROOF_GAP = 1e-4


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    TIME_LIMIT = "time_limit"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    INFEASIBLE_OR_UNBOUNDED = "infeasible_or_unbounded"
    NO_ANSWER = "no_answer"
    FAILED = "failed"


@dataclass(frozen=True)
class Limits:
    time_limit: float = inf
    gap: float = PROOF_GAP
    threads: int = 1
    seed: int = 0


class Size(NamedTuple):
    rows: int
    columns: int
    nonzeros: int | None = None
    binaries: int | None = None

    @classmethod
    def of(cls, mip: Mip) -> "Size":
        rows, columns = mip.matrix.shape
        return cls(rows, columns, int(mip.matrix.nnz), int(mip.binary.sum()))


class BoundPoint(NamedTuple):
    seconds: float
    primal: float | None
    dual: float | None


@dataclass
class SolveResult:
    """What a solver says of the MIP it was given. None marks what it does not tell."""

    status: Status
    size: Size
    seconds: float
    build_seconds: float = 0.0
    point: Floats | None = None
    objective: float | None = None
    bound: float | None = None
    nodes: int | None = None
    cuts_applied: int | None = None
    presolved: Size | None = None
    course: list[BoundPoint] = field(default_factory=list)


class Solver(Protocol):
    name: str

    def solve(
        self, mip: Mip, limits: Limits, start: Floats | None = None, cutoff: float | None = None
    ) -> SolveResult:
        """Solve from `start`. Points worse than `cutoff` may be treated as infeasible."""


def finite(value: float | None) -> float | None:
    """Solvers spell 'no bound yet' as 1e20, 1e30, 1e100 or infinity."""
    return float(value) if value is not None and abs(value) < 1e19 else None


class Recorder:
    """The clock of one solve, and the course of its bounds."""

    def __init__(self, mip: Mip, limits: Limits) -> None:
        self._mip = mip
        self._limits = limits
        self._began = perf_counter()
        self._build_seconds = 0.0
        self._course: list[BoundPoint] = []

    @property
    def seconds(self) -> float:
        return perf_counter() - self._began

    def built(self) -> float:
        """Mark the solver's model as built, and return what that has left of the time limit."""
        self._build_seconds = self.seconds
        return min(max(self._limits.time_limit - self._build_seconds, 0.0), 1e9)

    def note(self, primal: float | None, dual: float | None, last: bool = False) -> None:
        """Keep every new incumbent, and thin the dual bound out evenly on a log axis."""
        point = BoundPoint(self.seconds, finite(primal), finite(dual))
        before = self._course[-1] if self._course else BoundPoint(0.0, None, None)
        dual_moved = point.dual != before.dual and point.seconds > 1.1 * before.seconds
        if last or point.primal != before.primal or dual_moved:
            self._course.append(point)

    def result(self, status: Status, point: Floats | None, bound: float | None) -> SolveResult:
        if status in (Status.INFEASIBLE, Status.UNBOUNDED, Status.INFEASIBLE_OR_UNBOUNDED):
            point = bound = None
        objective = None if point is None else self._mip.value(point)
        bound = finite(bound)
        if status is Status.OPTIMAL and objective is not None:
            if not self._mip.integer.any():
                bound = objective
            # Solvers say "optimal" at whatever gap they were asked to stop at.
            proved = bound is not None and abs(objective - bound) <= PROOF_GAP * abs(objective)
            if self._limits.gap > PROOF_GAP and not proved:
                status = Status.FEASIBLE
        self.note(objective, bound, last=True)
        times = (self.seconds, self._build_seconds)
        return SolveResult(
            status, Size.of(self._mip), *times, point, objective, bound, course=self._course
        )
