"""Choose each method's options, and the method behind `auto`, by measured time and gap."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from time import monotonic
from typing import NamedTuple

import numpy as np
from scipy.stats import beta

from ae4bv_bench.learning.model import Expectation, Model, Options
from ae4bv_bench.methods.base import Method
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.methods.registry import make_method, method_class

# Cheapest first: what one leaves of the time goes to the later ones.
CONTENDERS = ("replay", "tree", "knn-fix", "ae4bv-local", "ae4bv", "trust-region", "fix-constant")
# A smaller gain is not worth any loss, and is within the noise of a few timings.
WORTHWHILE_SPEEDUP = 1.2
NO_ANSWER_GAP = 100.0
_PROBES = 2
_LEAST_EVIDENCE = 10
_PLAIN_SHARE_OF_TIME = 0.25


class Outcome(NamedTuple):
    seconds: float
    gap_percent: float
    timed_out: bool


# Runs a method on validation instances, given by index, under a time limit each.
Evaluate = Callable[[Method, Sequence[int], float], list[Outcome]]


@dataclass(eq=False)
class Candidate:
    name: str
    options: Options
    outcomes: dict[int, Outcome] = field(default_factory=dict)
    probe_seconds: float = inf

    @property
    def seconds(self) -> float:
        times = [outcome.seconds for outcome in self.outcomes.values()]
        return float(np.mean(times)) if len(times) >= _PROBES else self.probe_seconds

    @property
    def gaps(self) -> list[float]:
        return [outcome.gap_percent for outcome in self.outcomes.values()]


def cautious_gap(gaps: Sequence[float], count: int = 0) -> float:
    """The mean plus two standard errors, with zeros for instances not yet run, up to `count`.

    Losses are rare and large, so a candidate chosen by its bare mean would often have been lucky.
    """
    padded = np.pad(np.array(gaps, float), (0, max(count - len(gaps), 0)))
    return float(padded.mean() + 2 * padded.std() / np.sqrt(len(padded))) if len(padded) else inf


def share_lower_bound(successes: int, trials: int, candidates: int = 1) -> float:
    """Clopper-Pearson at 95%, made stricter for having picked the best of several candidates."""
    return (
        float(beta.ppf(0.05 / candidates, successes, trials - successes + 1)) if successes else 0.0
    )


@dataclass
class Selection:
    """A race on `count` validation instances, which ends early when `seconds` have passed."""

    model: Model
    evaluate: Evaluate
    count: int
    gap_budget_percent: float
    time_limit: float
    plain_instances: int
    seconds: float = inf
    candidates: list[Candidate] = field(default_factory=list)
    _losses: Counter[int] = field(default_factory=Counter)
    _cut_short: bool = False

    def tuned_model(self, names: Iterable[str], settled: dict[str, Options]) -> Model:
        """Methods in `settled` keep those options, and only compete for `auto`."""
        deadline = monotonic() + self.seconds
        plain = self._time_plain(monotonic() + _PLAIN_SHARE_OF_TIME * self.seconds)
        usable = [
            n for n in names if self.model.history.space or not method_class(n).needs_parameters
        ]
        leaders = []
        for done, name in enumerate(usable):
            grid = [settled[name]] if name in settled else method_class(name).candidates(self.model)
            self._cut_short |= monotonic() >= deadline
            if grid and monotonic() < deadline:
                share = (deadline - monotonic()) / min(len(usable) - done, 3)
                leaders.append(self._race([Candidate(name, o) for o in grid], monotonic() + share))
        winner = self._winner(leaders, plain)
        options = settled | {leader.name: leader.options for leader in leaders}
        spent = sum(o.seconds for c in [plain, *self.candidates] for o in c.outcomes.values())
        return replace(
            self.model,
            options=options | {"auto": {"inside": winner.name}},
            expectation=self._expectation(winner, plain),
            learning_seconds=self.model.learning_seconds + spent,
        )

    def _time_plain(self, deadline: float) -> Candidate:
        plain = Candidate(Plain.name, {})
        count = min(self.plain_instances, self.count)
        limit = min(self.time_limit, max(deadline - monotonic(), 1.0) / min(count, 2))
        while len(plain.outcomes) < count and (
            not plain.outcomes or monotonic() + limit / 2 < deadline
        ):
            rest = list(range(len(plain.outcomes), count))
            self._run(plain, rest if deadline == inf else rest[:1], limit)
        plain.probe_seconds = float(np.mean([o.seconds for o in plain.outcomes.values()]))
        return plain

    def _race(self, rivals: list[Candidate], deadline: float) -> Candidate:
        """Always give more instances to the fastest candidate that can still keep the budget."""
        probed = self._probe(rivals, monotonic() + (deadline - monotonic()) / 2)
        self.candidates += probed
        while True:
            alive = [
                c for c in probed if cautious_gap(c.gaps, self.count) <= self.gap_budget_percent
            ]
            if not alive:
                return min(probed, key=lambda c: (cautious_gap(c.gaps), c.seconds))
            if monotonic() >= deadline:
                self._cut_short = True
                return max(alive, key=lambda c: (len(c.outcomes), -c.seconds))
            leader = min(alive, key=lambda c: c.seconds)
            # Instances that cost others a loss come first: they expose a weak candidate soonest.
            rest = sorted(
                set(range(self.count)) - set(leader.outcomes), key=lambda i: (-self._losses[i], i)
            )
            if not rest:
                return leader
            step = max(len(leader.outcomes), _PROBES) if deadline == inf else 1
            self._run(
                leader,
                rest[:step],
                min(self.time_limit, max(deadline - monotonic(), 1) + 4 * leader.seconds),
            )

    def _probe(self, rivals: list[Candidate], deadline: float) -> list[Candidate]:
        """A first timing of each candidate, in which the slow ones are cut off."""
        probed: list[Candidate] = []
        for candidate in rivals:
            if probed and monotonic() >= deadline:
                break
            fastest = min((other.seconds for other in probed), default=inf)
            limit = min(self.time_limit, 5 * fastest + 0.5, max(deadline - monotonic(), 1))
            self._run(candidate, range(min(_PROBES, self.count)), limit)
            candidate.probe_seconds = float(
                np.mean([o.seconds for o in candidate.outcomes.values()])
            )
            if limit < self.time_limit:
                candidate.outcomes = {
                    i: o for i, o in candidate.outcomes.items() if not o.timed_out
                }
            probed.append(candidate)
        return probed

    def _run(self, candidate: Candidate, indices: Sequence[int], limit: float) -> None:
        method = make_method(candidate.name, options=candidate.options)
        for index, outcome in zip(indices, self.evaluate(method, indices, limit), strict=True):
            candidate.outcomes[index] = outcome
            self._losses[index] += outcome.gap_percent > self.gap_budget_percent

    def _winner(self, leaders: list[Candidate], plain: Candidate) -> Candidate:
        eligible = [
            leader
            for leader in leaders
            if leader.name in CONTENDERS
            and method_class(leader.name).falls_back
            and len(leader.outcomes) >= min(self.count, _LEAST_EVIDENCE)
            and cautious_gap(leader.gaps) <= self.gap_budget_percent
            and leader.seconds * WORTHWHILE_SPEEDUP <= plain.seconds
        ]
        return min(eligible, key=lambda leader: leader.seconds, default=plain)

    def _expectation(self, winner: Candidate, plain: Candidate) -> Expectation:
        within = sum(gap <= self.gap_budget_percent for gap in winner.gaps)
        return Expectation(
            method=winner.name,
            gap_budget_percent=self.gap_budget_percent,
            instances=len(winner.outcomes),
            mean_seconds=winner.seconds,
            mean_gap_percent=float(np.mean(winner.gaps)),
            worst_gap_percent=max(winner.gaps),
            share_within_budget=share_lower_bound(
                within, len(winner.gaps), len(self.candidates) or 1
            ),
            speedup=plain.seconds / winner.seconds,
            plain_instances=len(plain.outcomes),
            speedup_is_lower_bound=any(outcome.timed_out for outcome in plain.outcomes.values()),
            cut_short=self._cut_short,
        )
