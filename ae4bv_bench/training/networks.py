"""The stage `train`: every network that is asked for, on Ray Train."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf

from ae4bv_bench._plumbing.atomic import write_atomically
from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.methods.base import PAPER
from ae4bv_bench.predictors.network import network_bytes
from ae4bv_bench.predictors.network_settings import NetworkSettings
from ae4bv_bench.runtime.executor import Order
from ae4bv_bench.runtime.progress import progress
from ae4bv_bench.runtime.settings import TrainingSettings
from ae4bv_bench.runtime.workspace import Workspace
from ae4bv_bench.training.collected import Collected
from ae4bv_bench.training.settings import QualitySettings


@dataclass(frozen=True)
class Trained:
    """A stored network. Those not `in_model` exist only to be measured."""

    name: str
    key: str
    settings: NetworkSettings
    history_size: int
    in_model: bool


def plan_networks(
    networks: Mapping[str, NetworkSettings],
    history_key: str,
    size: int,
    seed: int,
    workers: int = 1,
    quality: QualitySettings | None = None,
) -> list[Trained]:
    def plan(name: str, settings: NetworkSettings, rows: int, in_model: bool) -> Trained:
        how = (settings.model_dump(), seed, workers)
        return Trained(name, digest(history_key, rows, how), settings, rows, in_model)

    plans = [plan(name, settings, size, True) for name, settings in networks.items()]
    quality = quality or QualitySettings()
    for rows in quality.history_sizes:
        for skip in quality.skip:
            settings = networks[PAPER].model_copy(update={"skip": skip})
            extra = plan(PAPER, settings, min(rows, size), False)
            if all(extra.key != other.key for other in plans):
                plans.append(extra)
    return plans


def train_networks(
    workspace: Workspace,
    collected: Collected,
    plans: Sequence[Trained],
    settings: TrainingSettings,
    seconds: float = inf,
) -> list[Trained]:
    missing = [plan for plan in plans if not workspace.workdir.network(plan.key).exists()]
    if missing and not collected.history.binary_names:  # General integers alone.
        return []
    if missing:
        vectors = collected.history.vectors
        orders = {plan.key: Order(vectors[: plan.history_size], plan.settings) for plan in missing}
        executor, storage = (
            workspace.solving.idle_executor(),
            settings.storage(workspace.workdir.checkpoints),
        )
        stage = f"train {workspace.label}" + f" ({len(orders)} networks in one job)" * (
            len(orders) > 1
        )
        with progress(stage, 1, store=workspace.store) as advance:
            for key, network in executor.train(
                orders, workspace.seed, settings, storage, seconds
            ).items():
                write_atomically(workspace.workdir.network(key), network_bytes(network))
            advance()
    return list(plans)
