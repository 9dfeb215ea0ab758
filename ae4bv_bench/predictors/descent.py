"""Gradient descent on a stream of examples, for any PyTorch network, alone or with others."""

from collections.abc import Callable, Iterator, Sequence
from math import cos, pi
from statistics import fmean
from time import perf_counter

import numpy as np
import torch
import torch.distributed

from ae4bv_bench.predictors.training_set import Example

_WARM_UP_SHARE, _WEIGHT_DECAY, _MOST_GRADIENT = 0.03, 0.01, 1.0
_CURVE_POINTS = 100
# So that following the held-out loss costs only a few percent of the time.
_STEPS_A_TEST = 8


def descend(
    network: torch.nn.Module,
    loss_of: Callable[[Example], torch.Tensor],
    learning_rate: float,
    examples: Iterator[Example],
    seconds: float,
    most_steps: float,
    workers: int = 1,
    held_out: Sequence[Example] = (),
) -> tuple[list[float], dict[int, float]]:
    """Returns the curve of the loss, and the loss on `held_out` at some of its points.

    The rate fades with the time or the steps, if those end first. All workers start from the same
    weights and take the same steps, on the mean of their gradients.
    """
    parameters = [parameter for parameter in network.parameters() if parameter.requires_grad]
    torch.set_num_threads(1)
    for parameter in parameters * (workers > 1):
        torch.distributed.broadcast(parameter.data, 0)
    optimizer = torch.optim.AdamW(parameters, learning_rate, weight_decay=_WEIGHT_DECAY, fused=True)
    began, losses, validation = perf_counter(), [], {}
    for step, example in enumerate(examples, 1):
        optimizer.zero_grad()
        (loss := loss_of(example)).backward()
        state = [max((perf_counter() - began) / seconds, step / most_steps), loss.item()]
        done, mean_loss = _averaged(parameters, state, workers) if workers > 1 else state
        if not np.isfinite(mean_loss):
            raise ValueError("training diverged")
        losses.append(mean_loss)
        if held_out and (done >= 1 or step % (_STEPS_A_TEST * len(held_out)) == 1):
            network.eval()
            with torch.no_grad():
                validation[step - 1] = fmean(loss_of(test).item() for test in held_out)
            network.train()
        if done >= 1:
            break
        torch.nn.utils.clip_grad_norm_(parameters, _MOST_GRADIENT, foreach=True)
        share = min(done / _WARM_UP_SHARE, (1 + cos(pi * done)) / 2)
        optimizer.param_groups[0]["lr"] = learning_rate * share
        optimizer.step()
    curve = [float(part.mean()) for part in np.array_split(losses, min(len(losses), _CURVE_POINTS))]
    return curve, {at * len(curve) // len(losses): loss for at, loss in validation.items()}


def _averaged(parameters: list[torch.nn.Parameter], state: list[float], count: int) -> list[float]:
    """The clock travels with the gradients, so that all workers stop at the same step."""
    gradients = [torch.zeros_like(p) if p.grad is None else p.grad for p in parameters]
    joined = torch.cat([*(each.flatten() for each in gradients), gradients[0].new_tensor(state)])
    torch.distributed.all_reduce(joined)
    *means, shared = (joined / count).split([*(p.numel() for p in parameters), len(state)])
    for parameter, mean in zip(parameters, means, strict=True):
        parameter.grad = mean.view_as(parameter)
    return [float(value) for value in shared]
