"""`tree`: predict every binary from the parameters, the paper's end-to-end baseline."""

from dataclasses import dataclass

from ae4bv_bench.history.model import Model, Options
from ae4bv_bench.methods.base import Method, grid
from ae4bv_bench.predictors.tree import MAX_DEPTH, Tree, TreeVote
from ae4bv_bench.search.guided_run import Search


@dataclass(frozen=True)
class TreePrediction(Method):
    """Predicts every binary with a decision tree, and solves for the rest."""

    name = "tree"
    needs_parameters, predictors = True, (TreeVote,)
    # An infeasible prediction is this baseline's result, not something to repair.
    falls_back = False

    depth: int = MAX_DEPTH

    def run(self, search: Search) -> None:
        case = search.case
        history, features = case.space.features, case.position.features
        if held := TreeVote.held_by(case.model):
            rows = Tree(**held[1]).companions(history, features, self.depth)
            search.complete(case.vectors[rows].mean(axis=0) > 0.5)

    @classmethod
    def candidates(cls, model: Model) -> list[Options]:
        return grid(depth=(3, 6, 10, MAX_DEPTH))
