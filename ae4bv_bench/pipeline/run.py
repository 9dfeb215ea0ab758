"""Run an experiment's stages in a work directory. Whatever is already stored is not redone."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from ae4bv_bench.atomic import write_if_changed
from ae4bv_bench.digest import digest
from ae4bv_bench.errors import InputError, unknown_name
from ae4bv_bench.experiment.loading import load_experiment
from ae4bv_bench.experiment.settings import Experiment
from ae4bv_bench.experiment.solver_choice import with_solver_settled
from ae4bv_bench.pipeline.findings import Stages, scenario_findings
from ae4bv_bench.pipeline.provenance import public_settings, study_record
from ae4bv_bench.pipeline.publishing import publish, write_results
from ae4bv_bench.pipeline.scenario import Scenario, checkpoint_storage
from ae4bv_bench.results.table import Results, timed_rows
from ae4bv_bench.solvers import check_params
from ae4bv_bench.stages.select import given_model
from ae4bv_bench.stages.solving import Solving
from ae4bv_bench.tracking.workdir import RUNS_FOLDER, Workdir

STAGES = ("collect", "train", "tune", "select", "benchmark")


def workdir_of(experiment: Experiment, workdir: Path | str | None) -> Workdir:
    return Workdir(workdir or RUNS_FOLDER / experiment.name)


def run_experiment(
    experiment: Experiment | Path | str,
    workdir: Path | str | None = None,
    address: str | None = None,
    until: str = "benchmark",
    retry_failed: bool = False,
) -> Results:
    """Run the stage `until`, and before it whatever it needs that is not yet stored.

    Args:
        experiment: From `load_experiment`, or what that takes.
        workdir: By default `runs/NAME`.
        address: A Ray cluster; by default an embedded Ray.
        until: `collect`, `train`, `tune`, `select` or `benchmark`.
        retry_failed: Redo the solves that failed before.
    """
    if until not in STAGES:
        raise InputError(unknown_name("stage", until, STAGES))
    if not isinstance(experiment, Experiment):
        experiment = load_experiment(experiment)
    folder, wanted = workdir_of(experiment, workdir), STAGES[: STAGES.index(until) + 1]
    with folder.locked() as store, closing(Solving(store, experiment.cluster, address)) as solving:
        experiment = with_solver_settled(experiment, store, solving.tell)
        for solver in experiment.solvers:
            check_params(solver.name, experiment.limits_of(solver).params)
        store.put("state", "run", None)
        for key in store.failed_solves() if retry_failed else ():
            store.delete("solve", key)
        if "train" in wanted and experiment.networks and not experiment.model:
            solving.on_connect = lambda: _check_storage(experiment, folder)
        staged = [
            _learn(Scenario(experiment, level, folder, solving), wanted)
            for level in experiment.perturbations
        ]
        results = _benchmark(staged) if "benchmark" in wanted else _results(staged)
        publish(folder, results, finished="benchmark" in wanted)
        store.put("state", "run", "finished" if "benchmark" in wanted else f"done up to {until}")
        return results


Staged = list[tuple[Scenario, Stages]]


def _learn(scenario: Scenario, wanted: Sequence[str]) -> tuple[Scenario, Stages]:
    stages = Stages(scenario.site)
    if scenario.experiment.model:
        stages.selected = given_model(scenario.site, scenario.experiment.model)
    else:
        collected = stages.collected = scenario.collect()
        if "train" in wanted:
            stages.trained = scenario.train(collected)
        if "tune" in wanted:
            stages.tuned = scenario.tune(collected)
        if "select" in wanted:
            stages.selected = scenario.select(collected, stages.trained, stages.tuned)
    if stages.selected and scenario.perturbation == scenario.experiment.perturbations[0]:
        write_if_changed(scenario.workdir.best_model, stages.selected.path.read_bytes())
    return scenario, stages


def _benchmark(staged: Staged) -> Results:
    folder, solving = staged[0][0].workdir, staged[0][0].solving
    if solving.has_worked:  # Timing can take hours, in which the models can be browsed.
        publish(folder, _results(staged), finished=False)
    for scenario, stages in staged:
        stages.timed = scenario.benchmark(stages.selected) if stages.selected else []
    solving.close()
    results = _results(staged)
    write_results(folder, results)
    return results


def _results(staged: Staged) -> Results:
    experiment, solving = staged[0][0].experiment, staged[0][0].solving
    inputs = [digest([i.key for i in (*s.splits.train, *s.splits.test)]) for s, _ in staged]
    inputs += [s.selected.key for _, s in staged if s.selected and experiment.model]
    findings: dict[str, Any] = {
        "name": experiment.name,
        "study": study_record(solving.store, experiment, inputs, solving.has_worked),
        "experiment": public_settings(experiment),
        "scenarios": [scenario_findings(scenario, stages) for scenario, stages in staged],
    }
    rows = [row for _, stages in staged for row in timed_rows(stages.site, stages.timed)]
    return Results.of(rows, findings)


def _check_storage(experiment: Experiment, workdir: Workdir) -> None:
    from ae4bv_bench.cluster.storage import check_storage

    check_storage(checkpoint_storage(experiment, workdir))
