"""`ae4bv-local`: tight cuts from the optima of the nearest past instances."""

from dataclasses import dataclass

from ae4bv_bench._plumbing.arrays import Indices
from ae4bv_bench.history.model import Model, Options
from ae4bv_bench.methods.ae4bv import Ae4bv
from ae4bv_bench.methods.base import grid, tight_networks
from ae4bv_bench.methods.knn_fix import NEIGHBOUR_COUNTS
from ae4bv_bench.search.case import Case


@dataclass(frozen=True)
class Ae4bvLocal(Ae4bv):
    """Replays past optima, then solves within cuts from the nearest past instances."""

    name = "ae4bv-local"
    needs_parameters = True

    neighbours: int = 10

    def support(self, case: Case) -> Indices:
        return case.nearest(self.neighbours)

    @classmethod
    def candidates(cls, model: Model) -> list[Options]:
        return grid(
            neighbours=NEIGHBOUR_COUNTS,
            starts=(40, 0),
            network=tight_networks(model),
            split=("decoded", "recorded"),
        )
