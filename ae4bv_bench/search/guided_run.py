"""What a method acts on: a run, the steps that need a model, and the answer that it ends with."""

from collections.abc import Iterable
from functools import cached_property
from time import perf_counter

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Indices
from ae4bv_bench.errors import InputError
from ae4bv_bench.history.day import Observation, price_ranks
from ae4bv_bench.history.model import Model
from ae4bv_bench.history.spread import short_path
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.restriction import Restriction
from ae4bv_bench.predictors.sample import Sample
from ae4bv_bench.search.answer import Answer, Experience, StopReason
from ae4bv_bench.search.case import Case
from ae4bv_bench.search.incumbent import OnAnswer
from ae4bv_bench.search.run import WITHOUT_BOUND, Run, alarm
from ae4bv_bench.solvers.base import (
    BoundPoint,
    Limits,
    Solver,
)
from ae4bv_bench.solvers.completion import Completer


class Search(Run):
    """One instance being solved. It keeps the clock and the best checked answer."""

    def __init__(
        self,
        mip: Mip,
        model: Model | None,
        solver: Solver,
        limits: Limits,
        on_answer: OnAnswer | None = None,
    ) -> None:
        began, self._column_names = perf_counter(), mip.column_names
        super().__init__(model.history.aligned(mip) if model else mip, solver, limits, on_answer)
        self._began, self.model = began, model
        self._case = Case(self.mip, model) if model and not model.history.is_nameless else None

    @property
    def has_past(self) -> bool:
        """Whether the model has answers for this instance's variables."""
        return self._case is not None

    @property
    def case(self) -> Case:
        if self.model and self._case is None:
            raise InputError(
                "this method reuses past answers, but the model's instances share no variable "
                "names; choose auto, ae4bv-graph or rens"
            )
        if self._case is None:
            raise InputError("this method needs a model; make one with `ae4bv fit`")
        return self._case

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

    def solve_tightened(self, restriction: Restriction, columns: Indices | None = None) -> None:
        """The restriction is on these columns; by default on the binaries that the model knows."""
        self.route.append("tightened")
        self._solve(restriction.apply(self.mip, self.case.columns if columns is None else columns))

    def lesson(self) -> Observation | None:
        """What a model can learn from the best answer, and from those nearly as good."""
        if self.objective is None:
            return None
        near, integer = self._incumbent.near_best(), self.mip.integer
        shares = (near[-1] + np.mean(near, axis=0)) / 2 if len(near) > 1 else None
        if self.relaxation is None:
            return Observation(near[-1], shares)
        prices = price_ranks(self.relaxation.reduced_costs[integer])
        return Observation(near[-1], shares, self.relaxation.point[integer], prices)

    def keep_trail(self) -> None:
        """Keep the incumbents from now on, for `sample`."""
        self._incumbent.trail = []

    def sample(self) -> Sample | None:
        if not (self._incumbent.trail and (observation := self.lesson())):
            return None
        answer = observation.values.round() if observation.shares is None else observation.shares
        return Sample(self.mip, self.relaxation, np.array(self._incumbent.trail), answer)

    def answer(self, method: str) -> Answer:
        if self._is_unbounded:
            self._incumbent.clear()
        values = None
        if self.point is not None:
            values = dict(zip(self._column_names, self.point.tolist(), strict=True))
        answer = Answer(self.status, method, self.solver.name, self.seconds, self.objective)
        refuted = filter(None, (self._refutation(*claim) for claim in self._bounds))
        answer.values, answer.route = values, self.route
        answer.notes = list(dict.fromkeys([*self.notes, *map(alarm, refuted)]))
        answer.bound = None if answer.status in WITHOUT_BOUND else self.bound
        answer.params, answer.learning_seconds = dict(self.limits.params), self.learning_seconds
        answer.steps, answer.solver_seconds = self.steps, self.lent_seconds
        answer.experience = Experience(self.lesson(), self.turns, self.settings)
        ended = StopReason.METHOD if self.remaining else StopReason.TIME_LIMIT
        answer.stop_reason = StopReason.PROOF if self.is_concluded else ended
        answer.threads = self.limits.threads
        answer.outside_history = bool(self._case and self._case.outside)
        answer.overhead_seconds = answer.seconds - self._solver_seconds
        answer.course = [
            *self._trajectory(),
            BoundPoint(answer.seconds, self.objective, answer.bound),
        ]
        if self._results:
            last = self._results[-1]
            answer.nodes = sum(result.nodes or 0 for result in self._results)
            answer.size, answer.presolved = last.size, last.presolved
            answer.cuts_applied = last.cuts_applied
        return answer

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
