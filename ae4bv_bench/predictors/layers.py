"""Layers in NumPy. A network written with them is trained in PyTorch and solves without it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from ae4bv_bench.history.fitted import Weights

# An array of NumPy here, and a tensor in `TorchLayers`.
Values = Any


class Layers:
    """With `random`, a weight that is missing is drawn when a layer first needs it."""

    def __init__(self, weights: Any, random: np.random.Generator | None = None) -> None:
        self.weights, self._random = weights, random

    def linear(self, name: str, values: Values, width: int, scale: float = 1.0) -> Values:
        if self._random is not None and name not in self.weights:
            count = values.shape[1]
            drawn = self._random.normal(0, scale / np.sqrt(count), (count, width))
            self.weights[name] = drawn.astype(np.float32)
            self.weights[f"{name}_bias"] = np.zeros(width, np.float32)
        return self._affine(values, self.weights[name], self.weights[f"{name}_bias"])

    def rectified(self, name: str, values: Values, width: int) -> Values:
        """A linear layer and a ReLU."""
        return self.relu(self.linear(name, values, width, np.sqrt(2)))

    def given(self, array: np.ndarray) -> Values:
        return array.astype(np.float32, copy=False)

    def product(self, matrix: sparse.csr_array, values: Values, transposed: bool = False) -> Values:
        return (matrix.T if transposed else matrix) @ values

    def joined(self, *parts: Values) -> Values:
        return np.concatenate(parts, axis=1)

    def relu(self, values: Values) -> Values:
        """It may overwrite its argument."""
        return np.maximum(values, 0, out=values)

    def sigmoid(self, values: Values) -> Values:
        return 0.5 + 0.5 * np.tanh(0.5 * values)

    def squashed(self, values: Values) -> Values:
        """Linear near zero and logarithmic beyond, for sums whose size depends on the instance."""
        return np.arcsinh(values)

    def standardised(self, values: Values) -> Values:
        centred = values - values.mean(1)[:, None]
        return centred / ((centred * centred).mean(1)[:, None] + 1e-5) ** 0.5

    def _affine(self, values: Values, weights: Values, bias: Values) -> Values:
        result = values @ weights
        result += bias
        return result


def first_weights(network: Callable[[Layers], Values], seed: int) -> Weights:
    weights: Weights = {}
    network(Layers(weights, np.random.default_rng(seed)))
    return weights
