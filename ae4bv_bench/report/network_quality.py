"""HL and PPO of a scenario's networks, on answers that they were not trained on."""

from typing import Any

from ae4bv_bench._plumbing.arrays import Flags
from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.predictors.cuts import printed_cuts
from ae4bv_bench.predictors.network import Network, load_network
from ae4bv_bench.predictors.network_quality import hamming_loss_percent, inside_percent
from ae4bv_bench.runtime.workspace import Workspace
from ae4bv_bench.training.collected import (
    Collected,
    binaries_of,
    is_proved,
    optima_key,
    vectors_over,
)
from ae4bv_bench.training.networks import Trained

MOST_HELD_OUT = 500


def network_quality(
    network: Network, history_size: int, collected: Collected | None, held_out: Flags
) -> dict[str, Any]:
    found: dict[str, Any] = {"held_out": len(held_out), "hl_percent": None, "ppo_percent": None}
    if len(held_out) and collected and held_out.shape[1] == len(network.weights["decoder.bias"]):
        decoder = network.decoder(collected.history.vectors[:history_size])
        found["hl_percent"] = hamming_loss_percent(network, held_out)
        found["ppo_percent"] = inside_percent(printed_cuts(decoder), held_out)
    return found


def validation_quality(
    workspace: Workspace, collected: Collected | None, trained: Trained
) -> dict[str, Any]:
    """Only where proofs are rare, as the test optima are then too few to tell networks apart."""
    validation = collected.validation if collected else []
    if collected is None or 2 * sum(map(is_proved, validation)) >= len(validation):
        return {}
    instances = validation[:MOST_HELD_OUT]
    key = digest("validation", trained.key, optima_key(instances))
    if not workspace.store.has("quality", key):
        answers = ((instance, binaries_of(instance)) for instance in instances)
        vectors = vectors_over(collected.history.binary_names, answers)
        network = load_network(workspace.workdir.network(trained.key))
        found = network_quality(network, trained.history_size, collected, vectors)
        workspace.store.put("quality", key, {f"validation_{name}": v for name, v in found.items()})
    return dict(workspace.store.get("quality", key))
