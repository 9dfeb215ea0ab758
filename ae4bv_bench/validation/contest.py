"""Where nothing is proved in time: whether a search beats the solver at equal time, and which."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ae4bv_bench.learning.expectation import Expectation
from ae4bv_bench.learning.model import Model
from ae4bv_bench.methods.registry import make_method
from ae4bv_bench.mip.course import EQUAL_PERCENT, seconds_to_reach
from ae4bv_bench.validation.confidence import LEAST_FOR_AN_INTERVAL, geometric_mean
from ae4bv_bench.validation.estimate import estimate
from ae4bv_bench.validation.outcome import Evaluate, Outcome
from ae4bv_bench.validation.race import SEARCHES, WORTHWHILE_SPEEDUP
from ae4bv_bench.validation.scoring import against

ENTRANTS = (*SEARCHES, "plain")
# A few instances are noisy, so a later entrant must be clearly better than an earlier one.
_CLEARLY = 0.6
# Below the usual number of instances, a search must win each by this many points of primal gap.
_DECISIVE_POINTS = 1.0


@dataclass(frozen=True)
class Contest:
    """By entrant and instance, each against the best answer that any of them found."""

    outcomes: Mapping[str, Mapping[int, Outcome]]
    limit: float

    @classmethod
    def hold(
        cls,
        model: Model,
        evaluate: Evaluate,
        indices: Sequence[int],
        limit: float,
        entrants: Sequence[str] = ENTRANTS,
    ) -> "Contest":
        runs = [evaluate(make_method(name, model), indices, limit) for name in entrants]
        outcomes = {
            name: dict(zip(indices, run, strict=True))
            for name, run in zip(entrants, against_best(runs), strict=True)
        }
        return cls(outcomes, limit)

    @property
    def winner(self) -> str:
        """The solver alone, unless there is evidence of a gain over it."""
        winner, *others = [name for name in self.outcomes if self._gains(name)] or ["plain"]
        for name in others:
            winner = name if self._regret(name) < _CLEARLY * self._regret(winner) else winner
        return winner

    def expectation(self, budget_percent: float) -> Expectation:
        own, plain = self.outcomes[self.winner], self.outcomes["plain"]
        ratios = [_sooner(own[index], plain[index]) for index in own]
        expectation = estimate(self.winner, own, plain, budget_percent, len(self.outcomes))
        return replace(
            expectation,
            sooner=geometric_mean(np.array(ratios)),
            time_limit=self.limit,
            plain_gap_percent=float(np.mean([outcome.gap_percent for outcome in plain.values()])),
        )

    def _gains(self, name: str) -> bool:
        """Judged by what it returns and when, as a user sees nothing of its earlier answers."""
        (gaps, seconds), (plain_gaps, plain_seconds) = (
            np.array([(o.gap_percent, o.seconds) for o in self.outcomes[side].values()]).T
            for side in (name, "plain")
        )
        ahead = plain_gaps - gaps
        if len(ahead) < LEAST_FOR_AN_INTERVAL:
            return len(ahead) > 1 and bool(np.all(ahead > _DECISIVE_POINTS))
        is_sooner = WORTHWHILE_SPEEDUP * seconds <= plain_seconds
        wins = (ahead > EQUAL_PERCENT) | (is_sooner & (ahead >= -EQUAL_PERCENT))
        is_better = gaps.mean() <= _CLEARLY * plain_gaps.mean() + EQUAL_PERCENT
        return bool(2 * wins.sum() > len(wins) and is_better)

    def _regret(self, name: str) -> float:
        return float(np.mean([o.regret(self.limit) for o in self.outcomes[name].values()]))


def against_best(runs: Sequence[Sequence[Outcome]]) -> list[list[Outcome]]:
    """Several methods' solves of the same instances, each against the best answer of any."""
    best = [best_of(each) for each in zip(*runs, strict=True)]
    return [list(map(against, run, best)) for run in runs]


def best_of(outcomes: Sequence[Outcome]) -> float | None:
    values = [v for o in outcomes for v in (o.objective, o.reference) if v is not None]
    return (max if any(o.maximize for o in outcomes) else min)(values, default=None)


def _sooner(own: Outcome, plain: Outcome) -> float:
    if own.objective is None:
        return 1.0
    mine, theirs = (seconds_to_reach(o.course, own.objective, own.maximize) for o in (own, plain))
    return (theirs or plain.seconds) / (mine or own.seconds)
