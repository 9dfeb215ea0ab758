"""A solve whose claims have met the check. Where they fail, it is repeated with more care."""

from collections.abc import Callable
from dataclasses import replace
from enum import IntEnum
from functools import cached_property
from math import inf
from time import perf_counter

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.errors import SolverUnavailableError
from ae4bv_bench.mip.big_m import largest_m, with_indicators, with_smaller_ms
from ae4bv_bench.mip.check import violation
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.reduction import Part
from ae4bv_bench.solvers.base import Limits, Recorder, Solver, SolveResult, Status, is_proved
from ae4bv_bench.solvers.branching import branch_on_leaks
from ae4bv_bench.solvers.feed import Feed
from ae4bv_bench.solvers.fixed_lp import solve_fixed
from ae4bv_bench.solvers.ranged_solve import solve_in_range
from ae4bv_bench.solvers.ranges import WIDE, WIDEST, OutOfRangeError, in_range
from ae4bv_bench.solvers.solver_thread import Watch
from ae4bv_bench.solvers.unbounded import has_open_objective, has_ray

# Takes a solver's point, and returns what it is truly worth, or None if it is no answer.
Offer = Callable[[Floats], float | None]
# An incumbent that flatters itself by more would prune the true optimum, so its solve is ended.
_MOST_FLATTERY = 0.01
# With such an M, Gurobi and COPT prove wrong optima at their tightest tolerances.
_BEYOND_TOLERANCES = 1e8
# With smaller coefficients, a failure is not the work of integers that are nearly whole.
_LEAST_LEAKING = 100
_WITHOUT_OPTIMUM = (Status.UNBOUNDED, Status.INFEASIBLE_OR_UNBOUNDED)


class Care(IntEnum):
    USUAL = 0
    # The solver's tightest tolerances, and every big M as small as the bounds allow.
    STRICT = 1
    INDICATORS = 2
    BRANCHING = 3


def refutation(mip: Mip, best: float | None, bound: float | None, prover: str) -> str | None:
    """What to say where a checked answer lies beyond a bound."""
    if best is None or bound is None or mip.sign * (best - bound) > 0 or is_proved(best, bound):
        return None
    return f"{prover} proved a bound of {bound:.10g}, but {best:.10g} is an answer"


class CheckedSolve:
    """One problem. `start` must be a checked answer of it, and `best` the value of one."""

    def __init__(
        self,
        solver: Solver,
        mip: Mip,
        limits: Limits,
        offer: Offer,
        start: Floats | None = None,
        cutoff: float | None = None,
        best: float | None = None,
    ) -> None:
        self._solver, self._mip, self._limits = solver, mip, limits
        self._outer_offer, self._start, self._cutoff = offer, start, cutoff
        self._began = perf_counter()
        self.best = best if start is None else mip.value(start)
        self._has_misled, self._widest, self._has_lost_limits = False, WIDE, False
        # Whether the last result passed the check, and whether its numbers still leave doubt.
        self.is_sound = self.is_doubtful = False
        # Whether the optimum lies too far out for any care to help.
        self.is_hopeless = False
        self._last_offer: tuple[Floats, float | None] | None = None
        self.care = Care.USUAL
        # The proofs that a checked answer has refuted.
        self.alarms: list[str] = []

    def run(self, least: Care = Care.USUAL) -> SolveResult:
        """The result's objective is a checked one, whose point has gone to `offer`."""
        results: list[SolveResult] = []
        for care in filter(self._can_help, map(Care, range(least, len(Care)))):
            self.care, self._has_misled, began = care, False, self._seconds
            try:
                result = self._branch() if care is Care.BRANCHING else self._attempt()
            except SolverUnavailableError:
                if care is not Care.INDICATORS:  # They can make it too large for a licence.
                    raise
                continue
            result.trajectory = [p._replace(seconds=began + p.seconds) for p in result.trajectory]
            results.append(result)
            self.is_sound = self._is_sound(result)
            if self.is_sound or self.is_hopeless or not self._remaining:
                break
        return self._verdict(results, self.is_sound)

    def _can_help(self, care: Care) -> bool:
        has_indicators = self._solver.has_indicators
        if care is Care.STRICT and has_indicators:
            return largest_m(self._smaller) < _BEYOND_TOLERANCES
        if care is Care.BRANCHING:
            return largest_m(self._mip) >= _LEAST_LEAKING
        return has_indicators or care is not Care.INDICATORS

    @cached_property
    def _smaller(self) -> Mip:
        return with_smaller_ms(self._mip)

    @property
    def _seconds(self) -> float:
        return perf_counter() - self._began

    @property
    def _remaining(self) -> float:
        if self._limits.feed and self._limits.feed.must_stop:
            return 0.0
        return max(self._limits.time_limit - self._seconds, 0.0)

    def _limits_now(self) -> Limits:
        strict = self._solver.strict_params if self.care else {}
        return replace(
            self._limits, time_limit=self._remaining, params={**self._limits.params, **strict}
        )

    def _attempt(self) -> SolveResult:
        mip = self._smaller if self.care else self._mip
        mip = with_indicators(mip) if self.care is Care.INDICATORS else mip
        return self._solve(mip, self._limits.feed, self._watch, self._start, self._cutoff)

    def _solve(
        self,
        mip: Mip,
        feed: Feed | None = None,
        watch: Watch | None = None,
        start: Floats | None = None,
        cutoff: float | None = None,
    ) -> SolveResult:
        """Without its wide bounds, and again with them if they turn out to matter."""
        limits = replace(self._limits_now(), feed=feed, watch=watch)
        failure = Recorder(mip, limits).result(Status.FAILED, None, None)
        try:
            given = in_range(mip, self._widest)
        except OutOfRangeError:
            self.is_doubtful = True
            return failure
        result = solve_in_range(self._solver, given, limits, start, cutoff)
        self.is_doubtful |= given.is_doubtful
        self._has_lost_limits = given.limited is not None
        if result.point is not None and given.has_run_away(result.point):
            result = replace(failure, status=Status.INFEASIBLE_OR_UNBOUNDED)
        elif result.point is not None:
            self.is_doubtful |= given.is_far_out(result.point)
        if given.limited and result.status in _WITHOUT_OPTIMUM and self._widest < WIDEST:
            self._widest, self._has_misled = WIDEST, False
            return self._solve(mip, feed, watch, start, cutoff)
        return result

    def _watch(self, point: Floats) -> bool:
        self._has_misled = not is_proved(self._offer(point), self._mip.value(point), _MOST_FLATTERY)
        return not self._has_misled

    def _offer(self, point: Floats) -> float | None:
        if self._last_offer is None or not np.array_equal(point, self._last_offer[0]):
            self._last_offer = (point, self._outer_offer(point))
        value = self._last_offer[1]
        if value is not None and (self.best is None or self._mip.sign * (value - self.best) < 0):
            self.best = value
        return value

    def _is_sound(self, result: SolveResult) -> bool:
        """Also takes from the result what a checked answer refutes."""
        if self._limits.feed and (fed := self._limits.feed.latest()) is not None:
            self._offer(fed)
            self._start = fed
        value = None if result.point is None else self._offer(result.point)
        if result.status in _WITHOUT_OPTIMUM:
            result.status = self._without_optimum()
        elif self.is_doubtful and value is not None and not self._mip.special and self._has_ray():
            result.status = Status.UNBOUNDED
        if result.status is Status.UNBOUNDED:
            result.point = result.objective = result.bound = None
        if alarm := self.refutation(result):
            self.alarms.append(alarm)
            result.status, result.bound, result.trajectory = Status.FAILED, None, []
        is_settled = is_proved(self.best, result.bound, self._limits.gap)
        if is_settled or result.status is Status.UNBOUNDED:
            return True
        if self.care is Care.BRANCHING and result.status is Status.NO_ANSWER:
            return False
        is_true = result.point is None or is_proved(value, result.objective, 1e-6)
        return is_true and not self._has_misled and result.status is not Status.FAILED

    def refutation(self, result: SolveResult) -> str | None:
        best, name = self.best, self._solver.name
        if best is None or self._cutoff is not None:
            return None
        if result.status is Status.INFEASIBLE:
            return f"{name} called the problem infeasible, but {best:.10g} is an answer"
        return refutation(self._mip, best, result.bound, name)

    def _without_optimum(self) -> Status:
        """Solvers say `unbounded` of the relaxation, and often cannot tell it from infeasible."""
        if self.best is None and self._cutoff is not None:
            is_open = has_open_objective(self._mip)
            return Status.INFEASIBLE_OR_UNBOUNDED if is_open else Status.INFEASIBLE
        status = self._feasibility() if self.best is None else Status.FEASIBLE
        if status is not Status.FEASIBLE:
            return status
        if self._has_ray():
            return Status.UNBOUNDED
        self.is_hopeless = self._has_lost_limits
        return Status.FAILED if self._remaining else Status.TIME_LIMIT

    def _has_ray(self) -> bool:
        return has_ray(self._mip, self._solver, self._remaining)

    def _feasibility(self) -> Status:
        if not self._mip.objective.any():  # It cannot be unbounded, so the solver meant this.
            return Status.INFEASIBLE
        flat = replace(self._mip, objective=0 * self._mip.objective, offset=0.0)

        def worth(point: Floats) -> float | None:
            return None if violation(flat, point) and not solve_fixed(flat, point) else 0.0

        limits = replace(self._limits, time_limit=self._remaining, feed=None)
        result = CheckedSolve(self._solver, flat, limits, worth).run(self.care)
        if result.objective is not None:
            return Status.FEASIBLE
        is_infeasible = result.status is Status.INFEASIBLE
        return Status.INFEASIBLE if is_infeasible else Status.INFEASIBLE_OR_UNBOUNDED

    def _branch(self) -> SolveResult:
        mip, recorder = self._mip, Recorder(self._mip, self._limits)

        def solve(part: Part) -> SolveResult | None:
            return self._solve(with_smaller_ms(part.mip)) if self._remaining else None

        def is_beaten(bound: float) -> bool:
            best = self._cutoff if self.best is None else self.best
            return best is not None and (
                bound >= mip.sign * best or is_proved(best, mip.sign * bound, self._limits.gap)
            )

        bound = branch_on_leaks(mip, solve, self._offer, is_beaten)
        if bound == inf:
            return recorder.result(Status.INFEASIBLE, None, None)
        ending = Status.FAILED if self.best is None else Status.NO_ANSWER
        return recorder.result(
            ending if self._remaining else Status.TIME_LIMIT, None, mip.sign * bound
        )

    def _verdict(self, results: list[SolveResult], is_sound: bool) -> SolveResult:
        mip, last = self._mip, results[-1]
        status, best = last.status, self.best
        if status in (Status.INFEASIBLE, *_WITHOUT_OPTIMUM):
            return replace(last, seconds=self._seconds)
        # A solver's tolerances only widen the problem, so each attempt's bound holds for it.
        bounds = [r.bound for r in results if r.bound is not None and not self.refutation(r)]
        bound = max(bounds, key=lambda bound: mip.sign * bound, default=None)
        if is_proved(best, bound):
            status = Status.OPTIMAL
        elif not is_sound and not self._remaining:
            status = Status.TIME_LIMIT
        elif best is not None and status is not Status.TIME_LIMIT:
            status = Status.FEASIBLE
        elif not is_sound:
            status = Status.FAILED
        note = last.note
        if status is Status.FAILED:
            causes = [result.note for result in results if result.note]
            bound, note = None, [*causes, f"No result of {self._solver.name} passed the check."][0]
        return replace(
            last, status=status, objective=best, bound=bound, seconds=self._seconds, note=note,
            nodes=sum(result.nodes or 0 for result in results),
        )  # fmt: skip
