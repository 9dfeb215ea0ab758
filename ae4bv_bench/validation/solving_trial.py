"""A tuning trial that trains a model, and then solves more and more validation instances."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ae4bv_bench.families.instances import Instance
from ae4bv_bench.learning.model import Model
from ae4bv_bench.methods.base import Method
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.validation.outcome import Outcome
from ae4bv_bench.validation.scoring import LocalEvaluator


class Candidate(NamedTuple):
    model: Model
    method: Method
    training_seconds: float
    # Sent back with the last result, so that trials need no shared file system.
    network: str = ""


class SolvingTrial(ABC):
    """It reports at each rung, where Ray Tune may stop it."""

    validation: list[Instance]
    solver: str
    limits: Limits
    rungs: list[int]

    @abstractmethod
    def trained(self, config: dict[str, Any]) -> Candidate: ...

    @abstractmethod
    def scored(self, outcomes: list[Outcome], mean_seconds: float) -> dict[str, Any]:
        """The `score`, of which less is better, and any figures of its own."""

    def __call__(self, config: dict[str, Any]) -> Iterator[dict[str, Any]]:
        model, method, training_seconds, network = self.trained(config)
        evaluate = LocalEvaluator(self.validation, model, self.solver, self.limits)
        outcomes: list[Outcome] = []
        for rung in self.rungs:
            outcomes += evaluate(method, range(len(outcomes), rung), self.limits.time_limit)
            seconds = float(np.mean([outcome.seconds for outcome in outcomes]))
            yield self.scored(outcomes, seconds) | {
                "instances": rung,
                "mean_seconds": seconds,
                "mean_gap_percent": float(np.mean([outcome.gap_percent for outcome in outcomes])),
                "spent_seconds": training_seconds + seconds * rung,
                "network": network if rung == self.rungs[-1] else "",
            }
