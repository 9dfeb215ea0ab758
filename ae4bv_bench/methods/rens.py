"""`rens`: the search without a history, beside the solver on the original problem."""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cache
from math import inf
from typing import ClassVar

from ae4bv_bench.arrays import Floats
from ae4bv_bench.learning.model import Model, Options
from ae4bv_bench.learning.question import Question
from ae4bv_bench.learning.schedule import Schedule
from ae4bv_bench.learning.sharing import NO_HELP, Sharing
from ae4bv_bench.lns.engine import Engine
from ae4bv_bench.lns.portfolio import Portfolio
from ae4bv_bench.lns.settings import LnsSettings
from ae4bv_bench.methods.base import Method, grid
from ae4bv_bench.methods.before_lp import BeforeLp
from ae4bv_bench.methods.likeness import has_choices
from ae4bv_bench.methods.search import Search
from ae4bv_bench.neighbourhoods import rens
from ae4bv_bench.neighbourhoods.base import NEIGHBOURHOODS
from ae4bv_bench.neighbourhoods.recreate import Recreate
from ae4bv_bench.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.lp import Lp
from ae4bv_bench.predictors.prediction import Prediction

# The most that the LP may take, of all the time left and of the search's own part of it.
_RELAXING_SHARE, _RELAXING_SHARE_OF_SPARE = 0.4, 0.75
# A proof needs the time more than the last small gains do.
_PROOF_PATIENCE = 3
# The solver's, as a share of the horizon. A problem that it proves within this counts as easy.
_FIRST_TURN = 0.15
# On an easy series, the solver's first turn is this many times as long.
_EASY_FIRST_TURNS = 3
_RECALLING_SHARE = 0.01
# A solver that goes first earns no credit for what the search might have found as well.
_EARLY_SHARE_OF_SOLVER_FIRST = 0.6


@dataclass(frozen=True)
class Rens(Method):
    name = "rens"
    uses_history, starts_cold = False, True
    predictors: ClassVar[Sequence[type[Predictor]]] = (Lp,)

    # Search without the solver beside it, and stop after so many steps in a row without a gain.
    patience: int = 0
    # What a sub-MIP gets at first, as a share of the time limit, or of 10 s without one.
    step: float = 0.05
    # How many of the least sure variables the first sub-MIP frees.
    first: int = 40
    # Begin with ruin and recreate before the LP is solved, and keep it among the neighbourhoods.
    recreate: bool = field(default=False, kw_only=True)

    def run(self, search: Search) -> None:
        if not has_choices(search.mip):
            search.solve_original()
            return
        # Building it reads the whole matrix, which an easy problem never needs.
        engine = cache(lambda: Engine(search, self.step * _horizon(search)))
        self.start_as_told(search, engine)
        if self.patience or search.is_proving:
            self._run_alone(search, engine())
        else:
            sharing, settings = self._todays_sharing(search), LnsSettings()
            if sharing.favours_solver:
                settings = replace(settings, early_share=_EARLY_SHARE_OF_SOLVER_FIRST)
            portfolio = Portfolio(
                search,
                sharing.todays_share,
                settings,
                sharing.is_contest,
                sharing.leaves_solver_alone,
            )
            with closing(portfolio):
                self._run_beside(search, portfolio, engine)
                portfolio.wind_down()

    def start_as_told(self, search: Search, engine: Callable[[], Engine]) -> None:
        """A start that the user has asked for comes first, even on an easy problem."""

    def recall(self, search: Search, seconds: float) -> None:
        """Try a few past answers again. This is so quick that even a favoured solver waits."""

    def open(self, search: Search, engine: Engine) -> None:
        """Steps that need not wait for the relaxation."""

    def predict(self, search: Search, stand_in: Floats | None = None) -> Prediction:
        model = search.model if self.uses_history else None
        book = model.history.recent if model else None
        question = Question(search.mip, search.relaxation, book, stand_in)
        kinds = [kind for kind in self.predictors if not (question.is_before_lp and kind.needs_lp)]
        held = next(filter(None, (kind.held_by(model) for kind in kinds)), None)
        predictor, weights = held or (Lp(), None)
        return Prediction(question, predictor, weights, search.notes.append)

    def schedule(self, search: Search) -> Schedule:
        return {}

    def sharing(self, search: Search) -> Sharing:
        return Sharing()

    def _todays_sharing(self, search: Search) -> Sharing:
        """Head starts come from the first try, so a search without one cannot claim them."""
        sharing = self.sharing(search)
        return sharing if self.recreate else replace(sharing, head_starts=0.0)

    def _run_beside(
        self, search: Search, portfolio: Portfolio, built: Callable[[], Engine]
    ) -> None:
        sharing, first_turn = self._todays_sharing(search), _FIRST_TURN * _horizon(search)
        is_easy = sharing.proof_seconds is not None and sharing.proof_seconds <= first_turn
        if is_easy or (sharing.favours_solver and not sharing.has_head_starts):
            search.notes.append(no_help(is_easy, sharing.todays_share))
        if sharing.favours_solver and not is_easy:
            self.recall(search, _RECALLING_SHARE * _horizon(search))
        early = BeforeLp(search, built, self.predict) if self.recreate else None
        if early and not is_easy and not search.has_past:
            early.first_answer()
        if search.crew.size > 1:
            portfolio.take_turn()
        elif sharing.favours_solver:
            # It goes first, so that the search must show that it adds.
            turn = sharing.todays_share * search.remaining
            portfolio.lend(turn / 2)
            portfolio.lend(0 if search.point is None else turn / 2)
        elif is_easy or not sharing.days:
            portfolio.lend(first_turn * (_EASY_FIRST_TURNS if is_easy else 1))
        if not search.has_work:
            return
        self.open(search, engine := built())
        if early:
            early.improve(self.schedule(search), inf, portfolio.take_turn)
        if search.point is None and sharing.days:  # The LP may be slow.
            portfolio.lend(first_turn / 2, until=lambda: search.point is not None)
        snapshot = self._rounded(search, engine)
        patience = engine.settings.unlimited_patience if search.remaining == inf else inf
        if snapshot:
            self._improve(search, engine, snapshot, patience, portfolio)
        if search.point is None or not snapshot:
            portfolio.lend(until=lambda: search.point is not None)
            if snapshot := snapshot or self._stand_in(search, engine):
                self._improve(search, engine, snapshot, patience, portfolio)
        portfolio.lend()

    def _run_alone(self, search: Search, engine: Engine) -> None:
        self.open(search, engine)
        patience = self.patience or _PROOF_PATIENCE
        if self.recreate:
            BeforeLp(search, lambda: engine, self.predict).improve(self.schedule(search), patience)
        snapshot = self._rounded(search, engine)
        is_due = not snapshot or self._improve(search, engine, snapshot, patience)
        params = search.solver.first_answer_params
        if snapshot and search.point is None and params and search.has_work:
            search.solve_original(params)
            if search.point is not None and search.has_work:
                search.original = None
                is_due = self._improve(search, engine, snapshot, patience)
        is_left_to_proof = search.is_proving and search.original is None  # With its parameters.
        if is_due and search.has_work and not is_left_to_proof:
            search.solve_original()

    def _rounded(self, search: Search, engine: Engine) -> Snapshot | None:
        """Solve the relaxation, predict from it, and round it."""
        if not search.has_work or not engine.sub_mips.movable.any():
            return None
        began = search.seconds
        seconds = min(_RELAXING_SHARE * search.remaining, _RELAXING_SHARE_OF_SPARE * search.spare)
        if not search.relax(seconds=seconds):
            return self._stand_in(search, engine)
        engine.step_seconds = max(engine.step_seconds, search.seconds - began)
        snapshot = engine.snapshot(self.predict(search))
        rounding = rens.Rens().propose(snapshot, self.first, engine.random)
        engine.solve(rens.Rens.name, rounding, engine.step_seconds, gap=1e-3, alone=True)
        return snapshot

    def _stand_in(self, search: Search, engine: Engine) -> Snapshot | None:
        """Where the LP is too slow, the incumbent takes the place of its point."""
        engine.useless_beyond = None
        if (incumbent := engine.incumbent) is None or not engine.sub_mips.movable.any():
            return None
        return engine.snapshot(self.predict(search, incumbent))

    def _improve(
        self,
        search: Search,
        engine: Engine,
        snapshot: Snapshot,
        patience: float,
        portfolio: Portfolio | None = None,
    ) -> bool:
        kinds, past = [kind() for kind in NEIGHBOURHOODS.values()], self.schedule(search)
        kinds += [Recreate(engine.sub_mips.masking, is_first=False)] if self.recreate else []
        take_turn = portfolio.take_turn if portfolio else None
        return engine.improve(snapshot, kinds, past, patience, take_turn)

    @classmethod
    def candidates(cls, model: Model) -> list[Options]:
        return grid(patience=(3, 10))


def no_help(is_easy: bool, share: float) -> str:
    if is_easy:
        return f"{NO_HELP}: the solver alone proves it quickly, and so goes first."
    return f"{NO_HELP}: the search has added little, so the solver gets {share:.0%} of the time."


def _horizon(search: Search) -> float:
    """The seconds of which steps are a share. A long search wants more steps too, not only longer.

    A proof's limit is generous, and says nothing of what its start is worth.
    """
    limit = search.limits.time_limit
    return float(min(limit, 10 if limit == inf or search.is_proving else (10 * limit) ** 0.5))
