"""What a scenario found besides its timings, as plain values for the report and MLflow."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from ae4bv_bench.arrays import Flags
from ae4bv_bench.cluster.tasks import proved_optimum
from ae4bv_bench.digest import digest
from ae4bv_bench.families.batch import schedule_bars
from ae4bv_bench.families.plant import read_plant
from ae4bv_bench.learning.cuts import printed_cuts
from ae4bv_bench.learning.model import Model
from ae4bv_bench.learning.network_file import load_network
from ae4bv_bench.learning.quality import hamming_loss_percent, inside_percent
from ae4bv_bench.methods.base import tight_networks
from ae4bv_bench.study.benchmarking import Timed
from ae4bv_bench.study.collecting import Collected, binaries_of, has_optimum
from ae4bv_bench.study.cut_sets import cut_sets
from ae4bv_bench.study.family_settings import BatchSettings
from ae4bv_bench.study.scenario import Scenario
from ae4bv_bench.study.selecting import Selected
from ae4bv_bench.study.training import Trained
from ae4bv_bench.study.tuning import Tuned

_MOST_LATENT_POINTS = 2000
_MOST_HELD_OUT = 500


@dataclass(eq=False)
class Stages:
    """The results of the stages that a scenario has been through."""

    scenario: Scenario
    collected: Collected | None = None
    trained: list[Trained] = field(default_factory=list)
    tuned: Tuned | None = None
    selected: Selected | None = None
    timed: list[Timed] = field(default_factory=list)


def scenario_findings(stages: Stages) -> dict[str, Any]:
    scenario, collected, selected = stages.scenario, stages.collected, stages.selected
    store = scenario.solving.store
    held_out = _test_optima(stages)
    # HL and PPO take an LP for each optimum, so they are kept.
    key = digest([n.key for n in stages.trained], selected and selected.key, held_out.tobytes(),
                 [entry.model_dump() for entry in scenario.experiment.methods])  # fmt: skip
    if not store.has("quality", key):
        cuts = list(cut_sets(scenario, selected, held_out)) if selected else []
        networks = [_network(stages, network, held_out) for network in stages.trained]
        store.put("quality", key, {"networks": networks, "cuts": cuts})
    past = len(collected.train + collected.validation) if collected else 0
    findings: dict[str, Any] = store.get("quality", key) | {
        "label": scenario.label,
        "collection": collected and _collection(collected),
        "spent_seconds": collected.seconds if collected else 0.0,
        "given_optima": past + collected.unproved - collected.solved if collected else 0,
        "tuning": stages.tuned and asdict(stages.tuned),
        "schedule": _schedule(stages),
        "model": None,
    }
    if selected:
        model = selected.model
        findings["spent_seconds"] += model.learning_seconds
        findings["given_optima"] += 0 if collected else len(model.history.vectors)
        findings["model"] = {
            "key": selected.key,
            "history": len(model.history.vectors),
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
        "solver_seconds": collected.seconds,
        "distinct_optima": len({binaries_of(i).tobytes() for i in collected.train}),
    }


def _test_optima(stages: Stages) -> Flags:
    """The test optima over the history's binaries: as given, or else as `plain` proved them."""
    if stages.selected:
        names = stages.selected.model.history.binary_names
    elif stages.collected and stages.trained:
        names = stages.collected.history.binary_names
    else:
        return np.empty((0, 0), bool)
    record = stages.scenario.solving.record
    optima = {}
    for timed in reversed(stages.timed):
        if timed.label == "plain" and (optimum := proved_optimum(record(timed.task.key))):
            optima[timed.task.instance] = optimum.binaries
    vectors = []
    for instance in stages.scenario.splits.test[:_MOST_HELD_OUT]:
        binaries = binaries_of(instance) if has_optimum(instance) else optima.get(instance)
        if binaries is not None:
            mip = instance.load()
            value = dict(zip(np.array(mip.column_names)[mip.binary], binaries, strict=True))
            if value.keys() >= set(names):
                vectors.append([value[name] for name in names])
    return np.array(vectors, bool).reshape(-1, len(names))


def _network(stages: Stages, trained: Trained, held_out: Flags) -> dict[str, Any]:
    network = load_network(stages.scenario.workdir.network(trained.key))
    found = asdict(trained) | {
        "settings": trained.settings.model_dump(),
        "seconds": network.seconds,
    }
    found |= {"held_out": len(held_out), "hl_percent": None, "ppo_percent": None}
    if len(held_out) and stages.collected:
        decoder = network.decoder(stages.collected.history.vectors[: trained.history_size])
        found["hl_percent"] = hamming_loss_percent(network, held_out)
        found["ppo_percent"] = inside_percent(printed_cuts(decoder), held_out)
    return found


def _latent(model: Model) -> dict[str, Any] | None:
    """The history's codes along their two principal axes, and each optimum's count of ones."""
    if not model.decoders:
        return None
    name = model.options.get("ae4bv", {}).get("network") or tight_networks(model)[0]
    codes = model.decoders[name].codes[:_MOST_LATENT_POINTS]
    if min(codes.shape) < 2:
        return None
    centred = codes - codes.mean(axis=0)
    plane = centred @ np.linalg.svd(centred, full_matrices=False)[2][:2].T
    ones = model.history.vectors[: len(codes)].sum(axis=1)
    return {"network": name, "points": plane.round(3).tolist(), "ones": ones.tolist()}


def _schedule(stages: Stages) -> dict[str, Any] | None:
    family = stages.scenario.experiment.family
    if not isinstance(family, BatchSettings):
        return None
    for timed in sorted(stages.timed, key=lambda timed: timed.label != "auto"):
        record = timed.task.keep_values and stages.scenario.solving.record(timed.task.key)
        if record and "values" in record:
            bars = schedule_bars(read_plant(family.plant, family.events), record["values"])
            return {"instance": timed.task.instance.name, "method": timed.label, "bars": bars}
    return None
