"""Run the training loop under Ray Train."""

import logging
import secrets
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from math import inf
from pathlib import Path
from typing import Any

import numpy as np
import ray
import ray.train
import ray.train.torch
import torch.distributed

from ae4bv_bench.arrays import Flags
from ae4bv_bench.cluster.executor import LocalExecutor
from ae4bv_bench.cluster.rendezvous import torch_config
from ae4bv_bench.cluster.settings import TrainingSettings
from ae4bv_bench.cluster.startup import cluster_cpus
from ae4bv_bench.errors import Ae4bvError, InputError
from ae4bv_bench.interrupts import handlers_kept
from ae4bv_bench.learning.network import Network
from ae4bv_bench.learning.network_file import load_network, network_bytes
from ae4bv_bench.learning.network_settings import NetworkSettings
from ae4bv_bench.learning.training import Worker, train_network
from ae4bv_bench.redaction import redact

Order = tuple[Flags, NetworkSettings]


def train_on_ray(
    orders: Mapping[str, Order],
    seed: int,
    settings: TrainingSettings,
    storage: str,
    seconds: float = inf,
) -> dict[str, Network]:
    """One job trains all the networks, because starting a job costs more than a network does.

    With one worker a network, they train side by side on the free cores, within `seconds`.
    """
    if settings.workers > cluster_cpus():
        raise InputError(
            f"training.workers is {settings.workers}, but Ray has {cluster_cpus()} CPUs"
        )
    if settings.use_gpu and ray.cluster_resources().get("GPU", 0) < settings.workers:
        raise InputError("training.use_gpu is on, but Ray has fewer GPUs than training.workers")
    logging.getLogger("ray.train").setLevel(logging.ERROR)
    apart = settings.workers == 1 and not settings.use_gpu
    workers = max(min(len(orders), cluster_cpus()), 1) if apart else settings.workers
    data = {"orders": [ray.put(dict(orders))], "seed": seed, "apart": apart, "seconds": seconds}
    trainer = ray.train.torch.TorchTrainer(
        _train_loop,
        train_loop_config=data,
        torch_config=torch_config(settings.use_gpu),
        scaling_config=ray.train.ScalingConfig(num_workers=workers, use_gpu=settings.use_gpu),
        run_config=ray.train.RunConfig(
            name=f"train-{secrets.token_hex(6)}",
            storage_path=storage,
            failure_config=ray.train.FailureConfig(max_failures=2),
        ),
    )
    try:
        with _usual_interrupts():
            checkpoint: Any = trainer.fit().checkpoint
    except ray.train.TrainingFailedError as error:
        raise Ae4bvError(
            redact(f"training failed: {str(error).strip().splitlines()[-1]}")
        ) from None
    with checkpoint.as_directory() as folder:
        return {key: load_network(Path(folder, f"{key}.npz")) for key in orders}


@contextmanager
def _usual_interrupts() -> Iterator[None]:
    """Ray Train turns Ctrl-C into a successful exit, and leaves its handler installed."""
    try:
        with handlers_kept():
            yield
    except SystemExit:
        raise KeyboardInterrupt from None


def _train_loop(config: dict[str, Any]) -> None:
    context = ray.train.get_context()
    rank, count = context.get_world_rank(), context.get_world_size()
    orders = list(ray.get(config["orders"][0]).items())
    if config["apart"]:
        networks = _train_apart(orders[rank::count], config["seed"], config["seconds"])
    else:
        device = str(ray.train.torch.get_device())
        worker = Worker(rank, count, device, ray.train.torch.prepare_model)
        networks = {
            key: _merged(train_network(vectors, settings, config["seed"], worker), count)
            for key, (vectors, settings) in orders
        }
    with tempfile.TemporaryDirectory() as folder:  # Ray Train joins the workers' files.
        for key, network in networks.items():
            Path(folder, f"{key}.npz").write_bytes(network_bytes(network))
        has_own = config["apart"] or rank == 0
        checkpoint = ray.train.Checkpoint.from_directory(folder) if has_own else None
        ray.train.report({"loss": network.losses[-1]}, checkpoint=checkpoint)


def _train_apart(orders: list[tuple[str, Order]], seed: int, seconds: float) -> dict[str, Network]:
    return LocalExecutor().train(dict(orders), seed, TrainingSettings(), "", seconds)


def _merged(network: Network, workers: int) -> Network:
    """Average the shards' loss curves, and make sure that the workers trained one model."""
    copies: list[Any] = [None] * workers
    torch.distributed.all_gather_object(copies, (network.losses, network.weights["decoder.weight"]))
    if not all(np.allclose(weights, copies[0][1], equal_nan=True) for _, weights in copies):
        raise RuntimeError("the workers' weights have drifted apart")
    return replace(network, losses=np.mean([losses for losses, _ in copies], axis=0).tolist())
