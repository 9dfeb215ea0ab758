"""`knn-start`: solve the original problem from the best of the nearest optima. Loses nothing."""

from dataclasses import dataclass

from ae4bv_bench.methods.base import Method
from ae4bv_bench.search.guided_run import Search


@dataclass(frozen=True)
class KnnStart(Method):
    """Solves the original problem, starting from the best of the nearest past optima."""

    name = "knn-start"

    starts: int = 40

    def run(self, search: Search) -> None:
        search.replay(search.case.promising(self.starts))
        search.solve_original()
