"""The route of `--prove`: a learned answer, then the original problem, tuned for a start."""

from dataclasses import dataclass, field
from typing import Any

from ae4bv_bench.methods.base import Method
from ae4bv_bench.methods.registry import make_route
from ae4bv_bench.search.guided_run import Search


@dataclass(frozen=True)
class Proof(Method):
    name = "proof"

    # The route that finds the start; empty for none.
    start: str = ""
    solver: str = ""
    params: dict[str, Any] = field(default_factory=dict)

    def run(self, search: Search) -> None:
        search.is_proving = True
        if self.start:
            make_route(self.start, search.model).run(search)
        if search.original is None and search.remaining and not search.is_settled:
            # Parameters that drop the solver's heuristics are safe only with an answer in hand.
            suit = self.solver == search.solver.name and (
                not self.start or search.point is not None
            )
            search.solve_original(self.params if suit else None)
