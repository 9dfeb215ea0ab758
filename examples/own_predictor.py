"""A predictor of your own: a small PyTorch network that looks at one variable at a time.

ae4bv fit --instances days --out days.ae4bv --plugin examples/own_predictor.py --predictor mlp
"""

from dataclasses import dataclass

import numpy as np
import torch

from ae4bv_bench import Predictor, register_predictor


def features(question, incumbent):
    relaxed = question.relaxed
    current = relaxed if incumbent is None else question.integers(incumbent)
    columns = [relaxed, question.prices, current, np.full_like(relaxed, incumbent is None)]
    return torch.tensor(np.stack(columns, axis=1), dtype=torch.float32)


@register_predictor
@dataclass(frozen=True)
class Mlp(Predictor):
    name = "mlp"
    space = {"width": (4, 64), "learning_rate": (1e-3, 1e-1)}

    width: int = 16
    learning_rate: float = 0.02

    def network(self):
        return torch.nn.Sequential(
            torch.nn.Linear(4, self.width), torch.nn.ReLU(), torch.nn.Linear(self.width, 1)
        )

    def fit(self, training):
        network = self.network()

        def loss(example):
            logits = network(features(example.question, example.incumbent).to(training.device))
            answer = logits.new_tensor(example.answer).clamp(0, 1)
            return torch.nn.functional.binary_cross_entropy_with_logits(logits[:, 0], answer)

        return training.descend(network, loss, self.learning_rate)

    def predict(self, weights, question, incumbent):
        network = self.network()
        network.load_state_dict({name: torch.tensor(array) for name, array in weights.items()})
        chances = network(features(question, incumbent))[:, 0].sigmoid().detach().numpy()
        return np.where(question.mip.binary[question.mip.integer], chances, question.relaxed)
