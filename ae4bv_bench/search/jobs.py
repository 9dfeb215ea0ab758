"""The pieces of work that any worker can do. A job holds all that it needs but the solver."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from time import perf_counter

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.errors import SolverUnavailableError
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.reduction import Part
from ae4bv_bench.search.incumbent import Incumbent
from ae4bv_bench.search.neighbourhoods.sub_mip import Scout
from ae4bv_bench.solvers.base import Limits, Size, Solver, SolveResult, Status
from ae4bv_bench.solvers.checked import Care
from ae4bv_bench.solvers.confirmed import ConfirmedSolve, Solved
from ae4bv_bench.solvers.feed import Feed

OnPoint = Callable[[Floats], object]


@dataclass(frozen=True, eq=False)
class Solve:
    """A checked solve, of a sub-MIP or of the original problem."""

    mip: Mip
    limits: Limits
    start: Floats | None = None
    cutoff: float | None = None
    care: Care = Care.USUAL
    # With rows of its own, a sub-MIP can be too large for a licence that takes the problem.
    may_be_refused: bool = False
    is_part: bool = False

    def perform(self, solver: Solver, on_point: OnPoint, feed: Feed | None = None) -> Solved:
        began, limits = perf_counter(), replace(self.limits, feed=feed)

        def found(seconds: float, objective: float) -> None:
            if own.point is not None:
                on_point(own.point)

        own: Incumbent = Incumbent(
            self.mip, lambda: perf_counter() - began, limits.time_limit, found
        )
        given = (self.start, self.cutoff, self.is_part)
        try:
            solved = ConfirmedSolve(solver, self.mip, limits, own.offer, *given).run(self.care)
        except SolverUnavailableError:
            if not self.may_be_refused:
                raise
            failure = SolveResult(Status.FAILED, Size.of(self.mip), perf_counter() - began)
            return Solved(failure, [], self.care)
        return solved._replace(result=replace(solved.result, trajectory=[], point=None))


@dataclass(frozen=True, eq=False)
class Explore:
    """Gives the scout's point of the whole problem, or None."""

    part: Part
    limits: Limits
    scout: Scout
    best: float | None = None

    @property
    def mip(self) -> Mip:
        return self.part.mip

    def perform(self, solver: Solver, on_point: OnPoint, feed: Feed | None = None) -> Floats | None:
        return self.scout(self.part, self.limits, self.best)


Job = Solve | Explore
