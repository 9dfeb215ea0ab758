"""The one training loop. Ray Train, Ray Tune and `ae4bv fit` all run it."""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, inf
from time import perf_counter

import numpy as np
import torch
from torch.nn.functional import binary_cross_entropy_with_logits

from ae4bv_bench._plumbing.arrays import Flags
from ae4bv_bench.predictors.autoencoder import Autoencoder
from ae4bv_bench.predictors.network import Network
from ae4bv_bench.predictors.network_settings import NetworkSettings


@dataclass(frozen=True)
class Worker:
    """One process's place in data-parallel training. The default trains alone."""

    rank: int = 0
    count: int = 1
    device: str = "cpu"
    prepare: Callable[[torch.nn.Module], torch.nn.Module] = lambda module: module


ALONE = Worker()


def train_network(
    vectors: Flags,
    settings: NetworkSettings,
    seed: int = 0,
    worker: Worker = ALONE,
    seconds: float = inf,
    held_out: Flags | None = None,
) -> Network:
    """Train on optima, one a row. `seconds` cuts a lone worker's training short."""
    torch.set_num_threads(1)
    torch.manual_seed(seed)
    autoencoder = Autoencoder(vectors.shape[1], settings).to(worker.device)
    _start_decoder(autoencoder.decoder, vectors, settings.rectified)
    module = worker.prepare(autoencoder)
    torch.manual_seed(seed + worker.rank)
    own_rows = shard(len(vectors), worker.rank, worker.count)
    examples = torch.from_numpy(vectors[own_rows]).to(worker.device)
    batch_size = max(1, settings.batch_size // worker.count)
    steps = settings.epochs * ceil(len(examples) / batch_size)
    optimizer = torch.optim.Adam(module.parameters(), settings.learning_rate, fused=True)
    schedule = None
    if settings.one_cycle:
        schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, settings.learning_rate, steps + 1)

    def loss_of(network: torch.nn.Module, target: torch.Tensor) -> torch.Tensor:
        logits = network(target) - settings.margin * (2 * target - 1)
        return binary_cross_entropy_with_logits(logits, target)

    tests = torch.from_numpy(vectors[:0] if held_out is None else held_out).to(worker.device)
    validation_losses = []
    losses, began = [], perf_counter()  # Not before: the first optimizer takes seconds to import.
    for _ in range(settings.epochs):
        total = 0.0
        for rows in torch.randperm(len(examples)).split(batch_size):
            loss = loss_of(module, examples[rows].float())
            optimizer.zero_grad()
            loss.backward()
            optimizer.step()
            if schedule:
                schedule.step()
            total += loss.item() * len(rows)
        losses.append(total / len(examples))
        if len(tests):
            with torch.no_grad():
                validation_losses.append(loss_of(autoencoder.eval(), tests.float()).item())
            autoencoder.train()
        if perf_counter() - began > seconds:
            break
    weights = {name: value.cpu().numpy() for name, value in autoencoder.state_dict().items()}
    seconds = perf_counter() - began
    return Network(weights, settings.skip, losses, seconds, settings.rectified, validation_losses)


def _start_decoder(decoder: torch.nn.Linear, vectors: Flags, rectified: bool) -> None:
    if rectified:  # The weights must learn the constants, as the script's cuts lose the bias.
        torch.nn.init.normal_(decoder.weight, std=0.01)
        torch.nn.init.zeros_(decoder.bias)
        return
    # Starting each logit at its bit's log-odds spares the first epochs from learning constants.
    share = (vectors.sum(axis=0) + 0.01) / (len(vectors) + 0.02)
    decoder.bias.data.copy_(torch.from_numpy(np.log(share / (1 - share))))


def shard(rows: int, rank: int, workers: int) -> list[int]:
    """A worker's rows. Shards wrap round to equal length, as workers must step together."""
    return [row % rows for row in range(rank, ceil(rows / workers) * workers, workers)]
