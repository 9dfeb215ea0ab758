"""One instance being solved: its clock, incumbent and bounds, and the solves that feed them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from math import inf
from time import perf_counter

import numpy as np

from ae4bv_bench.arrays import Floats
from ae4bv_bench.learning.schedule import Step
from ae4bv_bench.lns.incumbent import Incumbent, OnAnswer
from ae4bv_bench.mip.course import best_within
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.reduction import Part
from ae4bv_bench.solvers.base import (
    BoundPoint,
    Limits,
    Params,
    Solver,
    SolveResult,
    Status,
    is_proved,
)
from ae4bv_bench.solvers.checked import Care, CheckedSolve, refutation
from ae4bv_bench.solvers.fixed_lp import Priced, solve_fixed
from ae4bv_bench.solvers.relaxation import Relaxation, relax
from ae4bv_bench.solvers.sharpening import sharpen

_STRICTER = (
    "The solver's usual tolerances are too loose for this problem, so it ran with stricter ones. "
    "Smaller big-M coefficients would avoid that."
)


class Run:
    """The clock starts here. Only points that satisfy the original problem are ever kept."""

    def __init__(
        self, mip: Mip, solver: Solver, limits: Limits, on_answer: OnAnswer | None = None
    ) -> None:
        self._began = perf_counter()
        self._held_at: float | None = None
        self.mip, self.solver, self.limits = mip, solver, limits
        self._incumbent = Incumbent(mip, lambda: self.seconds, limits.time_limit, on_answer)
        self.original: SolveResult | None = None
        self.relaxation: Relaxation | None = None
        # Each bound, and who proved it.
        self._bounds: list[tuple[float, str]] = []
        self.steps: list[Step] = []
        # Whether a solve of the original problem follows the method in any case.
        self.is_proving = False
        self.route: list[str] = []
        self.notes: list[str] = []
        self._results: list[SolveResult] = []
        self._bound_course: list[tuple[float, float]] = []
        # Once a solver has needed more care, the later solves begin with it.
        self._care = Care.USUAL
        self._is_unbounded = False
        self._solver_seconds = 0.0
        self.learning_seconds = 0.0

    @property
    def point(self) -> Floats | None:
        return self._incumbent.point

    @property
    def objective(self) -> float | None:
        return self._incumbent.objective

    @property
    def bound(self) -> float | None:
        """The best bound that no checked answer refutes."""
        standing = [bound for bound, _ in self._bounds if not self._refutation(bound)]
        return max(standing, key=lambda bound: self.mip.sign * bound, default=None)

    @property
    def seconds(self) -> float:
        return perf_counter() - self._began if self._held_at is None else self._held_at

    @property
    def remaining(self) -> float:
        return max(self.limits.time_limit - self.seconds, 0.0)

    @property
    def is_settled(self) -> bool:
        """Whether the bound leaves nothing to look for."""
        return self._is_unbounded or is_proved(self.objective, self.bound, self.limits.gap)

    def offer(self, point: Floats | None) -> bool:
        """Check a point of the whole problem. Returns whether it is now the best answer."""
        before = self.objective
        if point is not None:
            self._incumbent.offer(point)
        return self.objective != before

    @contextmanager
    def on_another_clock(self) -> Iterator[Callable[[float], None]]:
        """For work that another process has timed. Yields a function that sets the time taken."""
        before = self._held_at = self.seconds

        def set_clock(seconds: float) -> None:
            self._held_at = before + seconds

        try:
            yield set_clock
        finally:
            self._solver_seconds += self.seconds - before
            self._began, self._held_at = perf_counter() - self.seconds, None

    def complete_integers(self, values: Floats) -> bool:
        """Fix all integers, in the instance's order, and solve for the rest."""
        found = relax(self.mip.fixed(np.flatnonzero(self.mip.integer), values), self.remaining)
        return self.offer(found.point if found else None)

    def relax(self, part: Part | None = None, seconds: float = inf) -> Relaxation | None:
        """The LP relaxation, which gives a bound; or that of a part, which does not."""
        began = perf_counter()
        found = relax(part.mip if part else self.mip, min(seconds, self.remaining))
        self._solver_seconds += perf_counter() - began
        if found and not part:
            self.relaxation = found
            self._bounds.append((found.objective, "the LP relaxation"))
            self._bound_course.append((self.seconds, found.objective))
        return found

    def sharpen(self, part: Part, seconds: float) -> Floats | None:
        """The part's relaxation with cuts, as a point of the whole problem."""
        began, seed = perf_counter(), (self.limits.seed + len(self.steps)) % 2**31
        point = sharpen(part.mip, min(seconds, self.remaining), seed)
        self._solver_seconds += perf_counter() - began
        return None if point is None else part.whole(point)

    def solve_part(self, part: Part, seconds: float, gap: float = 0.0) -> Status:
        """Look for a better answer in a part of the problem, from the best if the part has it."""
        if not len(part.columns):
            self.offer(part.rest)
            return Status.OPTIMAL
        start = None
        if self.point is not None:
            inside = np.clip(self.point[part.columns], part.mip.lower, part.mip.upper)
            start = inside if np.allclose(part.whole(inside), self.point, 1e-9, 1e-6) else None
        params = dict(self.solver.part_params)
        if self.mip.is_dense:
            params |= self.solver.few_cuts_params
        params |= self.limits.params
        limits = replace(self.limits, time_limit=seconds, params=params)
        limits = replace(limits, gap=max(gap, self.limits.gap / 2))
        return self._solve(part.mip, limits, start, part.whole).status

    def solve_original(self, params: Params | None = None, seconds: float = inf) -> None:
        """Starts from the best answer so far. The user's parameters win over `params`."""
        self.route.append("original")
        merged = {**(params or {}), **self.limits.params}
        limits = replace(self.limits, time_limit=seconds, params=merged)
        self.original = self._solve(self.mip, limits, self.point)
        if self.original.bound is not None:
            self._bounds.append((self.original.bound, self.solver.name))

    def price(self) -> Priced | None:
        """The LP with the best answer's integers fixed. It may end after the time limit."""
        if self.point is None or self._is_unbounded:
            return None
        priced = solve_fixed(self.mip, self.point)
        if priced is None:
            self.notes.append("warning: the LP with the integers fixed gave no prices.")
        else:
            self._incumbent.offer(priced.point)
        return priced

    def _status(self) -> Status:
        if self._is_unbounded:
            return Status.UNBOUNDED
        if is_proved(self.objective, self.bound):
            return Status.OPTIMAL
        if self.original is None:
            timed_out = self._results and self._results[-1].status is Status.TIME_LIMIT
            if (timed_out and not self.steps) or not self.remaining:
                return Status.TIME_LIMIT
            return Status.NO_ANSWER if self.point is None else Status.FEASIBLE
        if self.point is None or self.original.status is Status.TIME_LIMIT:
            return self.original.status
        return Status.FEASIBLE

    def _course(self) -> list[BoundPoint]:
        """The checked answers and the bounds that still stand, in the order of time."""
        gains = [BoundPoint(seconds, value, None) for seconds, value in self._incumbent.gains]
        bounds = [
            BoundPoint(seconds, best_within(gains, seconds), bound)
            for seconds, bound in self._bound_course
            if not self._refutation(bound)
        ]
        return sorted(gains + bounds, key=lambda point: point.seconds)

    def _solve(
        self,
        problem: Mip,
        limits: Limits | None = None,
        start: Floats | None = None,
        whole: Callable[[Floats], Floats] | None = None,
    ) -> SolveResult:
        is_original, limits = problem is self.mip, limits or self.limits
        cutoff = None
        if not is_original and start is None and self.objective is not None:
            cutoff = self.objective - self.mip.sign * limits.gap * abs(self.objective)
        began, width = self.seconds, len(self.mip.column_names)
        limits = replace(limits, time_limit=min(limits.time_limit, self.remaining))

        def offer(point: Floats) -> float | None:
            return self._incumbent.offer(whole(point) if whole else point[:width])

        solve = CheckedSolve(self.solver, problem, limits, offer, start, cutoff)
        result = solve.run(self._care)
        self._care = min(solve.care, Care.STRICT)
        self._results.append(result)
        if result.status is Status.UNBOUNDED:  # Where a part of the problem is, the whole is.
            self._is_unbounded, self._bounds, self._bound_course = True, [], []
        self._solver_seconds += self.seconds - began - result.build_seconds
        if is_original:
            self.notes += [*map(alarm, solve.alarms), *[_STRICTER] * bool(solve.care)]
            self._bound_course += [(began + at, b) for at, _, b in result.course if b is not None]
        if result.note and (is_original or result.status is not Status.FAILED):
            self.notes.append(result.note)
        return result

    def _refutation(self, bound: float, prover: str = "") -> str | None:
        return refutation(self.mip, self.objective, bound, prover)


def alarm(refuted: str) -> str:
    return (
        f"warning: {refuted}, and it passed the check. That proof is wrong and was not used. "
        "Very large or very small coefficients are the usual cause."
    )
