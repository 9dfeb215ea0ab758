"""Run the training loops under Ray Train."""

import logging
import secrets
import tempfile
from collections.abc import Callable, Iterator, Mapping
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
from ray.train.torch import TorchTrainer

from ae4bv_bench._plumbing.interrupts import handlers_kept
from ae4bv_bench._plumbing.redaction import redact
from ae4bv_bench.errors import Ae4bvError, InputError
from ae4bv_bench.history.fitted import Fitted, fitted_bytes, read_fitted
from ae4bv_bench.predictors.autoencoder_training import Worker, train_network
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.life_cycle import trained
from ae4bv_bench.predictors.network import Network, load_network, network_bytes
from ae4bv_bench.predictors.training import Training
from ae4bv_bench.predictors.training_set import TrainingSet
from ae4bv_bench.runtime.executor import LocalExecutor, Order
from ae4bv_bench.runtime.rendezvous import torch_config
from ae4bv_bench.runtime.settings import TrainingSettings
from ae4bv_bench.runtime.startup import awaited_cpus, cluster_cpus

# Each worker adds an example to every step, and a larger batch gains little.
_MOST_WORKERS = 16
_FITTED = "predictor.npz"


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
    if settings.workers > awaited_cpus(settings.workers):
        raise InputError(
            f"training.workers is {settings.workers}, but Ray has {cluster_cpus()} CPUs"
        )
    if settings.use_gpu and ray.cluster_resources().get("GPU", 0) < settings.workers:
        raise InputError("training.use_gpu is on, but Ray has fewer GPUs than training.workers")
    apart = settings.workers == 1 and not settings.use_gpu
    workers = max(min(len(orders), cluster_cpus()), 1) if apart else settings.workers
    data = {"orders": [ray.put(dict(orders))], "seed": seed, "apart": apart, "seconds": seconds}
    with _job(_train_loop, data, workers, settings.use_gpu, storage).as_directory() as folder:
        return {key: load_network(Path(folder, f"{key}.npz")) for key in orders}


def fit_on_ray(
    predictor: Predictor, data: TrainingSet, seconds: float, seed: int, storage: str
) -> Fitted:
    """On the cluster's GPUs if it has any, and otherwise on its cores."""
    gpus = int(ray.cluster_resources().get("GPU", 0))
    workers = max(min(gpus or cluster_cpus(), _MOST_WORKERS, len(data.train)), 1)
    config = {"order": [ray.put((predictor, Training(data, seconds, seed)))]}
    with _job(_fit_loop, config, workers, bool(gpus), storage).as_directory() as folder:
        return read_fitted(Path(folder, _FITTED))


def _job(
    loop: Callable[[dict[str, Any]], None],
    config: dict[str, Any],
    workers: int,
    use_gpu: bool,
    storage: str,
) -> Any:
    """Returns the last checkpoint."""
    logging.getLogger("ray.train").setLevel(logging.ERROR)
    trainer = TorchTrainer(
        loop,
        train_loop_config=config,
        torch_config=torch_config(use_gpu),
        scaling_config=ray.train.ScalingConfig(num_workers=workers, use_gpu=use_gpu),
        run_config=ray.train.RunConfig(
            name=f"train-{secrets.token_hex(6)}",
            storage_path=storage,
            failure_config=ray.train.FailureConfig(max_failures=2),
        ),
    )
    try:
        with _usual_interrupts():
            return trainer.fit().checkpoint
    except ray.train.TrainingFailedError as error:
        raise Ae4bvError(
            redact(f"training failed: {str(error).strip().splitlines()[-1]}")
        ) from None


@contextmanager
def _usual_interrupts() -> Iterator[None]:
    """Ray Train turns Ctrl-C into a successful exit, and leaves its handler installed."""
    try:
        with handlers_kept():
            yield
    except SystemExit:
        raise KeyboardInterrupt from None


def _fit_loop(config: dict[str, Any]) -> None:
    context, (predictor, training) = ray.train.get_context(), ray.get(config["order"][0])
    training.rank, training.workers = context.get_world_rank(), context.get_world_size()
    training.device = str(ray.train.torch.get_device())
    fitted = trained(predictor, training)
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, _FITTED).write_bytes(fitted_bytes(fitted))
        checkpoint = None if training.rank else ray.train.Checkpoint.from_directory(folder)
        ray.train.report({"samples": fitted.samples}, checkpoint=checkpoint)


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
            key: _merged(
                train_network(vectors, shape, config["seed"], worker, inf, held_out), count
            )
            for key, (vectors, shape, held_out) in orders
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
