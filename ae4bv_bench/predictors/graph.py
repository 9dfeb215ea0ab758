"""`ae4bv-graph`: a denoising autoencoder on the graph of variables and rows.

It encodes the instance with a noisy solution into a short code for each variable, and decodes the
best solution. In each round the variables make a few guesses, the rows measure by how much those
break them, and send prices back. Those sums mean the same in an instance of any size, and all
rounds share their weights, as those of an iterative solver do.
"""

from dataclasses import dataclass

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.history.fitted import Weights
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.graph_features import Graph
from ae4bv_bench.predictors.layers import Layers, Values
from ae4bv_bench.predictors.question import Question
from ae4bv_bench.predictors.training import Training
from ae4bv_bench.predictors.training_set import Example

_GUESSES = 4
# Rows can far outnumber variables, and have less to remember.
_ROW_WIDTH = 12


@dataclass(frozen=True)
class GraphAutoencoder(Predictor):
    name, needs_lp = "ae4bv-graph", False
    space = {"layers": (3, 8), "latent": (2, 16), "learning_rate": (2e-3, 2e-2)}

    layers: int = 6
    width: int = 24
    latent: int = 8
    learning_rate: float = 6e-3

    def fit(self, training: Training) -> Weights:
        from ae4bv_bench.predictors.torch_layers import train_layers

        return train_layers(
            training, lambda net, example: self.logits(net, example.question, example.incumbent),
            _targets, self.learning_rate,
        )  # fmt: skip

    def predict(self, weights: Weights, question: Question, incumbent: Floats | None) -> Floats:
        net, mip = Layers(weights), question.mip
        one, above, below = net.sigmoid(self.logits(net, question, incumbent))[mip.integer].T
        moved = _start(question, incumbent) + above - below
        expected: Floats = np.where(mip.binary[mip.integer], one, moved)
        return expected.clip(mip.lower[mip.integer], mip.upper[mip.integer])

    def logits(self, net: Layers, question: Question, incumbent: Floats | None) -> Values:
        """For each variable: that it is 1, and that it lies above and below its noisy value."""
        graph, width = question.once(Graph), self.width
        of_columns, of_rows = map(net.given, graph.features(incumbent))
        columns = net.rectified("columns", of_columns, width)
        own, rows = net.linear("own", columns, width), net.linear("rows", of_rows, _ROW_WIDTH)
        for _ in range(self.layers):
            heard = _heard_by_rows(net, graph, net.linear("say", columns, 2 * _GUESSES))
            judged = net.relu(rows + net.linear("row", net.joined(*heard), _ROW_WIDTH))
            heard = _heard_by_columns(net, graph, net.linear("reply", judged, 2 * _GUESSES))
            hidden = net.relu(own + net.linear("hear", net.joined(columns, *heard), width))
            gate = net.sigmoid(net.linear("gate", hidden, width))
            columns = columns + gate * (net.linear("column", hidden, width) - columns)
        code = net.linear("encode", columns, self.latent)
        return net.linear("decode", net.rectified("widen", code, width), 3, 0.3)


def _heard_by_rows(net: Layers, graph: Graph, said: Values) -> list[Values]:
    sums = net.product(graph.matrix, net.sigmoid(said[:, :_GUESSES] - 2))
    return [
        net.squashed(sums - net.given(graph.sides[:, None])),
        net.product(graph.pattern, said[:, _GUESSES:]) / net.given(graph.lengths[:, None]),
    ]


def _heard_by_columns(net: Layers, graph: Graph, said: Values) -> list[Values]:
    sums = net.product(graph.matrix, said[:, :_GUESSES], transposed=True)
    others = net.product(graph.pattern, said[:, _GUESSES:], transposed=True)
    return [
        net.squashed(sums / 2),
        sums / net.given(graph.column_sizes[:, None]),
        others / net.given(graph.degrees[:, None]),
    ]


def _start(question: Question, incumbent: Floats | None) -> Floats:
    integers = question.integers(incumbent)
    return question.relaxed.round() if integers is None else integers


def _targets(example: Example) -> tuple[Floats, Floats]:
    question, mip = example.question, example.question.mip
    moved, is_binary = example.answer - _start(question, example.incumbent), mip.binary[mip.integer]
    targets, weights = np.zeros((2, len(mip.integer), 3))
    targets[mip.integer] = np.clip(np.c_[example.answer, moved, -moved], 0, 1)
    weights[mip.integer] = np.c_[is_binary, ~is_binary, ~is_binary] * question.movable[:, None]
    return targets, weights
