"""`plain`: the solver alone."""

from dataclasses import dataclass

from ae4bv_bench.methods.base import Method
from ae4bv_bench.search.guided_run import Search


@dataclass(frozen=True)
class Plain(Method):
    """The solver alone."""

    name = "plain"
    uses_history, starts_cold = False, True

    def run(self, search: Search) -> None:
        search.solve_original()
