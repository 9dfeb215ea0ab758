"""`plain-tuned`: the solver with tuned parameters and no history."""

from dataclasses import dataclass, field
from typing import Any

from ae4bv_bench.methods.base import Method
from ae4bv_bench.search.guided_run import Search


@dataclass(frozen=True)
class PlainTuned(Method):
    """The solver alone, with tuned parameters."""

    name = "plain-tuned"
    uses_history, starts_cold = False, True

    solver: str = ""
    params: dict[str, Any] = field(default_factory=dict)

    def run(self, search: Search) -> None:
        if self.solver != search.solver.name:
            search.notes.append(
                f"No parameters were tuned for {search.solver.name}, so this is plain; "
                "`ae4bv fit --prove` tunes them."
            )
        search.solve_original(self.params if self.solver == search.solver.name else None)
