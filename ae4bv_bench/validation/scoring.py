"""Score solves against the best known answers of validation instances."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ae4bv_bench.cluster.tasks import Record, SolveTask, perform
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.learning.model import Model
from ae4bv_bench.methods.base import Method
from ae4bv_bench.mip.check import gap_percent
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers.base import Limits, Status
from ae4bv_bench.validation.outcome import NO_ANSWER_GAP, Outcome

_MOST_CACHED_NONZEROS = 30_000_000


def outcome_of(record: Record, instance: Instance) -> Outcome:
    outcome = Outcome(
        record["seconds"], NO_ANSWER_GAP, record["status"] == Status.TIME_LIMIT,
        record["objective"], maximize=record.get("maximize", False), course=record["course"],
    )  # fmt: skip
    return against(outcome, instance.optimum.objective if instance.optimum else None)


def against(outcome: Outcome, reference: float | None) -> Outcome:
    if outcome.objective is None or reference is None:
        return outcome._replace(reference=reference)
    gap = gap_percent(outcome.objective, reference, outcome.maximize)
    return outcome._replace(gap_percent=gap, reference=reference)


@dataclass
class LocalEvaluator:
    """Solves in this process, one instance at a time."""

    instances: Sequence[Instance]
    model: Model
    solver: str
    limits: Limits
    _loaded: dict[int, Mip] = field(default_factory=dict)

    def __call__(self, method: Method, indices: Sequence[int], time_limit: float) -> list[Outcome]:
        limits = replace(self.limits, time_limit=time_limit)
        model = None if method.name == "plain" else self.model
        outcomes = []
        for index in indices:
            instance = self.instances[index]
            record = perform(
                SolveTask("", instance, method, limits), self._mip(index), model, self.solver
            )
            outcomes.append(outcome_of(record, instance))
        return outcomes

    def _mip(self, index: int) -> Mip:
        mip = self._loaded.get(index) or self.instances[index].load()
        if len(self._loaded) * mip.matrix.nnz < _MOST_CACHED_NONZEROS:
            self._loaded[index] = mip
        return mip
