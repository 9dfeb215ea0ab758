"""The paired race by which every winner is chosen: candidates meet the same held-out instances."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from math import inf

import numpy as np

from ae4bv_bench.history.model import Options
from ae4bv_bench.methods.base import Method
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.methods.registry import make_method
from ae4bv_bench.methods.searches import Rens
from ae4bv_bench.training.outcome import Evaluate, Outcome, against, best_objective

# With fewer outcomes, a candidate's pace is that of its first timing.
PROBES = 2


@dataclass(eq=False)
class Candidate:
    method: Method
    # Those of the method's options that set it apart.
    options: Options = field(default_factory=dict)
    # By instance.
    outcomes: dict[int, Outcome] = field(default_factory=dict)
    probe_seconds: float = inf

    @classmethod
    def of(cls, name: str, options: Options) -> "Candidate":
        return cls(make_method(name, options=options), options)

    @property
    def name(self) -> str:
        return self.method.name

    @property
    def route(self) -> str:
        """A search races in the form that stops when it stalls, which is not the method itself."""
        return f"{self.name}/quick" if isinstance(self.method, Rens) else self.name

    @property
    def seconds(self) -> float:
        times = [outcome.seconds for outcome in self.outcomes.values()]
        return float(np.mean(times)) if len(times) >= PROBES else self.probe_seconds

    @property
    def gaps(self) -> list[float]:
        return [outcome.gap_percent for outcome in self.outcomes.values()]


class Objective(ABC):
    # A later candidate wins only if its cost is below this share of an earlier one's.
    margin = 1.0

    @abstractmethod
    def beats(self, candidate: Candidate, baseline: Candidate) -> bool:
        """Whether there is evidence of a gain over the baseline."""

    @abstractmethod
    def cost(self, candidate: Candidate, baseline: Candidate) -> float: ...


@dataclass
class Race:
    evaluate: Evaluate
    # It wins unless a candidate beats it. One that has not run is beaten by all.
    baseline: Candidate = field(default_factory=lambda: Candidate(Plain()))

    def run(self, candidate: Candidate, indices: Sequence[int], limit: float) -> list[Outcome]:
        outcomes = self.evaluate(candidate.method, indices, limit)
        candidate.outcomes.update(zip(indices, outcomes, strict=True))
        return outcomes

    def run_all(
        self, candidates: Sequence[Candidate], indices: Sequence[int], limit: float
    ) -> None:
        """Each loss is then against the best answer that any of them, or the baseline, found."""
        for candidate in candidates:
            self.run(candidate, indices, limit)
        for index in indices:
            met = [own for own in (*candidates, self.baseline) if index in own.outcomes]
            best = best_objective([own.outcomes[index] for own in met])
            for own in met:
                own.outcomes[index] = against(own.outcomes[index], best)

    def winner(self, candidates: Iterable[Candidate], objective: Objective) -> Candidate:
        baseline = self.baseline
        has_run = baseline.outcomes or baseline.probe_seconds < inf
        beating = (c for c in candidates if not has_run or objective.beats(c, baseline))
        winner = next(beating, baseline)
        for other in beating:
            if objective.cost(other, baseline) < objective.margin * objective.cost(
                winner, baseline
            ):
                winner = other
        return winner
