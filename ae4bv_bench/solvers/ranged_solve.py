"""Run a back end on a problem that has been brought into range, and translate what it says."""

from dataclasses import dataclass, replace

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers.base import BoundPoint, Limits, Solver, SolveResult
from ae4bv_bench.solvers.feed import Feed
from ae4bv_bench.solvers.ranges import InRange, in_range


def solve_in_range(
    solver: Solver,
    problem: Mip | InRange,
    limits: Limits,
    start: Floats | None = None,
    cutoff: float | None = None,
) -> SolveResult:
    """As `Solver.solve`. Nothing else calls that with a user's numbers."""
    given = problem if isinstance(problem, InRange) else in_range(problem)
    watch, feed = limits.watch, limits.feed
    limits = replace(
        limits,
        watch=watch and (lambda point: watch(given.outward(point))),
        feed=feed and _Translated(feed, given),
    )
    start = None if start is None else given.inward(start)
    result = solver.solve(given.mip, limits, start, cutoff and cutoff / given.worth)

    def value(own: float | None) -> float | None:
        return own and own * given.worth

    return replace(
        result,
        point=None if result.point is None else given.outward(result.point),
        objective=value(result.objective),
        bound=value(result.bound),
        trajectory=[
            BoundPoint(at, value(primal), value(dual)) for at, primal, dual in result.trajectory
        ],
    )


@dataclass(frozen=True)
class _Translated:
    feed: Feed
    given: InRange

    @property
    def must_stop(self) -> bool:
        return self.feed.must_stop

    def take_bound(self, bound: float) -> None:
        if not self.given.is_doubtful:  # It could end the search before it is confirmed.
            self.feed.take_bound(bound * self.given.worth)

    def fresh(self) -> Floats | None:
        return self._inward(self.feed.fresh())

    def latest(self) -> Floats | None:
        return self._inward(self.feed.latest())

    def _inward(self, point: Floats | None) -> Floats | None:
        return None if point is None else self.given.inward(point)
