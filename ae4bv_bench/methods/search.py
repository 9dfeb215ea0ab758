"""One instance being solved: the steps that methods are made of, and the best answer so far."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from math import inf
from time import perf_counter

import numpy as np

from ae4bv_bench.arrays import Flags, Floats
from ae4bv_bench.errors import InputError
from ae4bv_bench.learning.casebook import Lesson, price_ranks
from ae4bv_bench.learning.model import Model
from ae4bv_bench.learning.schedule import Step
from ae4bv_bench.learning.spread import short_path
from ae4bv_bench.methods.answer import Answer
from ae4bv_bench.methods.case import Case
from ae4bv_bench.methods.incumbent import Incumbent
from ae4bv_bench.methods.incumbent import OnAnswer as OnAnswer
from ae4bv_bench.mip.course import best_within
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.reduction import Part
from ae4bv_bench.mip.restriction import Restriction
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
from ae4bv_bench.solvers.completion import Completer
from ae4bv_bench.solvers.fixed_lp import Priced, solve_fixed
from ae4bv_bench.solvers.relaxation import Relaxation, relax
from ae4bv_bench.solvers.sharpening import sharpen

_WITHOUT_BOUND = (Status.FAILED, Status.INFEASIBLE, Status.INFEASIBLE_OR_UNBOUNDED)
_STRICTER = (
    "The solver's usual tolerances are too loose for this problem, so it ran with stricter ones. "
    "Smaller big-M coefficients would avoid that."
)


class Search:
    """The clock starts here. Only points that satisfy the original problem are ever kept."""

    def __init__(
        self,
        mip: Mip,
        model: Model | None,
        solver: Solver,
        limits: Limits,
        on_answer: OnAnswer | None = None,
    ) -> None:
        self._began = perf_counter()
        self._held_at: float | None = None
        self._column_names = mip.column_names
        mip = model.history.aligned(mip) if model else mip
        self.mip, self.model, self.solver, self.limits = mip, model, solver, limits
        self._incumbent = Incumbent(mip, lambda: self.seconds, limits.time_limit, on_answer)
        self._case = Case(mip, model) if model else None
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
    def case(self) -> Case:
        if self._case is None:
            raise InputError("this method needs a model; make one with `ae4bv fit`")
        return self._case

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

    def replay(self, rows: Iterable[int]) -> int | None:
        """Try these past optima. Returns the row of the best, if it is the best answer so far."""
        rows = list(rows)
        rows = [rows[at] for at in short_path(self.case.vectors[rows])] if len(rows) > 2 else rows
        improved = [row for row in rows if self.remaining and self.complete(self.case.vectors[row])]
        return improved[-1] if improved else None

    def complete(self, vector: Flags) -> bool:
        """Fix all binaries and solve for the rest. Returns whether that gave a better answer."""
        if "replay" not in self.route:
            self.route.append("replay")
        if self._completer is None:
            before = self.objective
            self._solve(self.mip.fixed(self.case.columns, vector))
            return self.objective != before
        began = perf_counter()
        point = self._completer.complete(vector, self.remaining, self.objective)
        self._solver_seconds += perf_counter() - began
        return self.offer(point)

    def complete_integers(self, values: Floats) -> bool:
        """Fix all integers, in the instance's order, and solve for the rest."""
        found = relax(self.mip.fixed(np.flatnonzero(self.mip.integer), values), self.remaining)
        return self.offer(found.point if found else None)

    def solve_tightened(self, restriction: Restriction) -> None:
        self.route.append("tightened")
        self._solve(restriction.apply(self.mip, self.case.columns))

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
        params = dict(getattr(self.solver, "part_params", {}))
        if self.mip.is_dense:
            params |= getattr(self.solver, "few_cuts_params", {})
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

    def lesson(self) -> Lesson | None:
        """What a model can learn from the best answer, and from those nearly as good."""
        if self.objective is None:
            return None
        near, integer = self._incumbent.near_best(), self.mip.integer
        shares = (near[-1] + np.mean(near, axis=0)) / 2 if len(near) > 1 else None
        if self.relaxation is None:
            return Lesson(near[-1], shares)
        prices = price_ranks(self.relaxation.reduced_costs[integer])
        return Lesson(near[-1], shares, self.relaxation.point[integer], prices)

    def answer(self, method: str) -> Answer:
        if self._is_unbounded:
            self._incumbent.clear()
        values = None
        if self.point is not None:
            values = dict(zip(self._column_names, self.point.tolist(), strict=True))
        answer = Answer(self._status(), method, self.solver.name, self.seconds, self.objective)
        refuted = filter(None, (self._refutation(*claim) for claim in self._bounds))
        answer.values, answer.route = values, self.route
        answer.notes = list(dict.fromkeys([*self.notes, *map(_alarm, refuted)]))
        answer.bound = None if answer.status in _WITHOUT_BOUND else self.bound
        answer.params, answer.learning_seconds = dict(self.limits.params), self.learning_seconds
        answer.steps, answer.lesson = self.steps, self.lesson()
        answer.outside_history = bool(self._case and self._case.outside)
        answer.overhead_seconds = answer.seconds - self._solver_seconds
        answer.course = [*self._course(), BoundPoint(answer.seconds, self.objective, answer.bound)]
        if self._results:
            last = self._results[-1]
            answer.nodes = sum(result.nodes or 0 for result in self._results)
            answer.size, answer.presolved = last.size, last.presolved
            answer.cuts_applied = last.cuts_applied
        return answer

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

    @cached_property
    def _completer(self) -> Completer | None:
        """None where integers remain once the binaries are fixed, so that an LP will not do."""
        open_integers = self.mip.integer & (self.mip.lower < self.mip.upper)
        open_integers[self.case.columns] = False
        return (
            None
            if open_integers.any() or self.mip.special
            else Completer(self.mip, self.case.columns)
        )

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
            self.notes += [*map(_alarm, solve.alarms), *[_STRICTER] * bool(solve.care)]
            self._bound_course += [(began + at, b) for at, _, b in result.course if b is not None]
        if result.note and (is_original or result.status is not Status.FAILED):
            self.notes.append(result.note)
        return result

    def _refutation(self, bound: float, prover: str = "") -> str | None:
        return refutation(self.mip, self.objective, bound, prover)


def _alarm(refuted: str) -> str:
    return (
        f"warning: {refuted}, and it passed the check. That proof is wrong and was not used. "
        "Very large or very small coefficients are the usual cause."
    )
