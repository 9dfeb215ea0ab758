"""Score solves against the known optima of validation instances."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ae4bv_bench.cluster.tasks import Record, SolveTask, perform
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.learning.model import Model
from ae4bv_bench.methods.base import Method
from ae4bv_bench.mip.check import gap_percent
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers.base import Limits, Status
from ae4bv_bench.study.selection import NO_ANSWER_GAP, Outcome

_MOST_CACHED_NONZEROS = 30_000_000


def outcome_of(record: Record, instance: Instance) -> Outcome:
    gap = NO_ANSWER_GAP
    if record["objective"] is not None and instance.optimum is not None:
        gap = gap_percent(record["objective"], instance.optimum.objective, record["maximize"])
    return Outcome(record["seconds"], gap, record["status"] == Status.TIME_LIMIT)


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
