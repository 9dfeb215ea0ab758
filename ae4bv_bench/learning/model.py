"""Everything learned about one family."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ae4bv_bench.arrays import Indices
from ae4bv_bench.learning.expectation import Expectation
from ae4bv_bench.learning.fitted import Fitted
from ae4bv_bench.learning.guide import Guide
from ae4bv_bench.learning.history import NAMELESS, History
from ae4bv_bench.learning.network import Decoder, Network
from ae4bv_bench.learning.schedule import Schedule
from ae4bv_bench.learning.sharing import Sharing
from ae4bv_bench.learning.spread import spread_rows
from ae4bv_bench.learning.tree import Tree, grow_tree

Options = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Model:
    """`options` holds the tuned options of each method, by the method's name.

    A name such as `replay/outside` holds the options of one of `auto`'s routes.
    """

    history: History
    decoders: dict[str, Decoder]
    spread: Indices
    tree: Tree | None = None
    options: dict[str, Options] = field(default_factory=dict)
    expectation: Expectation | None = None
    # Spent on training and on choosing the options.
    learning_seconds: float = 0.0
    guide: Guide | None = None
    schedule: Schedule = field(default_factory=dict)
    sharing: Sharing = Sharing()
    # Those that were trained on samples, by name.
    predictors: dict[str, Fitted] = field(default_factory=dict)
    # Where names do not carry over: the share of the variables that recent answers have used.
    used_share: float | None = None

    def without_names(self) -> "Model":
        """What still holds for an instance that shares no variables with the history."""
        return replace(
            self, history=NAMELESS, decoders={}, spread=np.empty(0, int), tree=None, guide=None
        )


def nameless_model() -> Model:
    return Model(NAMELESS, {}, np.empty(0, int))


def assemble_model(
    history: History, networks: Mapping[str, Network], trained_on: Sequence[str] | None = None
) -> Model:
    """`trained_on` names the networks' binaries, where the history now has others."""
    names = history.binary_names
    decoders = {
        name: network.decoder_over(history.vectors, names, trained_on or names)
        for name, network in networks.items()
    }
    tree = grow_tree(history.space.features, history.vectors) if history.space else None
    seconds = sum(network.seconds for network in networks.values())
    return Model(history, decoders, spread_rows(history.vectors), tree, learning_seconds=seconds)
