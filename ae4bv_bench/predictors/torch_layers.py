"""The same layers in PyTorch, and the training of a network that is written with them."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import torch
from scipy import sparse
from torch.nn.functional import binary_cross_entropy_with_logits

from ae4bv_bench.history.fitted import Weights
from ae4bv_bench.predictors.layers import Layers, Values, first_weights
from ae4bv_bench.predictors.training import Training
from ae4bv_bench.predictors.training_set import Example

# Takes the layers and an example. The first gives logits, the second their targets and weights.
Network = Callable[[Layers, Example], Values]
Targets = Callable[[Example], tuple[np.ndarray, np.ndarray]]


class TorchLayers(Layers):
    def __init__(self, weights: Any, device: str = "cpu") -> None:
        super().__init__(weights)
        self._device = device
        self._matrices: dict[int, tuple[sparse.csr_array, torch.Tensor, torch.Tensor]] = {}

    def given(self, array: np.ndarray) -> torch.Tensor:
        return torch.from_numpy(super().given(array)).to(self._device)

    def product(self, matrix: sparse.csr_array, values: Values, transposed: bool = False) -> Values:
        if id(matrix) not in self._matrices:  # It is kept too, so that its id stays its own.
            self._matrices[id(matrix)] = (
                matrix,
                self._sparse(matrix),
                self._sparse(matrix.T.tocsr()),
            )
        _, own, other = self._matrices[id(matrix)]
        pair = (other, own) if transposed else (own, other)
        return _Product.apply(values, *pair)

    def joined(self, *parts: Values) -> torch.Tensor:
        return torch.cat(parts, dim=1)

    def relu(self, values: Values) -> torch.Tensor:
        return torch.relu_(values)

    def sigmoid(self, values: Values) -> torch.Tensor:
        return torch.sigmoid(values)

    def squashed(self, values: Values) -> torch.Tensor:
        return torch.asinh(values)

    def _affine(self, values: Values, weights: Values, bias: Values) -> torch.Tensor:
        return torch.addmm(bias, values, weights)

    def _sparse(self, matrix: sparse.csr_array) -> torch.Tensor:
        places = (torch.from_numpy(a.astype(np.int32)) for a in (matrix.indptr, matrix.indices))
        with warnings.catch_warnings(action="ignore"):  # PyTorch calls its CSR tensors a beta.
            return torch.sparse_csr_tensor(
                next(places), next(places), torch.from_numpy(matrix.data), matrix.shape,
                device=self._device, check_invariants=False,
            )  # fmt: skip


class _Product(torch.autograd.Function):
    """PyTorch's own would transpose the matrix again in every backward pass."""

    @staticmethod
    def forward(context: Any, values: Values, matrix: Values, transposed: Values) -> Values:
        context.transposed = transposed
        return matrix @ values.contiguous()

    @staticmethod
    def backward(context: Any, gradient: Values) -> Values:
        return context.transposed @ gradient.contiguous(), None, None


def train_layers(
    training: Training, network: Network, targets_of: Targets, learning_rate: float
) -> Weights:
    example = next(training.examples())
    drawn = first_weights(lambda layers: network(layers, example), training.seed)
    parameters = torch.nn.ParameterDict({name: torch.from_numpy(w) for name, w in drawn.items()})

    def loss_of(example: Example) -> torch.Tensor:
        layers = TorchLayers(parameters, training.device)
        targets, weights = map(layers.given, targets_of(example))
        logits = network(layers, example)
        total = binary_cross_entropy_with_logits(logits, targets, weights, reduction="sum")
        return total / weights.sum().clamp(min=1)

    return training.descend(parameters, loss_of, learning_rate)
