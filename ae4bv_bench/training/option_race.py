"""Share a race's time among the options of each method, and so find the method behind `auto`."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from time import monotonic

import numpy as np

from ae4bv_bench.history.model import Model, Options
from ae4bv_bench.methods.registry import method_class
from ae4bv_bench.runtime.workspace import rounded_down
from ae4bv_bench.training.confidence import LEAST_FOR_AN_INTERVAL, cautious_gap
from ae4bv_bench.training.estimate import estimate
from ae4bv_bench.training.objectives import WORTHWHILE_SPEEDUP, TimeWithinLoss, speedup
from ae4bv_bench.training.outcome import Evaluate, Outcome
from ae4bv_bench.training.race import PROBES, Candidate, Race

# Cheapest first: what one leaves of the time goes to the later ones.
CONTENDERS = ("replay", "tree", "knn-fix", "ae4bv-local", "ae4bv", "trust-region", "fix-constant")
# These race in the form that stops when it stalls, which is a route of `auto` and not the method.
SEARCHES = ("ae4bv-search", "knn-search", "rens")
_LEAST_EVIDENCE = 10
_PLAIN_SHARE_OF_TIME = 0.25
# Against unproved answers, a loss above this share of the budget may well be over it in truth.
_SAFE_SHARE_OF_BUDGET, _SAFER_SHARE_OF_TIME = 0.25, 0.2


@dataclass
class OptionRace:
    """A race on `count` validation instances, which ends early when `seconds` have passed."""

    model: Model
    evaluate: Evaluate
    count: int
    gap_budget_percent: float
    time_limit: float
    plain_instances: int
    seconds: float = inf
    candidates: list[Candidate] = field(default_factory=list)
    # How many solves run at once.
    workers: int = 1
    # Tried beside each method's own candidates, such as the winner of `tune`, and its trials.
    extra: dict[str, Options] = field(default_factory=dict)
    trials: int = 0
    # Whether a winner must keep the budget even after one more loss like its rivals'.
    wary: bool = False
    on_method: Callable[[], None] = lambda: None
    leaders: list[Candidate] = field(default_factory=list)
    _losses: Counter[int] = field(default_factory=Counter)
    _cut_short: bool = False
    # Whether most losses are measured against unproved answers.
    unproved: bool = False
    # Further seconds, for where `seconds` ended before any route had enough instances.
    overtime: float = 0.0
    # By method: the candidates that there was no time to probe.
    _waiting: dict[str, list[Candidate]] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        self._paired = Race(self.evaluate)
        self._objective = TimeWithinLoss(self.gap_budget_percent, self._assumed_loss)
        self.plain = self._paired.baseline

    def tuned_model(self, names: Iterable[str], settled: dict[str, Options]) -> Model:
        """Methods in `settled` keep those options, and only compete for `auto`."""
        end = monotonic() + self.seconds
        deadline = monotonic() + self.seconds * (1 - _SAFER_SHARE_OF_TIME * self.unproved)
        if not self.plain.outcomes:
            self.time_plain(_PLAIN_SHARE_OF_TIME * self.seconds)
        usable = [
            n for n in names if self.model.history.space or not method_class(n).needs_parameters
        ]
        for done, name in enumerate(usable):
            grid = self._grid(name, settled)
            self._cut_short |= monotonic() >= deadline
            if grid and monotonic() < deadline:
                share = (deadline - monotonic()) / min(len(usable) - done, 3)
                rivals = [Candidate.of(name, options) for options in grid]
                self.leaders.append(self._race(rivals, monotonic() + share))
            self.on_method()
        self._settle_promising(end + self.overtime)
        winner = self._safer(self._winner(), end)
        options = settled | {leader.route: leader.options for leader in self.leaders}
        spent = sum(o.seconds for c in [self.plain, *self.candidates] for o in c.outcomes.values())
        expectation = estimate(
            winner.name, winner.outcomes, self.plain.outcomes, self.gap_budget_percent,
            self.tried, self.usual_loss(winner),
        )  # fmt: skip
        return replace(
            self.model,
            options=options | {"auto": {"inside": winner.route}},
            expectation=replace(expectation, cut_short=self._cut_short),
            learning_seconds=self.model.learning_seconds + spent,
        )

    @property
    def tried(self) -> int:
        return max(len(self.candidates) + self.trials, 1)

    def usual_loss(self, candidate: Candidate) -> float:
        """The mean of the losses over the budget that this method had with any options."""
        gaps = [
            gap for rival in self.candidates if rival.name == candidate.name for gap in rival.gaps
        ]
        losses = [
            min(gap, 100 * self.gap_budget_percent) for gap in gaps if gap > self.gap_budget_percent
        ]
        return float(np.mean(losses)) if losses else 0.0

    def time_plain(self, seconds: float) -> None:
        """On the latest instances, which are the most like those to come."""
        deadline, plain = monotonic() + seconds, self.plain
        rest = list(range(self.count))[::-1] if self.wary else list(range(self.count))
        rest = rest[: self.plain_instances]
        rounds = -(-min(len(rest), 4) // self.workers)
        limit = min(self.time_limit, rounded_down(max(seconds, 1.0) / rounds))
        while rest and (not plain.outcomes or monotonic() + plain.probe_seconds / 2 < deadline):
            step = len(rest) if seconds == inf else self.workers
            self._run(plain, rest[:step], limit)
            rest = rest[step:]
            plain.probe_seconds = float(np.mean([o.seconds for o in plain.outcomes.values()]))
            # More of these would only repeat the limit, and the race needs the time.
            if sum(o.timed_out for o in plain.outcomes.values()) >= LEAST_FOR_AN_INTERVAL:
                break

    def _grid(self, name: str, settled: dict[str, Options]) -> list[Options]:
        own = method_class(name).candidates(self.model)
        if name in SEARCHES:
            return [settled.get(name, {}) | options for options in own]
        if name in settled:
            return [settled[name]]
        return [self.extra[name], *own] if name in self.extra else own

    def _caution(self, candidate: Candidate, count: int = 0) -> float:
        if not self.wary:
            return cautious_gap(candidate.gaps, count)
        unseen = self.usual_loss(candidate) / (max(len(candidate.outcomes), count) + 1)
        return cautious_gap(candidate.gaps, count, self.tried) + unseen / 2

    def _race(self, rivals: list[Candidate], deadline: float) -> Candidate:
        probed = self._probe(rivals, monotonic() + (deadline - monotonic()) / 2)
        self.candidates += probed
        self._waiting[rivals[0].name] = rivals[len(probed) :]
        return self._run_off(probed, deadline)

    def _run_off(self, probed: list[Candidate], deadline: float, safest: bool = False) -> Candidate:
        """Always give more instances to the fastest candidate that can still keep the budget.

        With `safest` they go to the slowest at the start, as that is likely to lose least.
        """
        paces = {candidate: candidate.seconds for candidate in probed}
        while True:
            alive = [
                c for c in probed if cautious_gap(c.gaps, self.count) <= self.gap_budget_percent
            ]
            alive = [
                c for c in alive if self._caution(c, self.count) <= self.gap_budget_percent
            ] or alive
            self._cut_short |= bool(alive) and monotonic() >= deadline
            if not alive or monotonic() >= deadline:
                return self._best_so_far(probed, alive)
            leader = min(alive, key=lambda c: -paces[c] if safest else c.seconds)
            # Instances that cost others a loss come first: they expose a weak candidate soonest.
            rest = sorted(
                set(range(self.count)) - set(leader.outcomes), key=lambda i: (-self._losses[i], i)
            )
            if not rest:
                return leader
            left = max(deadline - monotonic(), 1)
            affordable = self.workers * max(min(left / 4 / leader.seconds, self.count) // 1, 1)
            step = int(min(max(len(leader.outcomes), PROBES, self.workers), affordable))
            limit = min(self.time_limit, rounded_down(left + 4 * leader.seconds))
            self._run(leader, rest[:step], limit)

    def _best_so_far(self, probed: list[Candidate], alive: list[Candidate]) -> Candidate:
        """For a race without a clear winner. A candidate that was hardly run is no safe choice."""
        best = max(alive, key=lambda c: (len(c.outcomes), -c.seconds), default=None)
        if best and len(best.outcomes) >= min(self.count, _LEAST_EVIDENCE):
            return best
        enough = min(max(len(c.outcomes) for c in probed), 3 * PROBES)
        # The instances that cause losses ran first, so those that remain count as lossless.
        return min(
            (c for c in probed if len(c.outcomes) >= enough),
            key=lambda c: (max(sum(c.gaps) / self.count, self.gap_budget_percent), c.seconds),
        )

    def _probe(self, rivals: list[Candidate], deadline: float) -> list[Candidate]:
        """A first timing of each candidate, in which the slow ones are cut off."""
        probed: list[Candidate] = []
        for candidate in rivals:
            if probed and monotonic() >= deadline:
                break
            fastest = min((other.seconds for other in probed), default=inf)
            limit = min(
                7 * fastest + 0.7, 3 * self.plain.seconds + 1, max(deadline - monotonic(), 1)
            )
            limit = min(self.time_limit, rounded_down(limit))
            self._run(candidate, range(min(PROBES, self.count)), limit)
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
        for index, outcome in zip(
            indices, self._paired.run(candidate, indices, limit), strict=True
        ):
            self._losses[index] += outcome.gap_percent > self.gap_budget_percent

    def _settle_promising(self, deadline: float) -> None:
        """On a slow machine, a quick route would otherwise lose for lack of instances alone."""
        for leader in sorted(self.leaders, key=lambda leader: leader.seconds):
            if self._winner() is not self.plain or not self._cut_short:
                return
            if leader.name in CONTENDERS and speedup(leader, self.plain) >= WORTHWHILE_SPEEDUP:
                left, waiting = deadline - monotonic(), self._waiting.pop(leader.name, [])
                if left > 0:
                    self.candidates += self._probe(waiting[::-1], monotonic() + left / 8)
                rivals = [c for c in self.candidates if c.name == leader.name]
                rivals = [c for c in rivals if speedup(c, self.plain) >= WORTHWHILE_SPEEDUP]
                settled = self._run_off(rivals, deadline, safest=True)
                self.leaders[self.leaders.index(leader)] = settled

    def _winner(self) -> Candidate:
        return self._paired.winner(self.leaders, self._objective)

    def _assumed_loss(self, candidate: Candidate) -> float:
        is_eligible = (
            candidate.name in CONTENDERS + SEARCHES
            and candidate.method.falls_back
            and len(candidate.outcomes) >= min(self.count, _LEAST_EVIDENCE)
        )
        return self._caution(candidate) if is_eligible else inf

    def _safer(self, winner: Candidate, deadline: float) -> Candidate:
        """Unproved answers understate a loss, so a near one makes way for a smaller one."""
        is_near = np.mean(winner.gaps) > _SAFE_SHARE_OF_BUDGET * self.gap_budget_percent
        if winner is self.plain or not (self.unproved and is_near):
            return winner
        worst = sorted(winner.outcomes, key=lambda i: -winner.outcomes[i].gap_percent)
        limit = min(self.time_limit, rounded_down(self.plain.seconds))

        def loss(candidate: Candidate, indices: list[int], until: float) -> float:
            rest = [index for index in indices if index not in candidate.outcomes]
            while rest and monotonic() < until:
                self._run(candidate, rest[: self.workers], limit)
                rest = rest[self.workers :]
            unknown = Outcome(inf, inf, True)
            return sum(candidate.outcomes.get(i, unknown).gap_percent for i in indices)

        halfway = monotonic() + (deadline - monotonic()) / 2
        rivals = [c for c in self.candidates if c.name == winner.name]
        rivals.sort(key=lambda c: -c.seconds)  # The slowest are likely to lose least.
        best = min(rivals, key=lambda c: (loss(c, worst[:_LEAST_EVIDENCE], halfway), c.seconds))
        if loss(best, worst, deadline) >= sum(winner.gaps) or not self._objective.beats(
            best, self.plain
        ):
            return winner
        self.leaders[self.leaders.index(winner)] = best
        return best
