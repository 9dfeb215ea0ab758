"""`rens`: the anytime search without a history. It starts in the LP relaxation's rounding box."""

from dataclasses import dataclass
from math import inf

from ae4bv_bench.arrays import Floats
from ae4bv_bench.learning.casebook import price_ranks
from ae4bv_bench.learning.model import Model, Options
from ae4bv_bench.learning.schedule import Schedule
from ae4bv_bench.lns.engine import Engine
from ae4bv_bench.methods.base import Method, grid
from ae4bv_bench.methods.search import Search
from ae4bv_bench.neighbourhoods import rens
from ae4bv_bench.neighbourhoods.base import NEIGHBOURHOODS
from ae4bv_bench.predictors.lp import LpPrediction
from ae4bv_bench.solvers.base import Status

_RELAXING_SHARE = 0.5
# A proof needs the time more than the last small gains do.
_PROOF_PATIENCE = 3


@dataclass(frozen=True)
class Rens(Method):
    name = "rens"
    uses_history, starts_cold = False, True

    # Stop after so many regions in a row without a gain. With 0, end with the original problem.
    patience: int = 0
    # What a region gets at first, as a share of the time limit, or of 10 s without one.
    step: float = 0.05
    # How many of the least sure variables the first region frees.
    first: int = 40

    def run(self, search: Search) -> None:
        limit = search.limits.time_limit
        # Steps grow more slowly than the limit: a long search wants more of them, too. A proof's
        # limit is generous, and says nothing of what its start is worth.
        scale = 10 if limit == inf or search.is_proving else (10 * limit) ** 0.5
        engine = Engine(search, self.step * min(limit, scale))
        is_due = not engine.sub_mips.movable.any() or self._search(search, engine)
        if search.is_proving and search.original is None:
            return  # The proof has parameters of its own.
        if is_due and search.remaining and not search.is_settled and not _is_over(search):
            search.solve_original()

    def open(self, search: Search, engine: Engine) -> None:
        """Steps that need not wait for the relaxation."""

    def predict(self, search: Search, relaxed: Floats, prices: Floats) -> LpPrediction:
        return LpPrediction(relaxed, prices)

    def schedule(self, search: Search) -> Schedule:
        return {}

    def _search(self, search: Search, engine: Engine) -> bool:
        """Returns whether the original problem is due."""
        self.open(search, engine)
        began, integer = search.seconds, search.mip.integer
        relaxation = search.relax(seconds=_RELAXING_SHARE * search.remaining)
        if relaxation:
            engine.step_seconds = max(engine.step_seconds, search.seconds - began)
            prices = price_ranks(relaxation.reduced_costs[integer])
            prediction = self.predict(search, relaxation.point[integer], prices)
        elif engine.incumbent is not None:  # The LP is too slow, so the incumbent stands in.
            prediction = self.predict(search, engine.incumbent, 0 * engine.incumbent)
        else:
            return True
        snapshot, first = engine.snapshot(prediction), rens.Rens()
        rounding = first.propose(snapshot, self.first, engine.random)
        engine.solve(first.name, rounding, engine.step_seconds, gap=1e-3)
        kinds, past = [kind() for kind in NEIGHBOURHOODS.values()], self.schedule(search)
        patience = self.patience or _PROOF_PATIENCE * search.is_proving
        is_due = engine.improve(snapshot, kinds, past, patience)
        if search.point is None and search.solver.first_answer_params and search.remaining:
            search.solve_original(search.solver.first_answer_params)
            if search.point is None or _is_over(search):
                return True
            search.original = None
            return engine.improve(snapshot, kinds, past, patience)
        return is_due

    @classmethod
    def candidates(cls, model: Model) -> list[Options]:
        return grid(patience=(3, 10))


def _is_over(search: Search) -> bool:
    stopped_early = (Status.FEASIBLE, Status.NO_ANSWER)
    return search.original is not None and search.original.status not in stopped_early
