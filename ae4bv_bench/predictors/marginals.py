"""The graph network of Han et al.'s Predict-and-Search (arXiv:2302.05636), from their paper.

It sees the instance alone, and learns each binary's share in a pool of solutions that are weighted
by their objectives.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.special import softmax

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.history.fitted import Weights
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.layers import Layers, Values
from ae4bv_bench.predictors.question import Question
from ae4bv_bench.predictors.training import Training
from ae4bv_bench.predictors.training_set import Example

_POSITION_BITS = 12


class _Edges:
    """The features of the nodes and edges, and a matrix that picks each end of every edge."""

    def __init__(self, question: Question) -> None:
        mip, entries = question.mip, question.mip.matrix.tocoo()
        (rows, columns), count = entries.shape, entries.nnz
        self.row_ends, self.column_ends = (
            sparse.csr_array(
                (np.ones(count, np.float32), ends, np.arange(count + 1)), (count, size)
            )
            for ends, size in ((entries.row, rows), (entries.col, columns))
        )
        self.coefficients = np.arcsinh(entries.data)[:, None]
        degrees, lengths = self.column_ends.sum(0), self.row_ends.sum(0)
        most, least = np.zeros((2, columns))
        np.maximum.at(most, entries.col, entries.data)
        np.minimum.at(least, entries.col, entries.data)
        means = mip.matrix.sum(0) / np.maximum(degrees, 1)
        own = np.c_[mip.sign * mip.objective, means, degrees, most, least]
        position = np.arange(columns)[:, None] >> np.arange(_POSITION_BITS) & 1
        self.columns = np.c_[_from_0_to_1(own), mip.integer, position]
        has_floor, has_ceiling = mip.row_lower > -np.inf, mip.row_upper < np.inf
        sides = np.where(has_ceiling, mip.row_upper, np.where(has_floor, mip.row_lower, 0))
        own = np.c_[mip.matrix.sum(1) / np.maximum(lengths, 1), lengths, sides]
        self.rows = np.c_[_from_0_to_1(own), has_floor, has_ceiling]


@dataclass(frozen=True)
class Marginals(Predictor):
    name = "predict-and-search"
    space = {"learning_rate": (5e-4, 1e-2), "temperature": (1e-3, 1e-1)}

    layers: int = 2
    width: int = 64
    learning_rate: float = 3e-3
    # A solution that is this share worse than the best weighs 1/e as much.
    temperature: float = 0.01

    def fit(self, training: Training) -> Weights:
        from ae4bv_bench.predictors.torch_layers import train_layers

        return train_layers(
            training, lambda net, example: self._logits(net, example.question), self._targets,
            self.learning_rate,
        )  # fmt: skip

    def predict(self, weights: Weights, question: Question, incumbent: Floats | None) -> Floats:
        net, mip = Layers(weights), question.mip
        chances = net.sigmoid(self._logits(net, question))[mip.integer, 0]
        return np.where(mip.binary[mip.integer] & question.movable, chances, question.relaxed)

    def _logits(self, net: Layers, question: Question) -> Values:
        edges, width = question.once(_Edges), self.width
        columns, rows = (
            net.rectified(f"{name}1", net.rectified(f"{name}0", net.given(own), width), width)
            for name, own in (("columns", edges.columns), ("rows", edges.rows))
        )

        def convolved(name: str, own: Values, others: Values, ends: list[Values]) -> Values:
            near = net.product(ends[0], net.linear(f"{name}_own", own, width))
            far = net.product(ends[1], net.linear(f"{name}_other", others, width))
            edge = net.linear(f"{name}_edge", net.given(edges.coefficients), width)
            heard = net.product(ends[0], net.relu(near + far + edge), transposed=True)
            heard = net.standardised(net.linear(f"{name}_sum", heard, width))
            return net.linear(
                name, net.rectified(f"{name}_in", net.joined(heard, own), width), width
            )

        ends = [edges.row_ends, edges.column_ends]
        for turn in range(self.layers):
            rows = convolved(f"row{turn}", rows, columns, ends)
            columns = convolved(f"column{turn}", columns, rows, ends[::-1])
        return net.linear("out", net.rectified("last", columns, width), 1)

    def _targets(self, example: Example) -> tuple[Floats, Floats]:
        mip, pool = example.question.mip, example.pool
        costs = mip.sign * (pool @ mip.objective + mip.offset)
        weights = softmax(-costs / (self.temperature * max(abs(costs[-1]), 1e-9)))
        counted = 1.0 * (mip.binary & (mip.lower < mip.upper))
        return np.clip(weights @ pool, 0, 1)[:, None], counted[:, None]


def _from_0_to_1(table: Floats) -> Floats:
    shifted = table - table.min(axis=0, initial=np.inf)
    scaled: Floats = shifted / np.maximum(shifted.max(axis=0, initial=0), 1e-9)
    return scaled
