"""One solve of a held-out instance, against the best answer known for that instance."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ae4bv_bench.families.instances import Instance
from ae4bv_bench.methods.base import Method
from ae4bv_bench.mip.check import gap_percent
from ae4bv_bench.mip.trajectory import Trajectory, primal_integral
from ae4bv_bench.runtime.tasks import Record
from ae4bv_bench.solvers.base import Status

NO_ANSWER_GAP = 100.0


class Outcome(NamedTuple):
    seconds: float
    gap_percent: float
    timed_out: bool
    objective: float | None = None
    reference: float | None = None
    maximize: bool = False
    trajectory: Trajectory = ()

    def integral(self, horizon: float) -> float:
        if self.reference is None:
            return horizon
        return primal_integral(self.trajectory, self.reference, self.maximize, horizon)

    def regret(self, horizon: float, early: float = 1) -> float:
        """The primal integral, with more weight on the last answer: it is the one that is used."""
        return early * self.integral(horizon) + 10 * horizon * min(self.gap_percent / 100, 1)


# Runs a method on validation instances, given by index, under a time limit each.
Evaluate = Callable[[Method, Sequence[int], float], list[Outcome]]


def outcome_of(record: Record, instance: Instance) -> Outcome:
    outcome = Outcome(
        record["seconds"], NO_ANSWER_GAP, record["status"] == Status.TIME_LIMIT,
        record["objective"], maximize=record.get("maximize", False), trajectory=record["course"],
    )  # fmt: skip
    return against(outcome, instance.optimum.objective if instance.optimum else None)


def against(outcome: Outcome, reference: float | None) -> Outcome:
    if outcome.objective is None or reference is None:
        return outcome._replace(reference=reference)
    gap = gap_percent(outcome.objective, reference, outcome.maximize)
    return outcome._replace(gap_percent=gap, reference=reference)


def best_objective(outcomes: Sequence[Outcome]) -> float | None:
    values = [v for o in outcomes for v in (o.objective, o.reference) if v is not None]
    return (max if any(o.maximize for o in outcomes) else min)(values, default=None)
