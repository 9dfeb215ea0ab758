"""Everything learned about one family."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ae4bv_bench.arrays import Indices
from ae4bv_bench.learning.expectation import Expectation as Expectation
from ae4bv_bench.learning.guide import Guide
from ae4bv_bench.learning.history import History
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
