"""The search from start to end. It is handed all that methods differ in."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cache

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.history.model import Model
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.lp import Lp
from ae4bv_bench.predictors.prediction import Prediction
from ae4bv_bench.predictors.question import Question
from ae4bv_bench.search.before_lp import BeforeLp
from ae4bv_bench.search.engine import Engine
from ae4bv_bench.search.guided_run import Search
from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.neighbourhoods.recreate import Recreate
from ae4bv_bench.search.neighbourhoods.rens import Rens
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.openings import open_from_history, recall
from ae4bv_bench.search.settings import USUAL, SearchSettings
from ae4bv_bench.search.stopping import StoppingRule
from ae4bv_bench.search.turns import SolverAfter, horizon


@dataclass(frozen=True)
class Strategy:
    """What a search is made of."""

    # It asks the first of these that the model holds.
    predictors: Sequence[type[Predictor]]
    neighbourhoods: Sequence[type[Neighbourhood]]
    stop: StoppingRule
    # What it may know of the series.
    model: Model | None = None
    settings: SearchSettings = USUAL
    # Whether it begins with ruin and recreate, and keeps that among its neighbourhoods.
    recreates: bool = False
    # A start that the user has asked for comes first, even on an easy problem.
    start: Callable[[Search, Callable[[], Engine]], None] = lambda search, engine: None


def iterate(search: Search, strategy: Strategy, turns: Callable[[], SolverAfter]) -> None:
    """Open from the history, round the LP, and improve until the time is up or the rule stops."""
    parts = _Parts(search, strategy)
    strategy.start(search, parts.engine)
    with closing(turns()) as solver:
        solver.begin(parts.recall, parts.first_answer)
        is_exhausted = True
        if search.has_work:
            parts.open(solver)
            solver.before_lp()
            if snapshot := parts.round_lp():
                is_exhausted = parts.improve(snapshot, solver)
            is_stuck = search.point is None or not snapshot
            if (
                is_stuck
                and solver.rescue(bool(snapshot))
                and (again := snapshot or parts.stand_in())
            ):
                is_exhausted = parts.improve(again, solver)
        solver.finish(is_exhausted)


class _Parts:
    """A strategy at work on one instance."""

    def __init__(self, search: Search, strategy: Strategy) -> None:
        self._search, self._strategy, self._settings = search, strategy, strategy.settings
        self._schedule = strategy.model.schedule if strategy.model else {}
        self._has_past = bool(strategy.model) and search.has_past
        seconds = strategy.settings.step * horizon(search, strategy.settings)
        # Building it reads the whole matrix, which an easy problem never needs.
        self.engine = cache(lambda: Engine(search, seconds, strategy.settings))
        self._before_lp = BeforeLp(search, self.engine, self._prediction)

    def recall(self, seconds: float) -> None:
        if self._has_past:
            recall(self._search, seconds, self._settings)

    def first_answer(self) -> None:
        if self._strategy.recreates and not self._search.has_past:
            self._before_lp.first_answer()

    def open(self, solver: SolverAfter) -> None:
        if self._has_past:
            open_from_history(self._search, self.engine())
        if self._strategy.recreates:
            self._before_lp.improve(self._schedule, self._strategy.stop, solver.between_steps)

    def round_lp(self) -> Snapshot | None:
        """Solve the relaxation, predict from it, and round it."""
        search, engine, settings = self._search, self.engine(), self._settings
        if not search.has_work or not engine.sub_mips.movable.any():
            return None
        began, most = search.seconds, settings.relaxing_share * search.remaining
        if not search.relax(seconds=min(most, settings.relaxing_share_of_spare * search.spare)):
            return self.stand_in()
        engine.step_seconds = max(engine.step_seconds, search.seconds - began)
        snapshot = engine.snapshot(self._prediction())
        rounding = Rens().propose(snapshot, settings.first, engine.random)
        engine.solve(Rens.name, rounding, engine.step_seconds, gap=1e-3, alone=True)
        return snapshot

    def stand_in(self) -> Snapshot | None:
        """Where the LP is too slow, the incumbent takes the place of its point."""
        engine = self.engine()
        engine.useless_beyond = None
        if (incumbent := engine.incumbent) is None or not engine.sub_mips.movable.any():
            return None
        return engine.snapshot(self._prediction(incumbent))

    def improve(self, snapshot: Snapshot, solver: SolverAfter) -> bool:
        engine, strategy = self.engine(), self._strategy
        kinds = [kind() for kind in strategy.neighbourhoods]
        if strategy.recreates:
            kinds.append(Recreate(engine.sub_mips.masking, self._settings, is_first=False))
        return engine.improve(snapshot, kinds, self._schedule, strategy.stop, solver.between_steps)

    def _prediction(self, stand_in: Floats | None = None) -> Prediction:
        search, model = self._search, self._strategy.model
        question = Question(
            search.mip, search.relaxation, model.history if model else None, stand_in
        )
        kinds = (k for k in self._strategy.predictors if not (question.is_before_lp and k.needs_lp))
        predictor, weights = next(filter(None, (k.held_by(model) for k in kinds)), (Lp(), {}))
        rest = self._settings.predictor_rest
        return Prediction(question, predictor, weights, search.notes.append, rest)
