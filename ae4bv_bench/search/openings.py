"""The members that have one turn a day, and the prediction that they leave to the others."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Floats
from ae4bv_bench.history.day import names_where
from ae4bv_bench.history.table import at_places
from ae4bv_bench.predictors.lp import Lp
from ae4bv_bench.predictors.prediction import Prediction
from ae4bv_bench.predictors.question import Question
from ae4bv_bench.search.engine import Engine
from ae4bv_bench.search.guided_run import Search
from ae4bv_bench.search.neighbourhoods.recreate import Recreate
from ae4bv_bench.search.neighbourhoods.rens import Rens
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import SubMip
from ae4bv_bench.search.rolling import last_plan
from ae4bv_bench.search.strategy import Strategy

# An opening leaves the last digits to the neighbourhoods.
_GAP = 1e-3
_ROUGH = "rough-relaxation"


class Openings:
    def __init__(self, search: Search, strategy: Strategy) -> None:
        self._search, self._strategy, self._settings = search, strategy, strategy.settings
        self._snapshot: Snapshot | None = None
        # Each leaves with its turn, and may add those that follow from it.
        self.unplayed = self._first_ones()
        self._offered = set(self.unplayed)

    def _first_ones(self) -> dict[str, Callable[[], None]]:
        """In the order of a series' first days."""
        named: dict[str, Callable[[], None]] = {}
        if self._strategy.model and self._search.has_past:
            named |= {"carried": self._carry_over, "replay": self._replay}
            named["nearby"] = self._round_nearby
        if self._strategy.recreates:
            named["first-try"] = self._first_try
        if self._strategy.model and _ROUGH in self._strategy.model.schedule:
            named[_ROUGH] = self._relax_roughly
        return named | {"relaxation": self._relax}

    def _offer(self, name: str, play: Callable[[], None]) -> None:
        if name not in self._offered:
            self._offered.add(name)
            self.unplayed[name] = play

    @cached_property
    def engine(self) -> Engine:
        """Every step reads the matrix, so on a large one the steps need more time."""
        search, began = self._search, self._search.seconds
        engine = Engine(search, self._settings)
        least = self._settings.step_over_reading * (search.seconds - began)
        search.step_seconds = max(search.step_seconds, least)
        return engine

    @cached_property
    def recreate(self) -> Recreate:
        model = self._strategy.model
        return Recreate(
            self.engine.sub_mips.masking, self._settings, model.used_share if model else None
        )

    @property
    def snapshot(self) -> Snapshot:
        """Centred on the incumbent. It knows the LP once that has had its turn."""
        self._snapshot = self._snapshot or self._predicted()
        self.engine.recentre(self._snapshot)
        return self._snapshot

    def _predicted(self, stand_in: Floats | None = None) -> Snapshot:
        search, model, engine = self._search, self._strategy.model, self.engine
        history, began = model.history if model else None, search.seconds
        question = Question(search.mip, search.relaxation, history, stand_in)
        kinds = (k for k in self._strategy.predictors if not (question.is_before_lp and k.needs_lp))
        predictor, weights = next(filter(None, (k.held_by(model) for k in kinds)), (Lp(), {}))
        rest = self._settings.predictor_rest
        snapshot = engine.snapshot(
            Prediction(question, predictor, weights, search.notes.append, rest)
        )
        engine.pace_fresh_tries(search.seconds - began)
        return snapshot

    def _carry_over(self) -> None:
        """Where the last answer covers only a part of today, keep that part and solve the rest.

        That is so on a rolling horizon, and wherever variables come and go.
        """
        search, strategy = self._search, self._strategy
        plan = last_plan(search.case.model.history, search.mip, strategy.shift, strategy.period)
        carried = plan[search.mip.integer]
        if 0 < np.isnan(carried).sum() < len(carried) or strategy.shift:
            self.engine.solve("carried", SubMip.hull(carried), search.step_seconds, _GAP)

    def _replay(self) -> None:
        """Past answers, for as long as they keep gaining."""
        search, settings = self._search, self._settings
        gained_at = search.seconds
        for row in search.case.promising(settings.replays) if len(search.case.columns) else ():
            if search.seconds > gained_at + settings.replaying_steps * search.step_seconds:
                break
            before = search.objective
            self._complete(search.case.vectors[row])
            gained_at = gained_at if search.objective == before else search.seconds

    def _complete(self, binaries: Flags) -> None:
        """An LP will do, unless there are general integers, or binaries that the past lacks."""
        search, integer = self._search, self._search.mip.integer
        if len(binaries) == integer.sum():
            search.complete(binaries)
            return
        (point := np.full(len(integer), np.nan))[search.case.columns] = binaries
        self.engine.solve("replay", SubMip.hull(point[integer]), search.step_seconds, _GAP)

    def _round_nearby(self) -> None:
        """Round the LP of the small part in which the nearest past answers disagree."""
        search, engine = self._search, self.engine
        integer, history = search.mip.integer, search.case.model.history
        rows = search.case.position.nearest if history.space else np.arange(len(history))[::-1]
        rows = rows[: self._settings.opening_neighbours]
        near = at_places(history.values[rows], history.places(names_where(search.mip, integer)))
        part = engine.sub_mips.part(SubMip.hull(near), repair=True)
        if part and len(part.columns) and (relaxation := search.relax(part, self._lp_seconds)):
            rounding = SubMip.hull(part.whole(relaxation.point)[integer])
            engine.solve("nearby", rounding, search.step_seconds, _GAP)

    def _first_try(self) -> None:
        """From the prediction alone. If that gains nothing, a wider try follows."""
        search, engine, before = self._search, self.engine, self._search.objective
        for candidates in self._settings.recreate_first_candidates:
            if search.has_work and search.objective == before:
                proposal = self.recreate.among(self.snapshot, engine.random, candidates)
                engine.solve(Recreate.name, proposal, search.step_seconds)

    def _relax(self) -> None:
        search, seconds = self._search, self._lp_seconds
        deadline = search.seconds + seconds
        if not self._learn_lp(seconds, roughly=False) and search.seconds >= deadline:
            self._offer(_ROUGH, self._relax_roughly)

    def _relax_roughly(self) -> None:
        """For a series whose LP has been too slow."""
        if not self._search.relaxation:
            self._learn_lp(min(self._lp_seconds, self._search.step_seconds), roughly=True)

    def _learn_lp(self, seconds: float, roughly: bool) -> bool:
        """Returns whether there is an LP. Until then, the incumbent takes its point's place."""
        search, engine, began = self._search, self.engine, self._search.seconds
        if search.relax(seconds=seconds, roughly=roughly):
            search.step_seconds = max(search.step_seconds, search.seconds - began)
            self._snapshot = self._predicted()
            self._offer(Rens.name, self._round_lp)
        elif not search.relaxation:
            self._snapshot = self._predicted(engine.incumbent)
        return search.relaxation is not None

    def _round_lp(self) -> None:
        search, engine = self._search, self.engine
        rounding = Rens().propose(self.snapshot, self._settings.first, engine.random)
        engine.solve(Rens.name, rounding, search.step_seconds, _GAP)

    @property
    def _lp_seconds(self) -> float:
        return self._settings.relaxing_share * self._search.remaining
