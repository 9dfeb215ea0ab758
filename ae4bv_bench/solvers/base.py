"""The protocol of a solver back end: a MIP and limits in, a result out."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from enum import StrEnum
from math import inf
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple, Protocol

from ae4bv_bench._plumbing.arrays import Floats, Indices
from ae4bv_bench.errors import SolverUnavailableError
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers.feed import Feed
from ae4bv_bench.solvers.solver_thread import Watch

# The relative gap that counts as a proof: the default of Gurobi, HiGHS and COPT.
PROOF_GAP = 1e-4
# Next to an objective of zero, where a relative gap has no meaning.
_ABSOLUTE_PROOF_GAP = 1e-6

# A solver's own parameters, by its own names.
Params = Mapping[str, Any]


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
    params: Params = field(default_factory=dict, hash=False)
    watch: Watch | None = field(default=None, compare=False, repr=False)
    feed: Feed | None = field(default=None, compare=False, repr=False)
    # The file to which the solver's own log is added.
    log: Path | None = field(default=None, compare=False, repr=False)
    # How many cores a search may use side by side.
    workers: int = 1

    def as_key(self) -> dict[str, Any]:
        """For digests. Without parameters it is what releases that had none stored."""
        given = asdict(replace(self, watch=None, feed=None, log=None))
        if self.workers == 1:
            del given["workers"]
        return {name: value for name, value in given.items() if value not in ({}, None)}


def is_proved(objective: float | None, bound: float | None, gap: float = PROOF_GAP) -> bool:
    if objective is None or bound is None:
        return False
    return bool(abs(objective - bound) <= gap * abs(objective) + _ABSOLUTE_PROOF_GAP)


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
    trajectory: list[BoundPoint] = field(default_factory=list)
    note: str | None = None


class Solver(Protocol):
    """A back end inherits from this, and overrides the abilities that it has."""

    name: str
    has_indicators: bool = False
    # Whether more threads speed up its tree search.
    uses_threads: bool = True
    # Whether each process that uses it may count as a session of a licence.
    is_licensed: bool = False
    # Its own names, in lower case, for the fields of `Limits`.
    limit_params: Mapping[str, str] = {}
    absolute_gap_param: str = ""
    # Its tightest tolerances.
    strict_params: Params = {}
    # For a second opinion, as presolve is behind most false verdicts.
    no_presolve_params: Params = {}
    # Another free solver, where that is a better second opinion than itself.
    second_solver: str | None = None
    # For the many short solves of a search, and on top of those for a dense matrix.
    part_params: Params = {}
    few_cuts_params: Params = {}
    # Other settings for those solves, by name. Each series learns which of them pay.
    part_styles: Mapping[str, Params] = {}
    # For a short try on a part, in which only the first heuristics get to run.
    fresh_params: Params = {}
    # The values to try of each parameter, the default first.
    tuning_space: Mapping[str, list[Any]] = {}
    # Settings that often pay once a good answer is given as the start.
    proof_params: Sequence[Params] = ()

    def check(self, params: Params) -> None:
        """Refuse an unknown parameter or a bad value."""
        return

    def iis_rows(self, mip: Mip, limits: Limits) -> Indices | None:
        """The rows of its own irreducible infeasible subsystem, if it finds one for a MIP."""
        return None

    def solve(
        self, mip: Mip, limits: Limits, start: Floats | None = None, cutoff: float | None = None
    ) -> SolveResult:
        """Solve from `start`. Points worse than `cutoff` may be treated as infeasible."""


class _Bare(Solver):
    name = "unnamed"

    def __init__(self, given: Solver) -> None:
        for name in (*Solver.__annotations__, "check", "iis_rows", "solve"):
            if hasattr(given, name):
                setattr(self, name, getattr(given, name))

    def solve(
        self, mip: Mip, limits: Limits, start: Floats | None = None, cutoff: float | None = None
    ) -> SolveResult:
        raise TypeError("a solver needs a method named solve")


def with_abilities(solver: Solver) -> Solver:
    """A back end that does not inherit from `Solver` gets the defaults for what it lacks."""
    return solver if all(hasattr(solver, n) for n in Solver.__annotations__) else _Bare(solver)


def finite(value: float | None) -> float | None:
    """Solvers spell 'no bound yet' as 1e20, 1e30, 1e100 or infinity."""
    return float(value) if value is not None and abs(value) < 1e19 else None


def too_large(licence: str, mip: Mip) -> SolverUnavailableError:
    rows, columns = mip.matrix.shape
    return SolverUnavailableError(
        f"{licence} refuses this model of {rows} rows and {columns} columns; "
        "install a full licence or choose scip or highs."
    )


class Recorder:
    """The clock of one solve, and the trajectory of its bounds."""

    def __init__(self, mip: Mip, limits: Limits) -> None:
        self._mip = mip
        self._limits = limits
        self._began = perf_counter()
        self._build_seconds = 0.0
        self._trajectory: list[BoundPoint] = []
        self._is_trusted = False

    @property
    def seconds(self) -> float:
        return perf_counter() - self._began

    def built(self, trusted: bool = False) -> float:
        """Mark the solver's model as built, and return what that has left of the time limit.

        Only `trusted` bounds are passed on during the solve.
        """
        self._build_seconds, self._is_trusted = self.seconds, trusted
        return min(max(self._limits.time_limit - self._build_seconds, 0.0), 1e9)

    def note(self, primal: float | None, dual: float | None, last: bool = False) -> None:
        """Keep every new incumbent, and thin the dual bound out evenly on a log axis."""
        point = BoundPoint(self.seconds, finite(primal), finite(dual))
        before = self._trajectory[-1] if self._trajectory else BoundPoint(0.0, None, None)
        dual_moved = point.dual != before.dual and point.seconds > 1.1 * before.seconds
        if last or point.primal != before.primal or dual_moved:
            self._trajectory.append(point)
        if self._limits.feed and self._is_trusted and point.dual is not None and not last:
            self._limits.feed.take_bound(point.dual)

    def fed(self) -> Floats | None:
        """An answer for the solver to take in mid-run. Special constraints add columns to it."""
        feed = self._limits.feed
        return feed.fresh() if feed and not self._mip.special else None

    def log(self, text: str) -> None:
        """Written at once, as a solver in a portfolio may be ended without notice."""
        if self._limits.log:
            with self._limits.log.open("a", encoding="utf-8") as file:
                file.write(text)

    def result(
        self, status: Status, point: Floats | None, bound: float | None, trusted: bool = True
    ) -> SolveResult:
        """`trusted` is off where a parameter lets the solver discard better points."""
        if status in (Status.INFEASIBLE, Status.INFEASIBLE_OR_UNBOUNDED) and not trusted:
            status = Status.NO_ANSWER
        trusted &= status is not Status.FAILED
        if status in (Status.INFEASIBLE, Status.UNBOUNDED, Status.INFEASIBLE_OR_UNBOUNDED):
            point = bound = None
        objective = None if point is None else self._mip.value(point)
        if status is Status.OPTIMAL and self._mip.is_linear:
            bound = objective
        bound = finite(bound) if trusted else None
        if not trusted:
            self._trajectory = [entry._replace(dual=None) for entry in self._trajectory]
        # Solvers say "optimal" at whatever gap they were asked to stop at, so the bound decides.
        if is_proved(objective, bound):
            status = Status.OPTIMAL
        elif objective is not None and status is not Status.TIME_LIMIT:
            status = Status.FEASIBLE
        elif status in (Status.OPTIMAL, Status.FEASIBLE):
            status = Status.NO_ANSWER
        self.note(objective, bound, last=True)
        times = (self.seconds, self._build_seconds)
        return SolveResult(
            status, Size.of(self._mip), *times, point, objective, bound, trajectory=self._trajectory
        )
