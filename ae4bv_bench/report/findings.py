"""What training found, as plain values for the report and MLflow."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags
from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.history.model import Model
from ae4bv_bench.methods.base import tight_networks
from ae4bv_bench.methods.registry import method_class
from ae4bv_bench.predictors.decoder import decoders_of
from ae4bv_bench.predictors.network import load_network
from ae4bv_bench.report.cut_sets import cut_sets
from ae4bv_bench.report.network_quality import (
    network_quality,
)
from ae4bv_bench.training.collected import Collected, distinct_answers, is_proved
from ae4bv_bench.training.networks import Trained
from ae4bv_bench.training.settings import MethodEntry
from ae4bv_bench.training.train import Stages

_MOST_LATENT_POINTS = 2000


def learning_findings(
    stages: Stages,
    example: Instance | None,
    entries: Sequence[MethodEntry] = (MethodEntry(name="ae4bv"), MethodEntry(name="ae4bv-local")),
    held_out: Flags | None = None,
) -> dict[str, Any]:
    workspace, store, collected = stages.workspace, stages.workspace.store, stages.collected
    selected = stages.final
    held_out = np.empty((0, 0), bool) if held_out is None else held_out
    # HL and PPO take an LP for each optimum, so they are kept.
    key = digest([n.key for n in stages.trained], selected and selected.key, held_out.tobytes(),
                 [entry.model_dump() for entry in entries], example and example.key)  # fmt: skip
    if not store.has("quality", key):
        cuts = (
            list(cut_sets(workspace.workdir, selected, entries, example, held_out))
            if selected and example and decoders_of(selected.model)
            else []
        )
        networks = [_network(stages, network, held_out) for network in stages.trained]
        store.put("quality", key, {"networks": networks, "cuts": cuts})
    past = len(collected.train + collected.validation) if collected else 0
    findings: dict[str, Any] = store.get("quality", key) | {
        "label": workspace.label,
        "collection": _collection(collected) if collected and collected.train else None,
        "spent_seconds": collected.seconds if collected else 0.0,
        "given_optima": past + collected.unproved - collected.solved if collected else 0,
        "tuning": stages.tuned and asdict(stages.tuned),
        "schedule": None,
        "solver_trials": stages.selected and store.get("solver trials", stages.selected.key),
        "model": None,
    }
    methods = {entry.label: method_class(entry.name) for entry in entries}
    for own in findings["cuts"]:  # Local cuts come from one instance's neighbours.
        own["instance"] = (
            example and example.name if methods[own["method"]].needs_parameters else None
        )
    if stages.learned:
        findings["predictors"] = [own.findings() for own in stages.learned]
    if selected:
        model = selected.model
        findings["spent_seconds"] += model.learning_seconds
        findings["given_optima"] += 0 if past else len(model.history)
        findings["model"] = {
            "key": selected.key,
            "history": len(model.history),
            "options": model.options,
            "expectation": model.expectation and asdict(model.expectation),
            "latent": _latent(model),
        }
    return findings


def _collection(collected: Collected) -> dict[str, Any]:
    return {
        "key": collected.key,
        "train": len(collected.train),
        "validation": len(collected.validation),
        "solved": collected.solved,
        "unproved": collected.unproved,
        "unproved_kept": sum(not is_proved(i) for i in collected.train + collected.validation),
        "made": len(collected.made),
        "solver_seconds": collected.seconds,
        "distinct_optima": distinct_answers(collected.train),
    }


def _network(stages: Stages, trained: Trained, held_out: Flags) -> dict[str, Any]:
    network = load_network(stages.workspace.workdir.network(trained.key))
    found = asdict(trained) | {
        "settings": trained.settings.model_dump(),
        "seconds": network.seconds,
    }
    return found | network_quality(network, trained.history_size, stages.collected, held_out)


def _latent(model: Model) -> dict[str, Any] | None:
    """The history's codes along their two principal axes, and each optimum's count of ones."""
    if not decoders_of(model):
        return None
    name = model.options.get("ae4bv", {}).get("network") or tight_networks(model)[0]
    codes = decoders_of(model)[name].codes[:_MOST_LATENT_POINTS]
    if min(codes.shape) < 2:
        return None
    centred = codes - codes.mean(axis=0)
    plane = centred @ np.linalg.svd(centred, full_matrices=False)[2][:2].T
    ones = model.history.vectors[: len(codes)].sum(axis=1)
    return {"network": name, "points": plane.round(3).tolist(), "ones": ones.tolist()}
