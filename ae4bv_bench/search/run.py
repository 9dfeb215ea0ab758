"""One instance being solved: its clock, incumbent and bounds, and the solves that feed them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from itertools import accumulate
from math import inf
from time import perf_counter

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.mip.check import violation
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.reduction import Part
from ae4bv_bench.mip.trajectory import best_within
from ae4bv_bench.search.incumbent import Incumbent, OnAnswer, Standing
from ae4bv_bench.search.jobs import Solve
from ae4bv_bench.search.members import LocalWorkers, WorkerGroup
from ae4bv_bench.search.settings import USUAL
from ae4bv_bench.search.time_share import Step
from ae4bv_bench.solvers.base import (
    BoundPoint,
    Limits,
    Params,
    Solver,
    SolveResult,
    Status,
    finite,
    is_proved,
    with_abilities,
)
from ae4bv_bench.solvers.checked import Care, refutation
from ae4bv_bench.solvers.confirmed import ConfirmedSolve, Solved
from ae4bv_bench.solvers.fixed_lp import Priced, solve_fixed
from ae4bv_bench.solvers.relaxation import Relaxation, relax

WITHOUT_BOUND = (Status.FAILED, Status.INFEASIBLE, Status.INFEASIBLE_OR_UNBOUNDED)
CONCLUSIVE = (Status.OPTIMAL, Status.INFEASIBLE, Status.INFEASIBLE_OR_UNBOUNDED)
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
        self.mip, self.solver, self.limits = mip, with_abilities(solver), limits
        self._incumbent = Incumbent(mip, lambda: self.seconds, limits.time_limit, on_answer)
        self.workers: WorkerGroup = LocalWorkers(limits.workers)
        self.original: SolveResult | None = None
        self.relaxation: Relaxation | None = None
        # Each bound, and who proved it.
        self._bounds: list[tuple[float, str]] = []
        # In a search: the solver's seconds, the neighbourhoods' steps, and all members' turns.
        self.lent_seconds: float | None = None
        self.steps: list[Step] = []
        self.turns: list[Step] = []
        self.settings = USUAL
        # Whether a solve of the original problem follows the method in any case.
        self.is_proving = False
        self.stops_early: Callable[[], bool] = lambda: False
        self.route: list[str] = []
        self.notes: list[str] = []
        self._results: list[SolveResult] = []
        self._bound_trajectory: list[tuple[float, float]] = []
        # Once a solver has needed more care, the later solves begin with it.
        self._care = Care.USUAL
        self._is_unbounded = False
        self._solver_seconds = 0.0
        self.learning_seconds: float | None = None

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
        return 0.0 if self.stops_early() else max(self.limits.time_limit - self.seconds, 0.0)

    @property
    def closes_at(self) -> float:
        """Some answers come only as a solver stops, so they are awaited a little past the limit."""
        limit, settings = self.limits.time_limit, self.settings
        return limit + min(settings.closing_share * limit, settings.most_closing_seconds)

    @property
    def is_open_ended(self) -> bool:
        """A proof's limit is generous, and says nothing of what its start is worth."""
        return self.limits.time_limit == inf or self.is_proving

    @cached_property
    def step_seconds(self) -> float:
        """What a turn gets at first. A long search wants more turns too, not only longer ones."""
        limit, usual = self.limits.time_limit, self.settings.usual_horizon
        horizon = usual if self.is_open_ended else (usual * limit) ** 0.5
        return float(self.settings.step * min(limit, horizon))

    @property
    def step_seed(self) -> int:
        """Another one for each step of the search."""
        return (self.limits.seed + len(self.steps)) % 2**31

    @property
    def is_settled(self) -> bool:
        """Whether the bound leaves nothing to look for."""
        return self._is_unbounded or is_proved(self.objective, self.bound, self.limits.gap)

    @property
    def is_concluded(self) -> bool:
        return self.is_settled or (self.original is not None and self.original.status in CONCLUSIVE)

    @property
    def has_work(self) -> bool:
        """Whether there is time left, and something to look for."""
        return self.remaining > 0 and not self.is_concluded

    @property
    def standing(self) -> Standing:
        """Without any bound, the way come from the first answer stands in for the MIP gap."""
        if (best := self.objective) is None:
            return Standing(None, 0.0)
        known = (self.bound, self._bound_of_columns, self.gains[0][1])
        return Standing(best, abs(best - next(own for own in known if own is not None)))

    @cached_property
    def _bound_of_columns(self) -> float | None:
        mip, costs = self.mip, self.mip.sign * self.mip.objective
        return finite(mip.value(np.where(costs > 0, mip.lower, np.where(costs, mip.upper, 0))))

    def gain_since(self, standing: Standing) -> float:
        return standing.gain_of(self.objective)

    @property
    def gains(self) -> list[tuple[float, float]]:
        """When each better answer came, and its objective."""
        return self._incumbent.gains

    def waited(self, seconds: float) -> None:
        """For a solver elsewhere, so that the time does not count as our overhead."""
        self._solver_seconds += seconds

    def add_bound(self, bound: float, prover: str) -> None:
        """It takes the place of the prover's earlier ones, but for the first of them."""
        own = [at for at, (_, who) in enumerate(self._bounds) if who == prover]
        if own and self.mip.sign * (bound - self._bounds[own[-1]][0]) <= 0:
            return
        if len(own) > 1:
            del self._bounds[own[-1]]
        self._bounds.append((bound, prover))
        if not self._bound_trajectory or self.seconds > 1.1 * self._bound_trajectory[-1][0]:
            self._bound_trajectory.append((self.seconds, bound))

    def end_original(
        self, result: SolveResult, alarms: Sequence[str] = (), care: Care = Care.USUAL
    ) -> None:
        """Take the checked result of a solve of the original problem."""
        self.original = result
        self.notes += [*map(alarm, alarms), *[_STRICTER] * bool(care)]
        if alarms or result.status in WITHOUT_BOUND:  # What it claimed on the way falls too.
            self._bounds = [claim for claim in self._bounds if claim[1] != self.solver.name]
        if result.bound is not None:
            self._bounds.append((result.bound, self.solver.name))
        self._record(result, care)
        self.notes += filter(None, [result.note])

    def offer(self, point: Floats | None) -> bool:
        """Check a point of the whole problem. Returns whether it is now the best answer."""
        before = self.objective
        if point is not None:
            self._incumbent.offer(point)
        return self.objective != before

    def settle_on(self, point: Floats) -> None:
        """Deliver this checked point in place of the best one."""
        self._incumbent.settle_on(point)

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

    def relax(
        self, part: Part | None = None, seconds: float = inf, roughly: bool = False
    ) -> Relaxation | None:
        """The LP relaxation, which gives a bound; or that of a part, which does not."""
        began = perf_counter()
        found = relax(part.mip if part else self.mip, min(seconds, self.remaining), roughly)
        self._solver_seconds += perf_counter() - began
        if found and not part:
            self.relaxation = found
        if found and not part and found.is_bound:
            self._bounds.append((found.objective, "the LP relaxation"))
            self._bound_trajectory.append((self.seconds, found.objective))
        return found

    def part_job(self, part: Part, seconds: float, gap: float = 0.0, style: str = "") -> Solve:
        """`style` is one of the solver's `part_styles`, or empty for the usual one."""
        start, solver = None, self.solver
        if self.point is not None:
            inside = part.inside(self.point)
            is_inside = np.allclose(part.whole(inside), self.point, 1e-9, 1e-6)
            start = inside if is_inside and not violation(part.mip, inside) else None
        params = dict(solver.part_styles[style] if style else solver.part_params)
        if self.mip.is_dense:
            params |= solver.few_cuts_params
        limits = replace(
            self.limits,
            time_limit=min(seconds, self.remaining),
            gap=max(gap, self.limits.gap / 2),
            threads=self.limits.threads if self.workers.size == 1 else 1,
            params=params | dict(self.limits.params),
            log=None,
        )
        cutoff = self._cutoff(limits) if start is None else None
        has_more_rows = len(part.mip.row_lower) > len(self.mip.row_lower)
        return Solve(part.mip, limits, start, cutoff, self._care, has_more_rows, is_part=True)

    def end_part(self, solved: Solved | None) -> Status:
        """Take the result of a `part_job`, or None where its worker crashed or hung."""
        if solved is None:
            return Status.TIME_LIMIT
        result = solved.result
        self._record(result, solved.care)
        if result.note and result.status is not Status.FAILED:
            self.notes.append(result.note)
        return result.status

    def solve_original(self, params: Params | None = None, seconds: float = inf) -> None:
        """Starts from the best answer so far. The user's parameters win over `params`."""
        self.route.append("original")
        merged = {**(params or {}), **self.limits.params}
        limits = replace(self.limits, time_limit=seconds, params=merged)
        self._solve(self.mip, limits, self.point)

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

    @property
    def status(self) -> Status:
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

    def _trajectory(self) -> list[BoundPoint]:
        """The checked answers and the best bounds that still stand, in the order of time."""
        gains = [BoundPoint(seconds, value, None) for seconds, value in self._incumbent.gains]
        standing = sorted(own for own in self._bound_trajectory if not self._refutation(own[1]))
        best = accumulate((bound for _, bound in standing), min if self.mip.maximize else max)
        bounds = [
            BoundPoint(seconds, best_within(gains, seconds), bound)
            for (seconds, _), bound in zip(standing, best, strict=True)
        ]
        return sorted(gains + bounds, key=lambda point: point.seconds)

    def _solve(
        self, problem: Mip, limits: Limits | None = None, start: Floats | None = None
    ) -> SolveResult:
        """The original problem, or one that has its columns first."""
        is_original, limits = problem is self.mip, limits or self.limits
        began, width = self.seconds, len(self.mip.column_names)
        limits = replace(limits, time_limit=min(limits.time_limit, self.remaining))
        solved = ConfirmedSolve(
            self.solver, problem, limits, lambda point: self._incumbent.offer(point[:width]),
            start, None if is_original else self._cutoff(limits), not is_original,
        ).run(self._care)  # fmt: skip
        result = solved.result
        self.waited(self.seconds - began - result.build_seconds)
        if is_original:
            self._bound_trajectory += [
                (began + at, b) for at, _, b in result.trajectory if b is not None
            ]
            self.end_original(*solved)
        else:
            self.end_part(solved)
        return result

    def _cutoff(self, limits: Limits) -> float | None:
        best = self.objective
        return None if best is None else best - self.mip.sign * limits.gap * abs(best)

    def _record(self, result: SolveResult, care: Care) -> None:
        self._care = max(self._care, min(care, Care.STRICT))
        self._results.append(result)
        if result.status is Status.UNBOUNDED:  # Where a part of the problem is, the whole is.
            self._is_unbounded, self._bounds, self._bound_trajectory = True, [], []

    def _refutation(self, bound: float, prover: str = "") -> str | None:
        return refutation(self.mip, self.objective, bound, prover)


def alarm(refuted: str) -> str:
    return (
        f"warning: {refuted}, and it passed the check. That proof is wrong and was not used. "
        "Very large or very small coefficients are the usual cause."
    )
