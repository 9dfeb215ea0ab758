"""What a scenario found besides its timings, as plain values for the report and MLflow."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from ae4bv_bench.arrays import Flags
from ae4bv_bench.cluster.tasks import proved_optimum
from ae4bv_bench.digest import digest
from ae4bv_bench.experiment.family_settings import BatchSettings, FamilySettings
from ae4bv_bench.experiment.settings import MethodEntry
from ae4bv_bench.families.batch import schedule_bars
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.families.plant import read_plant
from ae4bv_bench.learning.model import Model
from ae4bv_bench.learning.network_file import load_network
from ae4bv_bench.methods.base import tight_networks
from ae4bv_bench.methods.registry import method_class
from ae4bv_bench.pipeline.cut_sets import cut_sets
from ae4bv_bench.pipeline.network_quality import (
    MOST_HELD_OUT,
    network_quality,
    validation_quality,
    vectors_over,
)
from ae4bv_bench.pipeline.scenario import Scenario
from ae4bv_bench.stages.benchmark import Timed
from ae4bv_bench.stages.collect import Collected, binaries_of, distinct_answers, is_proved
from ae4bv_bench.stages.predictors import Learned
from ae4bv_bench.stages.select import Selected
from ae4bv_bench.stages.site import Site
from ae4bv_bench.stages.train import Trained
from ae4bv_bench.stages.tune import Tuned

_MOST_LATENT_POINTS = 2000


@dataclass(eq=False)
class Stages:
    """The results of the stages that a scenario has been through."""

    site: Site
    collected: Collected | None = None
    trained: list[Trained] = field(default_factory=list)
    tuned: Tuned | None = None
    selected: Selected | None = None
    timed: list[Timed] = field(default_factory=list)
    learned: list[Learned] = field(default_factory=list)


def scenario_findings(scenario: Scenario, stages: Stages) -> dict[str, Any]:
    splits, experiment = scenario.splits, scenario.experiment
    example, held_out = (splits.test or splits.train)[0], _test_optima(stages, splits.test)
    findings = learning_findings(stages, stages.selected, example, experiment.methods, held_out)
    for network, trained in zip(findings["networks"], stages.trained, strict=True):
        network |= validation_quality(stages.site, stages.collected, trained)
    return findings | {"schedule": _schedule(stages, experiment.family)}


def learning_findings(
    stages: Stages,
    selected: Selected | None,
    example: Instance | None,
    entries: Sequence[MethodEntry] = (MethodEntry(name="ae4bv"), MethodEntry(name="ae4bv-local")),
    held_out: Flags | None = None,
) -> dict[str, Any]:
    site, store, collected = stages.site, stages.site.store, stages.collected
    held_out = np.empty((0, 0), bool) if held_out is None else held_out
    # HL and PPO take an LP for each optimum, so they are kept.
    key = digest([n.key for n in stages.trained], selected and selected.key, held_out.tobytes(),
                 [entry.model_dump() for entry in entries], example and example.key)  # fmt: skip
    if not store.has("quality", key):
        cuts = (
            list(cut_sets(site.workdir, selected, entries, example, held_out))
            if selected and example and selected.model.decoders
            else []
        )
        networks = [_network(stages, network, held_out) for network in stages.trained]
        store.put("quality", key, {"networks": networks, "cuts": cuts})
    past = len(collected.train + collected.validation) if collected else 0
    findings: dict[str, Any] = store.get("quality", key) | {
        "label": site.label,
        "collection": collected and _collection(collected),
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
        "unproved_kept": sum(not is_proved(i) for i in collected.train + collected.validation),
        "made": len(collected.made),
        "solver_seconds": collected.seconds,
        "distinct_optima": distinct_answers(collected.train),
    }


def _test_optima(stages: Stages, tests: Sequence[Instance]) -> Flags:
    """The test optima over the history's binaries: as given, or else as `plain` proved them."""
    if stages.selected:
        names = stages.selected.model.history.binary_names
    elif stages.collected and stages.trained:
        names = stages.collected.history.binary_names
    else:
        return np.empty((0, 0), bool)
    record = stages.site.solving.record
    optima = {}
    for timed in reversed(stages.timed):
        if timed.label == "plain" and (optimum := proved_optimum(record(timed.task.key))):
            optima[timed.task.instance] = optimum.binaries
    optima |= {test: binaries_of(test) for test in tests if is_proved(test)}
    known = ((test, optima.get(test)) for test in tests[:MOST_HELD_OUT])
    return vectors_over(names, ((test, found) for test, found in known if found is not None))


def _network(stages: Stages, trained: Trained, held_out: Flags) -> dict[str, Any]:
    network = load_network(stages.site.workdir.network(trained.key))
    found = asdict(trained) | {
        "settings": trained.settings.model_dump(),
        "seconds": network.seconds,
    }
    return found | network_quality(network, trained.history_size, stages.collected, held_out)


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


def _schedule(stages: Stages, family: FamilySettings) -> dict[str, Any] | None:
    if not isinstance(family, BatchSettings):
        return None
    for timed in sorted(stages.timed, key=lambda timed: timed.label != "auto"):
        record = timed.task.keep_values and stages.site.solving.record(timed.task.key)
        if record and "values" in record:
            bars = schedule_bars(read_plant(family.plant, family.events), record["values"])
            return {"instance": timed.task.instance.name, "method": timed.label, "bars": bars}
    return None
