"""`rens`: the anytime search without a history. It starts in the LP relaxation's rounding box."""

from dataclasses import dataclass
from math import inf

from ae4bv_bench.arrays import Floats
from ae4bv_bench.learning.casebook import price_ranks
from ae4bv_bench.learning.model import Model, Options
from ae4bv_bench.learning.schedule import Schedule
from ae4bv_bench.methods.base import Method, grid
from ae4bv_bench.methods.beliefs import Belief
from ae4bv_bench.methods.regions import Regions
from ae4bv_bench.methods.search import Search
from ae4bv_bench.methods.widening import Widening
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
        widening = Widening(search, self.step * min(limit, scale))
        is_due = not widening.movable.any() or self._search(widening)
        if search.is_proving and search.original is None:
            return  # The proof has parameters of its own.
        if is_due and search.remaining and not search.is_settled and not _is_over(search):
            search.solve_original()

    def open(self, widening: Widening) -> None:
        """Steps that need not wait for the relaxation."""

    def belief(self, search: Search, relaxed: Floats, prices: Floats) -> Belief:
        return Belief(relaxed, prices)

    def schedule(self, search: Search) -> Schedule:
        return {}

    def _search(self, widening: Widening) -> bool:
        """Returns whether the original problem is due."""
        search, integer = widening.search, widening.search.mip.integer
        self.open(widening)
        began = search.seconds
        relaxation = search.relax(seconds=_RELAXING_SHARE * search.remaining)
        if relaxation:
            widening.step_seconds = max(widening.step_seconds, search.seconds - began)
            prices = price_ranks(relaxation.reduced_costs[integer])
            belief = self.belief(search, relaxation.point[integer], prices)
        elif widening.best is not None:  # The LP is too slow, so the opening's answer stands in.
            belief = self.belief(search, widening.best, 0 * widening.best)
        else:
            return True
        regions = Regions(belief, widening.structure, widening.movable, search.limits.seed)
        widening.look("rounding", regions.first(self.first), widening.step_seconds, gap=1e-3)
        schedule, patience = (
            self.schedule(search),
            self.patience or _PROOF_PATIENCE * search.is_proving,
        )
        is_due = widening.widen(regions, schedule, patience)
        first_answer = getattr(search.solver, "first_answer_params", None)
        if search.point is None and first_answer and search.remaining:
            search.solve_original(first_answer)
            if search.point is None or _is_over(search):
                return True
            search.original = None
            return widening.widen(regions, schedule, patience)
        return is_due

    @classmethod
    def candidates(cls, model: Model) -> list[Options]:
        return grid(patience=(3, 10))


def _is_over(search: Search) -> bool:
    stopped_early = (Status.FEASIBLE, Status.NO_ANSWER)
    return search.original is not None and search.original.status not in stopped_early
