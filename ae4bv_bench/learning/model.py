"""Everything learned about one family."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ae4bv_bench.arrays import Indices
from ae4bv_bench.learning.history import History
from ae4bv_bench.learning.network import Decoder, Network
from ae4bv_bench.learning.spread import spread_rows
from ae4bv_bench.learning.tree import Tree, grow_tree

Options = dict[str, Any]


@dataclass(frozen=True)
class Expectation:
    """What the method behind `auto` did on validation instances."""

    method: str
    gap_budget_percent: float
    instances: int
    mean_seconds: float
    mean_gap_percent: float
    worst_gap_percent: float
    # With 95% confidence, at least this share of new instances stays within the budget.
    share_within_budget: float
    speedup: float
    plain_instances: int
    # `plain` timed out on some instances, so the true speed-up is larger.
    speedup_is_lower_bound: bool
    # The time budget ended some method's race before it was decided.
    cut_short: bool = False

    def __str__(self) -> str:
        if self.method == "plain" and self.cut_short:
            return (
                "Within the time budget, no method proved clearly faster than the solver alone, "
                "so auto solves the original problem. Learning does not help this family, or "
                "needs a larger time budget to show that it does."
            )
        if self.method == "plain":
            return (
                "Learning does not help this family: in validation, no method was clearly faster "
                f"than the solver alone within the gap budget of {self.gap_budget_percent:g}%. "
                "auto solves the original problem."
            )
        return (
            f"auto uses {self.method}. Expect a speed-up of "
            f"{'at least' if self.speedup_is_lower_bound else 'about'} {self.speedup:.1f}x "
            f"({self.mean_seconds:.3g} s a solve; the solver alone was timed on "
            f"{self.plain_instances} instances) at a mean gap of {self.mean_gap_percent:.4f}% "
            f"(worst {self.worst_gap_percent:.4f}% of {self.instances} validation instances). "
            f"With 95% confidence, at least {int(100 * self.share_within_budget)}% of new "
            f"instances like these stay within the budget of {self.gap_budget_percent:g}%."
        )


@dataclass(frozen=True, eq=False)
class Model:
    """`options` holds the tuned options of each method, by the method's name."""

    history: History
    decoders: dict[str, Decoder]
    spread: Indices
    tree: Tree | None = None
    options: dict[str, Options] = field(default_factory=dict)
    expectation: Expectation | None = None
    # Spent on training and on choosing the options.
    learning_seconds: float = 0.0


def assemble_model(history: History, networks: Mapping[str, Network]) -> Model:
    decoders = {name: network.decoder(history.vectors) for name, network in networks.items()}
    tree = grow_tree(history.space.features, history.vectors) if history.space else None
    seconds = sum(network.seconds for network in networks.values())
    return Model(history, decoders, spread_rows(history.vectors), tree, learning_seconds=seconds)
