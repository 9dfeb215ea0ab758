"""One instance being solved: the steps that methods are made of, and the best answer so far."""

from collections.abc import Callable, Iterable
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
from ae4bv_bench.mip.check import TOLERANCE, row_excess, violation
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
from ae4bv_bench.solvers.completion import Completer
from ae4bv_bench.solvers.relaxation import Relaxation, relax
from ae4bv_bench.solvers.sharpening import sharpen

# Called with the seconds so far and the objective, for each better answer.
OnAnswer = Callable[[float, float], None]
# Answers this close to the best, relatively, are learned from beside it.
_NEAR_BEST = 5e-4
_MOST_NEAR_BEST = 4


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
        self.mip, self.model, self.solver, self.limits = mip, model, solver, limits
        self._on_answer = on_answer
        self._case = Case(mip, model) if model else None
        self.point: Floats | None = None
        self.objective: float | None = None
        self.original: SolveResult | None = None
        self.relaxation: Relaxation | None = None
        self.bound: float | None = None
        self.steps: list[Step] = []
        # Whether a solve of the original problem follows the method in any case.
        self.is_proving = False
        self._answers: list[tuple[float, Floats]] = []
        self.route: list[str] = []
        self.notes: list[str] = []
        self._results: list[SolveResult] = []
        self._course: list[BoundPoint] = []
        self._solver_seconds = 0.0

    @property
    def case(self) -> Case:
        if self._case is None:
            raise InputError("this method needs a model; make one with `ae4bv fit`")
        return self._case

    @property
    def seconds(self) -> float:
        return perf_counter() - self._began

    @property
    def remaining(self) -> float:
        return max(self.limits.time_limit - self.seconds, 0.0)

    @property
    def is_settled(self) -> bool:
        """Whether the bound leaves nothing to look for."""
        return is_proved(self.objective, self.bound, self.limits.gap)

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
            return self._solve(self.mip.fixed(self.case.columns, vector))[1]
        began = perf_counter()
        point = self._completer.complete(vector, self.remaining, self.objective)
        self._solver_seconds += perf_counter() - began
        return self._offer(point)

    def complete_integers(self, values: Floats) -> bool:
        """Fix all integers, in the instance's order, and solve for the rest."""
        found = relax(self.mip.fixed(np.flatnonzero(self.mip.integer), values), self.remaining)
        return self._offer(found.point if found else None)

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
            self._raise_bound(found.objective)
            self._course.append(BoundPoint(self.seconds, self.objective, self.bound))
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
            self._offer(part.rest)
            return Status.OPTIMAL
        start = None
        if self.point is not None:
            inside = np.clip(self.point[part.columns], part.mip.lower, part.mip.upper)
            start = inside if np.allclose(part.whole(inside), self.point, atol=1e-6) else None
        params = dict(getattr(self.solver, "part_params", {}))
        if self.mip.is_dense:
            params |= getattr(self.solver, "few_cuts_params", {})
        params |= self.limits.params
        limits = replace(self.limits, time_limit=seconds, params=params)
        limits = replace(limits, gap=max(gap, self.limits.gap / 2))
        return self._solve(part.mip, limits, start, part.whole)[0].status

    def solve_original(self, params: Params | None = None, seconds: float = inf) -> None:
        """Starts from the best answer so far. The user's parameters win over `params`."""
        self.route.append("original")
        merged = {**(params or {}), **self.limits.params}
        limits = replace(self.limits, time_limit=seconds, params=merged)
        self.original = self._solve(self.mip, limits, self.point)[0]
        self._raise_bound(self.original.bound)

    def lesson(self) -> Lesson | None:
        """What a model can learn from the best answer, and from those nearly as good."""
        if self.objective is None:
            return None
        reach, integer = _NEAR_BEST * abs(self.objective), self.mip.integer
        near = [point for value, point in self._answers if abs(value - self.objective) <= reach]
        shares = (near[-1] + np.mean(near, axis=0)) / 2 if len(near) > 1 else None
        if self.relaxation is None:
            return Lesson(near[-1], shares)
        prices = price_ranks(self.relaxation.reduced_costs[integer])
        return Lesson(near[-1], shares, self.relaxation.point[integer], prices)

    def answer(self, method: str) -> Answer:
        values = None
        if self.point is not None:
            values = dict(zip(self.mip.column_names, self.point.tolist(), strict=True))
        answer = Answer(self._status(), method, self.solver.name, self.seconds, self.objective)
        answer.values, answer.route, answer.notes = values, self.route, self.notes
        answer.bound, answer.params = self.bound, dict(self.limits.params)
        answer.steps, answer.lesson = self.steps, self.lesson()
        answer.outside_history = bool(self._case and self._case.outside)
        answer.overhead_seconds = answer.seconds - self._solver_seconds
        answer.course = [*self._course, BoundPoint(answer.seconds, self.objective, answer.bound)]
        if self._results:
            last = self._results[-1]
            answer.nodes = sum(result.nodes or 0 for result in self._results)
            answer.size, answer.presolved = last.size, last.presolved
            answer.cuts_applied = last.cuts_applied
        return answer

    def _status(self) -> Status:
        if is_proved(self.objective, self.bound):
            return Status.OPTIMAL
        if self.original is None:
            timed_out = self._results and self._results[-1].status is Status.TIME_LIMIT
            if (timed_out and not self.steps) or not self.remaining:
                return Status.TIME_LIMIT
            return Status.NO_ANSWER if self.point is None else Status.FEASIBLE
        claimed = self.original.objective
        if claimed is None:
            stands = self.point is None or self.original.status is Status.TIME_LIMIT
        else:  # The solver's verdict stands only if its point passed our check.
            stands = not self._is_better(claimed, by=self.limits.gap + TOLERANCE)
        if self.original.status is Status.NO_ANSWER and self.point is not None:
            return Status.FEASIBLE
        if stands:
            is_claim = self.original.status is Status.OPTIMAL  # Which the bound did not bear out.
            return Status.FEASIBLE if is_claim else self.original.status
        self.notes.append(
            "The solver's result did not pass the check against the original problem."
        )
        return Status.FAILED if self.point is None else Status.FEASIBLE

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
    ) -> tuple[SolveResult, bool]:
        is_original, limits = problem is self.mip, limits or self.limits
        cutoff = None
        if not is_original and start is None and self.objective is not None:
            cutoff = self.objective - self.mip.sign * limits.gap * abs(self.objective)
        began = self.seconds
        limits = replace(limits, time_limit=min(limits.time_limit, self.remaining))
        result = self.solver.solve(problem, limits, start, cutoff)
        self._results.append(result)
        self.notes += [result.note] if result.note else []
        self._solver_seconds += self.seconds - began - result.build_seconds
        point = result.point
        if point is not None:
            point = self._whole(whole(point) if whole else point[: len(self.mip.column_names)])
        is_sound = point is not None and not violation(self.mip, point)
        for seconds, primal, dual in result.course:
            is_gain = is_sound and primal is not None and self._is_better(primal, by=1e-9)
            if is_gain or is_original:
                best = primal if is_gain else self.objective
                self._course.append(
                    BoundPoint(began + seconds, best, dual if is_original else None)
                )
        return result, is_sound and self._offer(point)

    def _raise_bound(self, bound: float | None) -> None:
        if bound is None or (self.bound is not None and self.mip.sign * (bound - self.bound) < 0):
            return
        # A checked answer beyond the bound shows that the solver's numerics failed.
        if self.objective is None or is_proved(self.objective, bound) or self._is_better(bound):
            self.bound = bound

    def _whole(self, point: Floats) -> Floats:
        """Round the integers, and re-solve the rest if a big coefficient magnifies that."""
        rounded = np.where(self.mip.integer, np.round(point), point)
        if np.array_equal(rounded, point) or np.all(row_excess(self.mip, rounded) <= TOLERANCE):
            return rounded
        integers = np.flatnonzero(self.mip.integer)
        repaired = Completer(self.mip, integers).complete(rounded[integers])
        return point if repaired is None else repaired

    def _offer(self, point: Floats | None) -> bool:
        if (
            point is None
            or not self._is_better(self.mip.value(point))
            or violation(self.mip, point)
        ):
            return False
        self.point, self.objective = point, self.mip.value(point)
        self._course.append(BoundPoint(self.seconds, self.objective, None))
        integers = point[self.mip.integer].round()
        self._answers = [*self._answers[-_MOST_NEAR_BEST:], (self.objective, integers)]
        if self._on_answer:
            self._on_answer(self.seconds, self.objective)
        return True

    def _is_better(self, value: float, by: float = 1e-12) -> bool:
        if self.objective is None:
            return True
        return self.mip.sign * (self.objective - value) > by * (1 + abs(self.objective))
