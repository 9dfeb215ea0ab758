"""An experiment's timings and other findings, as `Results`."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags
from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench._plumbing.redaction import redact
from ae4bv_bench.bench.experiment.benchmark import Timed
from ae4bv_bench.bench.experiment.family_settings import BatchSettings, FamilySettings
from ae4bv_bench.bench.experiment.scenario import Scenario
from ae4bv_bench.bench.experiment.settings import Experiment
from ae4bv_bench.families.batch import schedule_bars
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.families.plant import read_plant
from ae4bv_bench.methods.base import options_of
from ae4bv_bench.report.findings import learning_findings
from ae4bv_bench.report.network_quality import MOST_HELD_OUT, validation_quality
from ae4bv_bench.report.provenance import study_of
from ae4bv_bench.report.results import Results, Solve, instance_rows
from ae4bv_bench.runtime.tasks import proved_optimum
from ae4bv_bench.runtime.workspace import Workspace
from ae4bv_bench.training.collected import binaries_of, is_proved, vectors_over
from ae4bv_bench.training.train import Stages

# Where work runs does not change what it finds.
_OPERATIONAL: Any = {
    "cluster": True,
    "backup": True,
    "typical_seconds": True,
    "without_gurobi": True,
    "training": {"storage_path"},
}


def experiment_results(
    staged: Sequence[tuple[Scenario, Stages]], timed: Sequence[Sequence[Timed]] = ()
) -> Results:
    """`timed` has each scenario's solves, once they are timed."""
    experiment, solving = staged[0][0].experiment, staged[0][0].solving
    inputs = [digest([i.key for i in (*s.splits.train, *s.splits.test)]) for s, _ in staged]
    inputs += [s.final.key for _, s in staged if s.final and experiment.model]
    settings, paired = (
        public_settings(experiment),
        list(zip(staged, timed or [()] * len(staged), strict=True)),
    )
    findings = {
        "name": experiment.name,
        "study": study_of(solving.store, settings, inputs, experiment.seed, solving.has_worked),
        "experiment": settings,
        "scenarios": [_scenario(*learned, own) for learned, own in paired],
    }
    rows = (row for (_, stages), own in paired for row in _timed_rows(stages.workspace, own))
    return Results.of(rows, findings)


def public_settings(experiment: Experiment) -> dict[str, Any]:
    settings: dict[str, Any] = json.loads(redact(experiment.model_dump_json(exclude=_OPERATIONAL)))
    return settings


def _timed_rows(workspace: Workspace, planned: Sequence[Timed]) -> Iterator[dict[str, Any]]:
    def solve(timed: Timed) -> Solve:
        task = timed.task
        terms = (options_of(task.method), task.limits.time_limit, task.limits.threads)
        return Solve(timed.label, workspace.store.get("solve", task.key), *terms)

    by_instance: dict[Instance, list[Timed]] = defaultdict(list)
    for timed in planned:
        by_instance[timed.task.instance].append(timed)
    for instance, own in by_instance.items():
        solves = list(map(solve, own))
        yield from instance_rows(workspace.label, instance.name, instance.optimum, solves)


def _scenario(scenario: Scenario, stages: Stages, timed: Sequence[Timed]) -> dict[str, Any]:
    splits, experiment = scenario.splits, scenario.experiment
    example, held_out = (splits.test or splits.train)[0], _test_optima(stages, timed, splits.test)
    findings = learning_findings(stages, example, experiment.methods, held_out)
    for network, trained in zip(findings["networks"], stages.trained, strict=True):
        network |= validation_quality(stages.workspace, stages.collected, trained)
    return findings | {"schedule": _schedule(stages, timed, experiment.family)}


def _test_optima(stages: Stages, solves: Sequence[Timed], tests: Sequence[Instance]) -> Flags:
    """The test optima over the history's binaries: as given, or else as `plain` proved them."""
    if stages.selected:
        names = stages.selected.model.history.binary_names
    elif stages.collected and stages.trained:
        names = stages.collected.history.binary_names
    else:
        return np.empty((0, 0), bool)
    record = stages.workspace.solving.record
    optima = {}
    for timed in reversed(solves):
        if timed.label == "plain" and (optimum := proved_optimum(record(timed.task.key))):
            optima[timed.task.instance] = optimum.binaries
    optima |= {test: binaries_of(test) for test in tests if is_proved(test)}
    known = ((test, optima.get(test)) for test in tests[:MOST_HELD_OUT])
    return vectors_over(names, ((test, found) for test, found in known if found is not None))


def _schedule(
    stages: Stages, solves: Sequence[Timed], family: FamilySettings
) -> dict[str, Any] | None:
    if not isinstance(family, BatchSettings):
        return None
    for timed in sorted(solves, key=lambda timed: timed.label != "auto"):
        record = timed.task.keep_values and stages.workspace.solving.record(timed.task.key)
        if record and "values" in record:
            bars = schedule_bars(read_plant(family.plant, family.events), record["values"])
            return {"instance": timed.task.instance.name, "method": timed.label, "bars": bars}
    return None
