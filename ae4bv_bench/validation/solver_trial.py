"""One trial of a solver's own parameters: the time to a proof, against the defaults' time."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import log
from statistics import geometric_mean
from typing import Any, NamedTuple

import numpy as np

from ae4bv_bench.families.instances import Instance
from ae4bv_bench.learning.model import Model
from ae4bv_bench.methods.proof import Proof
from ae4bv_bench.mip.course import proof_gaps
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Limits, Params
from ae4bv_bench.validation.outcome import Outcome
from ae4bv_bench.validation.scoring import LocalEvaluator

# A solve that takes this many times as long as with the defaults has lost, and is stopped.
_LOST = 1.2
# What a winner must gain on fresh instances with another seed, or the defaults stay.
_CONFIRMED = 1.1


def parameter_space(solver: str) -> dict[str, list[Any]]:
    return dict(get_solver(solver).tuning_space)


def changed_params(solver: str, config: Params) -> dict[str, Any]:
    space = parameter_space(solver)
    return {name: value for name, value in config.items() if value != space[name][0]}


def charged_seconds(outcome: Outcome, usual: Outcome) -> float:
    """A time-out counts twice, as is usual in algorithm configuration.

    Where the defaults timed out as well, what counts is the time to the proof gap that they left.
    """
    if not outcome.timed_out:
        return outcome.seconds
    left = [gap for _, gap in proof_gaps(usual.course)]
    if not usual.timed_out or not left:
        return 2 * outcome.seconds
    reached = (seconds for seconds, gap in proof_gaps(outcome.course) if gap <= min(left))
    return 2 * next(reached, _LOST * outcome.seconds)


def gain(outcomes: Sequence[Outcome], usual: Sequence[Outcome]) -> float:
    """A geometric mean, so that one hard instance does not decide alone."""
    pairs = zip(outcomes, usual, strict=True)
    return geometric_mean(charged_seconds(u, u) / charged_seconds(o, u) for o, u in pairs)


def backed_by_proofs(route: Proof, outcomes: Mapping[int, Outcome]) -> Proof:
    """Parameters that narrow the gap early can be slow to close it, so they must finish proofs."""
    finished = sum(not outcome.timed_out for outcome in outcomes.values())
    return route if 2 * finished >= len(outcomes) else replace(route, params={})


class Confirmed(NamedTuple):
    gain: float
    route: Proof
    outcomes: Mapping[int, Outcome]


def confirm(route: Proof, own: Mapping[int, Outcome], plain: Mapping[int, Outcome]) -> Confirmed:
    """What stays of a route after its solves of fresh instances: at the least, the defaults."""
    gained, backed = (
        gain([own[i] for i in plain], list(plain.values())),
        backed_by_proofs(route, own),
    )
    # Any proof that did end was timed with the parameters, so it cannot speak for the bare start.
    is_told = backed == route or all(o.timed_out for o in (*own.values(), *plain.values()))
    if gained >= _CONFIRMED and is_told and (backed.start or backed.params):
        return Confirmed(gained, backed, own)
    return Confirmed(1.0, Proof(), plain)


@dataclass(frozen=True, eq=False)
class SolverTrial:
    """`usual` has each instance's solve with the default parameters."""

    model: Model
    start: str
    instances: list[Instance]
    usual: Sequence[Outcome]
    solver: str
    limits: Limits
    rungs: list[int]

    def __call__(self, config: dict[str, Any]) -> Iterator[dict[str, Any]]:
        evaluate = LocalEvaluator(self.instances, self.model, self.solver, self.limits)
        method = Proof(self.start, self.solver, changed_params(self.solver, config))
        outcomes: list[Outcome] = []
        for rung in self.rungs:
            for index in range(len(outcomes), rung):
                limit = min(_LOST * self.usual[index].seconds + 0.05, self.limits.time_limit)
                outcomes += evaluate(method, [index], limit)
            yield {
                "score": -log(gain(outcomes, self.usual[:rung])),
                "instances": rung,
                "mean_seconds": float(np.mean([outcome.seconds for outcome in outcomes])),
                "mean_gap_percent": float(np.mean([outcome.gap_percent for outcome in outcomes])),
                "cut_off": sum(outcome.timed_out for outcome in outcomes),
                "spent_seconds": sum(outcome.seconds for outcome in outcomes),
            }
