"""Where nothing is proved in time: which search gets a good answer soonest."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ae4bv_bench.learning.model import Expectation, Model
from ae4bv_bench.methods.registry import make_method
from ae4bv_bench.mip.course import seconds_to_reach
from ae4bv_bench.validation.confidence import geometric_mean
from ae4bv_bench.validation.estimate import estimate
from ae4bv_bench.validation.outcome import Evaluate, Outcome
from ae4bv_bench.validation.race import SEARCHES
from ae4bv_bench.validation.scoring import against

ENTRANTS = (*SEARCHES, "plain")
# A few instances are noisy, so a later entrant must be clearly better than an earlier one.
_CLEARLY = 0.6


@dataclass(frozen=True)
class Contest:
    """By entrant and instance, each against the best answer that any of them found."""

    outcomes: Mapping[str, Mapping[int, Outcome]]
    limit: float

    @classmethod
    def hold(
        cls, model: Model, evaluate: Evaluate, indices: Sequence[int], limit: float
    ) -> "Contest":
        runs = {name: evaluate(make_method(name, model), indices, limit) for name in ENTRANTS}
        best = [best_of(each) for each in zip(*runs.values(), strict=True)]
        outcomes = {
            name: dict(zip(indices, map(against, run, best), strict=True))
            for name, run in runs.items()
        }
        return cls(outcomes, limit)

    @property
    def winner(self) -> str:
        winner = ENTRANTS[0]
        for name in ENTRANTS[1:]:
            winner = name if self._regret(name) < _CLEARLY * self._regret(winner) else winner
        return winner

    def expectation(self, budget_percent: float) -> Expectation:
        own, plain = self.outcomes[self.winner], self.outcomes["plain"]
        ratios = [_sooner(own[index], plain[index]) for index in own]
        expectation = estimate(self.winner, own, plain, budget_percent, len(ENTRANTS))
        return replace(expectation, sooner=geometric_mean(np.array(ratios)), time_limit=self.limit)

    def _regret(self, name: str) -> float:
        return float(np.mean([o.regret(self.limit) for o in self.outcomes[name].values()]))


def best_of(outcomes: Sequence[Outcome]) -> float | None:
    values = [v for o in outcomes for v in (o.objective, o.reference) if v is not None]
    return (max if any(o.maximize for o in outcomes) else min)(values, default=None)


def _sooner(own: Outcome, plain: Outcome) -> float:
    if own.objective is None:
        return 1.0
    mine, theirs = (seconds_to_reach(o.course, own.objective, own.maximize) for o in (own, plain))
    return (theirs or plain.seconds) / (mine or own.seconds)
