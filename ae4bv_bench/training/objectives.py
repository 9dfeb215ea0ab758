"""What a race is won by: time within a loss, gap at equal time, or time to a proof."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from ae4bv_bench.history.expectation import Expectation
from ae4bv_bench.methods.proof import Proof
from ae4bv_bench.mip.trajectory import EQUAL_PERCENT, proof_gaps, seconds_to_reach
from ae4bv_bench.training.confidence import LEAST_FOR_AN_INTERVAL, geometric_mean
from ae4bv_bench.training.estimate import estimate
from ae4bv_bench.training.outcome import Outcome
from ae4bv_bench.training.race import Candidate, Objective

# A smaller gain is not worth any loss, and is within the noise of a few timings.
WORTHWHILE_SPEEDUP = 1.2
# Below the usual number of instances, a search must win each by this many points of primal gap.
_DECISIVE_POINTS = 1.0
# A few instances are noisy, so a gap must be at most this share of its rival's.
_CLEARLY = 0.6
# A solve that takes this many times as long as with the defaults has lost, and is stopped.
LOST = 1.2
# What a route to a proof must gain on fresh instances with another seed, or the defaults stay.
_CONFIRMED = 1.1


@dataclass(frozen=True)
class TimeWithinLoss(Objective):
    budget_percent: float
    # What a candidate may be taken to lose.
    loss: Callable[[Candidate], float]

    def beats(self, candidate: Candidate, baseline: Candidate) -> bool:
        is_safe = self.loss(candidate) <= self.budget_percent
        return is_safe and speedup(candidate, baseline) >= WORTHWHILE_SPEEDUP

    def cost(self, candidate: Candidate, baseline: Candidate) -> float:
        return candidate.seconds


@dataclass(frozen=True)
class GapAtEqualTime(Objective):
    """For instances that are not proved in time."""

    limit: float
    margin: float = _CLEARLY
    # The weight of the answers before the last.
    early: float = 1.0

    def beats(self, candidate: Candidate, baseline: Candidate) -> bool:
        """Judged by what it returns and when, as a user sees nothing of its earlier answers."""
        (gaps, seconds), (plain_gaps, plain_seconds) = (
            np.array([(o.gap_percent, o.seconds) for o in side.outcomes.values()]).T
            for side in (candidate, baseline)
        )
        ahead = plain_gaps - gaps
        if len(ahead) < LEAST_FOR_AN_INTERVAL:
            return len(ahead) > 1 and bool(np.all(ahead > _DECISIVE_POINTS))
        is_sooner = WORTHWHILE_SPEEDUP * seconds <= plain_seconds
        wins = (ahead > EQUAL_PERCENT) | (is_sooner & (ahead >= -EQUAL_PERCENT))
        is_better = gaps.mean() <= _CLEARLY * plain_gaps.mean() + EQUAL_PERCENT
        return bool(2 * wins.sum() > len(wins) and is_better)

    def cost(self, candidate: Candidate, baseline: Candidate) -> float:
        return fmean(own.regret(self.limit, self.early) for own in candidate.outcomes.values())

    def expectation(
        self, winner: Candidate, baseline: Candidate, budget_percent: float, candidates: int
    ) -> Expectation:
        own, plain = winner.outcomes, baseline.outcomes
        return replace(
            estimate(winner.name, own, plain, budget_percent, candidates),
            sooner=geometric_mean(np.array([_sooner(own[index], plain[index]) for index in own])),
            time_limit=self.limit,
            plain_gap_percent=fmean(baseline.gaps),
        )


class TimeToProof(Objective):
    def beats(self, candidate: Candidate, baseline: Candidate) -> bool:
        route, outcomes = (
            proved_route(candidate),
            (*candidate.outcomes.values(), *baseline.outcomes.values()),
        )
        # A proof that did end was timed with the parameters, so it says nothing of the bare start.
        is_told = route == candidate.method or all(outcome.timed_out for outcome in outcomes)
        is_sooner = self.cost(candidate, baseline) <= 1 / _CONFIRMED
        return is_sooner and is_told and bool(route.start or route.params)

    def cost(self, candidate: Candidate, baseline: Candidate) -> float:
        plain = baseline.outcomes
        return 1 / gain([candidate.outcomes[index] for index in plain], list(plain.values()))


def speedup(candidate: Candidate, baseline: Candidate) -> float:
    both = candidate.outcomes.keys() & baseline.outcomes.keys()
    if not both:
        return baseline.seconds / candidate.seconds
    before, after = (sum(c.outcomes[i].seconds for i in both) for c in (baseline, candidate))
    return before / after


def proved_route(candidate: Candidate) -> Proof:
    """Parameters that narrow the gap early can be slow to close it, so they must finish proofs."""
    route = candidate.method if isinstance(candidate.method, Proof) else Proof()
    finished = sum(not outcome.timed_out for outcome in candidate.outcomes.values())
    return route if 2 * finished >= len(candidate.outcomes) else replace(route, params={})


def charged_seconds(outcome: Outcome, usual: Outcome) -> float:
    """A time-out counts twice, as is usual in algorithm configuration.

    Where the defaults timed out as well, what counts is the time to the proof gap that they left.
    """
    if not outcome.timed_out:
        return outcome.seconds
    left = [gap for _, gap in proof_gaps(usual.trajectory)]
    if not usual.timed_out or not left:
        return 2 * outcome.seconds
    reached = (seconds for seconds, gap in proof_gaps(outcome.trajectory) if gap <= min(left))
    return 2 * next(reached, LOST * outcome.seconds)


def gain(outcomes: Sequence[Outcome], usual: Sequence[Outcome]) -> float:
    """A geometric mean, so that one hard instance does not decide alone."""
    pairs = zip(outcomes, usual, strict=True)
    return geometric_mean(
        np.array([charged_seconds(u, u) / charged_seconds(o, u) for o, u in pairs])
    )


def _sooner(own: Outcome, plain: Outcome) -> float:
    if own.objective is None:
        return 1.0
    mine, theirs = (
        seconds_to_reach(o.trajectory, own.objective, own.maximize) for o in (own, plain)
    )
    return (theirs or plain.seconds) / (mine or own.seconds)
