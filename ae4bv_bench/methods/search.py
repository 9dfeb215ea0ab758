"""One instance being solved: the steps that methods are made of, and the best answer so far."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from time import perf_counter

import numpy as np

from ae4bv_bench.arrays import Flags, Floats
from ae4bv_bench.errors import InputError
from ae4bv_bench.learning.model import Model
from ae4bv_bench.methods.answer import Answer
from ae4bv_bench.methods.case import Case
from ae4bv_bench.mip.check import TOLERANCE, row_excess, violation
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.restriction import Restriction
from ae4bv_bench.solvers.base import BoundPoint, Limits, Solver, SolveResult, Status
from ae4bv_bench.solvers.completion import Completer


class Search:
    """The clock starts here. Only points that satisfy the original problem are ever kept."""

    def __init__(self, mip: Mip, model: Model | None, solver: Solver, limits: Limits) -> None:
        self._began = perf_counter()
        self.mip, self._solver, self._limits = mip, solver, limits
        self._case = Case(mip, model) if model else None
        self.point: Floats | None = None
        self.objective: float | None = None
        self.original: SolveResult | None = None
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
        return max(self._limits.time_limit - self.seconds, 0.0)

    def replay(self, rows: Iterable[int]) -> int | None:
        """Try these past optima. Returns the row of the best, if it is the best answer so far."""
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

    def solve_tightened(self, restriction: Restriction) -> None:
        self.route.append("tightened")
        self._solve(restriction.apply(self.mip, self.case.columns))

    def solve_original(self) -> None:
        """Starts from the best answer so far. The only step that can prove anything."""
        self.route.append("original")
        self.original = self._solve(self.mip)[0]

    def answer(self, method: str) -> Answer:
        values = None
        if self.point is not None:
            values = dict(zip(self.mip.column_names, self.point.tolist(), strict=True))
        answer = Answer(self._status(), method, self._solver.name, self.seconds, self.objective)
        answer.values, answer.route, answer.notes = values, self.route, self.notes
        answer.bound = self.original.bound if self.original else None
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
        if self.original is None:
            timed_out = self._results and self._results[-1].status is Status.TIME_LIMIT
            if timed_out or not self.remaining:
                return Status.TIME_LIMIT
            return Status.NO_ANSWER if self.point is None else Status.FEASIBLE
        claimed = self.original.objective
        if claimed is None:
            stands = self.point is None or self.original.status is Status.TIME_LIMIT
        else:  # The solver's verdict stands only if its point passed our check.
            stands = not self._is_better(claimed, by=self._limits.gap + TOLERANCE)
        if stands:
            return self.original.status
        self.notes.append(
            "The solver's result did not pass the check against the original problem."
        )
        return Status.FAILED if self.point is None else Status.FEASIBLE

    @cached_property
    def _completer(self) -> Completer | None:
        """None where integers remain once the binaries are fixed, so that an LP will not do."""
        open_integers = self.mip.integer & (self.mip.lower < self.mip.upper)
        open_integers[self.case.columns] = False
        return None if open_integers.any() else Completer(self.mip, self.case.columns)

    def _solve(self, problem: Mip) -> tuple[SolveResult, bool]:
        is_original = problem is self.mip
        cutoff = None
        if not is_original and self.objective is not None:
            cutoff = self.objective - self.mip.sign * self._limits.gap * abs(self.objective)
        began, start = self.seconds, self.point if is_original else None
        limits = replace(self._limits, time_limit=self.remaining)
        result = self._solver.solve(problem, limits, start, cutoff)
        self._results.append(result)
        self._solver_seconds += self.seconds - began - result.build_seconds
        for seconds, primal, dual in result.course:
            best = primal if primal is not None and self._is_better(primal) else self.objective
            self._course.append(BoundPoint(began + seconds, best, dual if is_original else None))
        width = len(self.mip.column_names)
        return result, self._offer(
            None if result.point is None else self._whole(result.point[:width])
        )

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
        return True

    def _is_better(self, value: float, by: float = 1e-12) -> bool:
        if self.objective is None:
            return True
        return self.mip.sign * (self.objective - value) > by * (1 + abs(self.objective))
