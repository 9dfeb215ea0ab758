"""Run an experiment's stages in a work directory. Whatever is already stored is not redone."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from ae4bv_bench.atomic import write_if_changed
from ae4bv_bench.digest import digest
from ae4bv_bench.errors import InputError, unknown_name
from ae4bv_bench.report.page import render_report
from ae4bv_bench.study.benchmarking import benchmark
from ae4bv_bench.study.collecting import collect
from ae4bv_bench.study.experiment import Experiment
from ae4bv_bench.study.findings import Stages, scenario_findings
from ae4bv_bench.study.loading import load_experiment
from ae4bv_bench.study.provenance import public_settings, study_record
from ae4bv_bench.study.publishing import publish
from ae4bv_bench.study.results import Results, result_rows
from ae4bv_bench.study.scenario import Scenario, checkpoint_storage
from ae4bv_bench.study.selecting import given_model, select
from ae4bv_bench.study.solver_choice import with_solver_settled
from ae4bv_bench.study.solving import Solving
from ae4bv_bench.study.training import train
from ae4bv_bench.study.tuning import tune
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
    """Run the stage `until`, and before it whatever it needs that is not yet stored."""
    if until not in STAGES:
        raise InputError(unknown_name("stage", until, STAGES))
    if not isinstance(experiment, Experiment):
        experiment = load_experiment(experiment)
    experiment, folder = with_solver_settled(experiment), workdir_of(experiment, workdir)
    wanted = STAGES[: STAGES.index(until) + 1]
    with folder.locked() as store, closing(Solving(store, experiment.cluster, address)) as solving:
        store.put("state", "run", None)
        for key in store.failed_solves() if retry_failed else ():
            store.delete("solve", key)
        if "train" in wanted and experiment.networks and not experiment.model:
            solving.on_connect = lambda: _check_storage(experiment, folder)
        staged = [
            Stages(Scenario(experiment, e, folder, solving)) for e in experiment.perturbations
        ]
        for stages in staged:
            _learn(stages, wanted)
        results = _benchmark(staged) if "benchmark" in wanted else _results(staged)
        publish(folder, results, finished="benchmark" in wanted)
        store.put("state", "run", "finished" if "benchmark" in wanted else f"done up to {until}")
        return results


def _benchmark(staged: list[Stages]) -> Results:
    folder, solving = staged[0].scenario.workdir, staged[0].scenario.solving
    if solving.has_worked:  # Timing can take hours, in which the models can be browsed.
        publish(folder, _results(staged), finished=False)
    for stages in staged:
        stages.timed = benchmark(stages.scenario, stages.selected) if stages.selected else []
    solving.close()
    results = _results(staged)
    write_if_changed(folder.results, results.parquet())
    write_if_changed(folder.report, render_report([results]).encode())
    return results


def _learn(stages: Stages, wanted: Sequence[str]) -> None:
    scenario = stages.scenario
    if scenario.experiment.model:
        stages.selected = given_model(scenario, scenario.experiment.model)
    else:
        collected = stages.collected = collect(scenario)
        if "train" in wanted:
            stages.trained = train(scenario, collected)
        if "tune" in wanted:
            stages.tuned = tune(scenario, collected)
        if "select" in wanted:
            stages.selected = select(scenario, collected, stages.trained, stages.tuned)
    if stages.selected and scenario.perturbation == scenario.experiment.perturbations[0]:
        write_if_changed(scenario.workdir.best_model, stages.selected.path.read_bytes())


def _results(staged: list[Stages]) -> Results:
    first = staged[0].scenario
    experiment = first.experiment
    inputs = [
        digest([i.key for i in (*s.scenario.splits.train, *s.scenario.splits.test)]) for s in staged
    ]
    inputs += [s.selected.key for s in staged if s.selected and experiment.model]
    findings: dict[str, Any] = {
        "name": experiment.name,
        "study": study_record(first.solving.store, experiment, inputs),
        "experiment": public_settings(experiment),
        "scenarios": [scenario_findings(stages) for stages in staged],
    }
    return Results.of([row for s in staged for row in result_rows(s.scenario, s.timed)], findings)


def _check_storage(experiment: Experiment, workdir: Workdir) -> None:
    from ae4bv_bench.cluster.storage import check_storage

    check_storage(checkpoint_storage(experiment, workdir))
