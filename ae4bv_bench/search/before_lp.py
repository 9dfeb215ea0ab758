"""Ruin and recreate before the LP is solved, which on a large instance can take seconds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from ae4bv_bench.history.model import Schedule
from ae4bv_bench.predictors.prediction import Prediction
from ae4bv_bench.search.engine import Engine, TakeTurn
from ae4bv_bench.search.guided_run import Search
from ae4bv_bench.search.neighbourhoods.recreate import Recreate
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.stopping import StoppingRule, or_stalled


@dataclass
class BeforeLp:
    search: Search
    engine: Callable[[], Engine]
    predict: Callable[[], Prediction]

    def first_answer(self) -> None:
        """From the prediction alone. If that gains nothing, a wider try follows."""
        before = self.search.objective
        for _ in range(2):
            if self._is_due and self.search.objective == before:
                engine, (kind, snapshot) = self.engine(), self._prepared
                proposal = kind.propose(snapshot, engine.settings.first_size, engine.random)
                engine.solve(kind.name, proposal, engine.step_seconds)

    def improve(self, past: Schedule, stop: StoppingRule, take_turn: TakeTurn | None) -> None:
        """With past answers, the steps after the LP are too strong to be kept waiting."""
        if self.search.has_past:
            self.first_answer()
        elif self._is_due:
            engine, (kind, snapshot) = self.engine(), self._prepared
            stall = engine.settings.recreate_stall_steps * engine.step_seconds
            engine.improve(snapshot, [kind], past, or_stalled(stop, stall), take_turn)

    @property
    def _is_due(self) -> bool:
        search = self.search
        return search.has_work and search.spare > 0 and bool(self.engine().sub_mips.movable.any())

    @cached_property
    def _prepared(self) -> tuple[Recreate, Snapshot]:
        search, engine, began = self.search, self.engine(), self.search.seconds
        snapshot = engine.snapshot(self.predict())
        engine.pace_fresh_tries(search.seconds - began)
        used_share = search.model.used_share if search.model else None
        return Recreate(engine.sub_mips.masking, engine.settings, used_share=used_share), snapshot
