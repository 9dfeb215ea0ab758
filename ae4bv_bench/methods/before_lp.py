"""Ruin and recreate before the LP is solved, which on a large instance can take seconds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from ae4bv_bench.learning.schedule import Schedule
from ae4bv_bench.lns.engine import Engine, TakeTurn
from ae4bv_bench.methods.search import Search
from ae4bv_bench.neighbourhoods.recreate import Recreate
from ae4bv_bench.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.predictors.prediction import Prediction

# In steps' times, how long the LP waits for a gain. Past answers make the LP's steps stronger.
_STALL_STEPS, _STALL_STEPS_WITH_PAST = 4.0, 1.5


@dataclass
class BeforeLp:
    search: Search
    engine: Callable[[], Engine]
    predict: Callable[[Search], Prediction]

    def first_answer(self) -> None:
        if self._is_due:
            engine, (kind, snapshot) = self.engine(), self._prepared
            proposal = kind.propose(snapshot, engine.settings.first_size, engine.random)
            engine.solve(kind.name, proposal, engine.step_seconds)

    def improve(self, past: Schedule, patience: float, take_turn: TakeTurn | None = None) -> None:
        if self._is_due:
            engine, (kind, snapshot) = self.engine(), self._prepared
            steps = _STALL_STEPS_WITH_PAST if self.search.has_past else _STALL_STEPS
            engine.improve(snapshot, [kind], past, patience, take_turn, steps * engine.step_seconds)

    @property
    def _is_due(self) -> bool:
        search = self.search
        return search.has_work and search.spare > 0 and bool(self.engine().sub_mips.movable.any())

    @cached_property
    def _prepared(self) -> tuple[Recreate, Snapshot]:
        return Recreate(self.search.mip), self.engine().snapshot(self.predict(self.search))
