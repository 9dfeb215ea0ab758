"""A checked solve whose verdict a second, different solve has confirmed.

An answer can be checked, but a claim that there is none, or none better, cannot.
"""

from collections.abc import Iterator
from dataclasses import replace
from time import perf_counter
from typing import NamedTuple

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench._plumbing.meanwhile import is_wait_over
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.tolerances import ROUNDING, TOLERANCE
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Limits, Params, Solver, SolveResult, Status, is_proved
from ae4bv_bench.solvers.checked import Care, CheckedSolve, Offer
from ae4bv_bench.solvers.ranges import extreme_number, refusal

# In another way a true verdict can take for ever, so a second opinion gets this many times the
# first one's seconds, and these more. After that, the next takes its turn.
_PATIENCE, _LEAST_SECONDS = 2.0, 1.0
_TAKEN_OVER = "{} came to no sound verdict, so {} took over."
_WITHOUT_ANSWER = (Status.INFEASIBLE, Status.INFEASIBLE_OR_UNBOUNDED)
_VERDICTS = (Status.OPTIMAL, Status.UNBOUNDED, *_WITHOUT_ANSWER)


class Solved(NamedTuple):
    result: SolveResult
    # The proofs that a checked answer has refuted.
    alarms: list[str]
    care: Care


class _Opinion(NamedTuple):
    solver: Solver
    mip: Mip
    params: Params
    # Whether it may take all the time that is left to confirm a claim.
    is_patient: bool = False


class ConfirmedSolve:
    """Of a part of a problem, only `unbounded` says anything about the whole, and is confirmed."""

    def __init__(
        self,
        solver: Solver,
        mip: Mip,
        limits: Limits,
        offer: Offer,
        start: Floats | None = None,
        cutoff: float | None = None,
        is_part: bool = False,
    ) -> None:
        self._solver, self._mip, self._limits, self._offer = solver, mip, limits, offer
        self._start, self._cutoff, self._is_part = start, cutoff, is_part
        self._began = perf_counter()
        self._solves: list[CheckedSolve] = []
        self._claims: list[SolveResult] = []

    def run(self, care: Care = Care.USUAL) -> Solved:
        """Raises `OutOfRangeError` where extreme numbers keep a whole problem from any verdict."""
        claimant = self._solver
        for opinion in self._opinions():
            is_disputing = bool(self._standing)
            claimant = claimant if is_disputing else opinion.solver
            result = self._solve(opinion, care)
            is_open = result.status is Status.TIME_LIMIT and is_disputing
            if not is_open and (not self._needs_confirming(result) or self._is_confirmed(result)):
                if claimant is not self._solver:
                    result.note = _TAKEN_OVER.format(self._solver.name, claimant.name)
                return self._solved(result)
            if self._solves[-1].is_hopeless:
                break
            if not self._remaining:
                return self._unconfirmed(result, Status.TIME_LIMIT)
            self._claims += [result] if self._solves[-1].is_sound and not is_open else []
        if not self._is_part and (number := extreme_number(self._mip)):
            raise refusal(self._mip, number)
        return self._unconfirmed(result, Status.FAILED if self._best is None else Status.FEASIBLE)

    def _opinions(self) -> Iterator[_Opinion]:
        first = _Opinion(solver := self._solver, self._mip, self._limits.params)
        yield first
        # A side that was rounded can leave answers which pass the check and which no solver finds.
        is_infeasible = any(claim.status is Status.INFEASIBLE for claim in self._claims)
        other = first._replace(mip=_widened(self._mip)) if is_infeasible else first
        if solver.second_solver:
            yield (other := _Opinion(get_solver(solver.second_solver), other.mip, {}))
        yield other._replace(params={**other.params, **other.solver.no_presolve_params})
        yield first._replace(params={**first.params, **solver.strict_params}, is_patient=True)

    @property
    def _seconds(self) -> float:
        return perf_counter() - self._began

    @property
    def _remaining(self) -> float:
        if (self._limits.feed and self._limits.feed.must_stop) or is_wait_over():
            return 0.0
        return max(self._limits.time_limit - self._seconds, 0.0)

    @property
    def _standing(self) -> list[SolveResult]:
        return [claim for claim in self._claims if not self._refutation(claim)]

    @property
    def _best(self) -> float | None:
        return self._solves[-1].best if self._solves else None

    def _solve(self, opinion: _Opinion, care: Care) -> SolveResult:
        began, seed = self._seconds, (self._limits.seed + len(self._solves)) % 2**31
        claims = () if opinion.is_patient else self._standing
        seconds = min([self._remaining, *(_PATIENCE * c.seconds + _LEAST_SECONDS for c in claims)])
        limits = replace(self._limits, time_limit=seconds, params=opinion.params, seed=seed)
        # A later solve gets no start, with which a solver could repeat the claim and do no more.
        start = None if self._solves else self._start
        solve = CheckedSolve(*opinion[:2], limits, self._offer, start, self._cutoff, self._best)
        self._solves.append(solve)
        result = solve.run(care)
        result.trajectory = [
            point._replace(seconds=began + point.seconds) for point in result.trajectory
        ]
        return result

    def _needs_confirming(self, result: SolveResult) -> bool:
        if result.status is Status.UNBOUNDED:
            return True
        if self._is_part or result.status is Status.TIME_LIMIT:
            return False
        if result.status in _WITHOUT_ANSWER or not self._solves[-1].is_sound:
            return True
        is_doubtful = any(solve.is_doubtful for solve in self._solves)
        if self._is_proof(result):
            return is_doubtful or any(claim.status is Status.UNBOUNDED for claim in self._standing)
        # A parameter of the user's may stop a solver short of a proof, and so may extreme numbers.
        return not self._limits.params and (is_doubtful or bool(extreme_number(self._mip)))

    def _is_proof(self, result: SolveResult) -> bool:
        return is_proved(result.objective, result.bound, self._limits.gap)

    def _is_confirmed(self, result: SolveResult) -> bool:
        is_verdict = result.status in _VERDICTS or self._is_proof(result)
        is_repeated = any(claim.status is result.status for claim in self._standing)
        # Numbers that have led one solve astray can hide an answer from all the others.
        has_misled = any(solve.is_doubtful and not solve.is_sound for solve in self._solves)
        is_shaky = has_misled and result.status in _WITHOUT_ANSWER
        return self._solves[-1].is_sound and is_verdict and is_repeated and not is_shaky

    def _refutation(self, claim: SolveResult) -> str | None:
        return self._solves[-1].refutation(claim)

    def _solved(self, result: SolveResult) -> Solved:
        refuted = filter(None, map(self._refutation, self._claims))
        alarms = [*(alarm for solve in self._solves for alarm in solve.alarms), *refuted]
        return Solved(replace(result, seconds=self._seconds), alarms, self._solves[-1].care)

    def _unconfirmed(self, result: SolveResult, status: Status) -> Solved:
        """The answer stands, but no verdict does, and no bound that would amount to one."""
        said = [c.status for c in (*self._standing, result) if c.status in _VERDICTS]
        note = (
            f"A solve ended as {said[0]}, but no second one confirmed that."
            if said
            else result.note
        )
        bound = None if said or self._is_proof(result) else result.bound
        return self._solved(
            replace(
                result, status=status, objective=self._best, bound=bound, note=note, trajectory=[]
            )
        )


def _widened(mip: Mip) -> Mip:
    lower, upper = (
        side + sign * (TOLERANCE / 10 * mip.row_scales + ROUNDING * np.abs(side))
        for sign, side in ((-1, mip.row_lower), (1, mip.row_upper))
    )
    return replace(mip, row_lower=lower, row_upper=upper)
