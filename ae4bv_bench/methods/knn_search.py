"""`knn-search`: the anytime search, guided by the nearest past answers and no network."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ae4bv_bench.arrays import Indices
from ae4bv_bench.learning.casebook import at_places
from ae4bv_bench.learning.history import names_where
from ae4bv_bench.learning.rolling import earlier_names
from ae4bv_bench.learning.schedule import Schedule
from ae4bv_bench.learning.sharing import Sharing
from ae4bv_bench.lns.engine import Engine
from ae4bv_bench.methods.rens import Rens
from ae4bv_bench.methods.search import Search
from ae4bv_bench.neighbourhoods.sub_mip import SubMip
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.lp import Lp
from ae4bv_bench.predictors.neighbours import Neighbours
from ae4bv_bench.solvers.base import is_proved

# Up to this size, replaying an answer and solving the relaxation take next to no time.
_SMALL_NONZEROS = 20_000
_REPLAYS, _REPLAYS_TO_GIVE_UP, _RECALLED = 40, 5, 5
# Fewer make the part too narrow for an unusual day, and it is small even with this many.
_OPENING_NEIGHBOURS = 100
_FAR_OFF, _RECENT_DAYS = 0.5, 10


@dataclass(frozen=True)
class KnnSearch(Rens):
    name = "knn-search"
    uses_history = True
    predictors: ClassVar[Sequence[type[Predictor]]] = (Neighbours, Lp)

    # A rolling horizon: today's period t was period t + shift in the last answer.
    shift: int = 0
    # Where the period stands in a name: this expression's group. By default the last number.
    period: str = r"(\d+)\D*$"

    def start_as_told(self, search: Search, engine: Callable[[], Engine]) -> None:
        if self.shift:
            today = names_where(search.mip, search.mip.integer)
            earlier = earlier_names(today, self.shift, self.period)
            if search.has_past:
                self._carry_over(search, engine(), earlier)

    def recall(self, search: Search, seconds: float) -> None:
        if search.has_past:
            self._replay(search, seconds, _RECALLED)

    def open(self, search: Search, engine: Engine) -> None:
        if search.model is None or not search.has_past:
            return
        recent = search.model.history.recent.entries[-_RECENT_DAYS:]
        if past := [search.mip.sign * e.objective for e in recent if e.objective is not None]:
            worst = max(past)
            engine.useless_beyond = search.mip.sign * (worst + _FAR_OFF * abs(worst))
        is_small = search.mip.matrix.nnz <= _SMALL_NONZEROS
        # The spread lists each distinct answer once, so a short one means that answers repeat.
        repeats = 2 * len(search.model.spread) <= min(len(search.model.history.vectors), 200)
        if is_small or repeats:
            self._replay(search, engine.step_seconds / 3 if is_small else search.remaining / 4)
        if not is_small and engine.incumbent is None:
            self._round_nearby(search, engine)
            self.recall(search, engine.step_seconds / 5)

    def schedule(self, search: Search) -> Schedule:
        return search.model.schedule if search.model else {}

    def sharing(self, search: Search) -> Sharing:
        return search.model.sharing.with_solver(search.solver.name) if search.model else Sharing()

    def _carry_over(self, search: Search, engine: Engine, earlier: list[str]) -> None:
        book = search.case.model.history.recent
        carried = at_places(book.values[-1], book.places(earlier))
        engine.solve("carried", SubMip.hull(carried), engine.step_seconds, gap=1e-3)

    def _replay(self, search: Search, seconds: float, count: int = _REPLAYS) -> None:
        if len(search.case.columns) < search.mip.integer.sum():  # An LP would not complete it.
            return
        deadline = search.seconds + seconds
        for tried, row in enumerate(search.case.promising(count)):
            if search.seconds > deadline or (tried >= _REPLAYS_TO_GIVE_UP and search.point is None):
                break
            if row not in search.replayed:
                search.replay([row])

    def _round_nearby(self, search: Search, engine: Engine) -> None:
        """A first answer long before the whole relaxation is solved, from that of a small part."""
        integer = search.mip.integer
        history = search.case.model.history
        rows: Indices = np.arange(len(history.vectors))[::-1]
        rows = search.case.position.nearest if history.space else rows
        near = history.values(rows, names_where(search.mip, integer), _OPENING_NEIGHBOURS)
        part, seconds = engine.part(SubMip.hull(near)), engine.step_seconds / 3
        began, most = search.seconds, search.remaining / 4
        relaxation = search.relax(part, most) if part and len(part.columns) else None
        seconds = max(seconds, 2 * (search.seconds - began))
        if part and relaxation:
            engine.solve(
                "nearby", SubMip.hull(part.whole(relaxation.point)[integer]), seconds, gap=1e-2
            )
        if not is_proved(search.objective, relaxation.objective if relaxation else None, _FAR_OFF):
            engine.solve("nearby", SubMip.hull(near[:3]), seconds, gap=1e-2)
