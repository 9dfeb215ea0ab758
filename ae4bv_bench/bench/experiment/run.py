"""Run an experiment's stages in a work directory. Whatever is already stored is not redone."""

from contextlib import closing
from pathlib import Path

from ae4bv_bench._plumbing.atomic import write_if_changed
from ae4bv_bench.bench.experiment.findings import experiment_results
from ae4bv_bench.bench.experiment.loading import load_experiment
from ae4bv_bench.bench.experiment.scenario import Scenario, checkpoint_storage
from ae4bv_bench.bench.experiment.settings import Experiment
from ae4bv_bench.bench.experiment.solver_choice import with_solver_settled
from ae4bv_bench.errors import InputError, unknown_name
from ae4bv_bench.report.publisher import publish
from ae4bv_bench.report.results import Results
from ae4bv_bench.runtime.backup import backed_up
from ae4bv_bench.runtime.solving import Solving
from ae4bv_bench.runtime.workdir import RUNS_FOLDER, Workdir
from ae4bv_bench.solvers import check_params
from ae4bv_bench.training.train import STAGES

_STAGES = (*STAGES, "benchmark")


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
    if until not in _STAGES:
        raise InputError(unknown_name("stage", until, _STAGES))
    if not isinstance(experiment, Experiment):
        experiment = load_experiment(experiment)
    folder, is_whole = workdir_of(experiment, workdir), until == "benchmark"
    with (
        folder.locked() as store,
        backed_up(folder, experiment.backup) as save,
        closing(Solving(store, experiment.cluster, address)) as solving,
    ):

        def published(results: Results, finished: bool) -> Results:
            save()  # MLflow must hold no run that the next driver would not know as its own.
            publish(folder, results, finished)
            return results

        experiment = with_solver_settled(experiment, store, solving.tell)
        for solver in experiment.solvers:
            check_params(solver.name, experiment.limits_of(solver).params)
        store.put("state", "run", None)
        for key in store.failed_solves() if retry_failed else ():
            store.delete("solve", key)
        if until != "collect" and experiment.networks and not experiment.model:
            solving.on_connect = lambda: _check_storage(experiment, folder)
        scenarios = [
            Scenario(experiment, level, folder, solving) for level in experiment.perturbations
        ]
        staged = [(scenario, scenario.train(until)) for scenario in scenarios]
        if model := staged[0][1].final:
            write_if_changed(folder.best_model, model.path.read_bytes())
        # Timing can take hours, in which the models can be browsed.
        if is_whole and solving.has_worked:
            published(experiment_results(staged), finished=False)
        timed = [s.benchmark(stages.final) for s, stages in staged if stages.final and is_whole]
        solving.close()
        results = published(experiment_results(staged, timed), finished=is_whole)
        store.put("state", "run", "finished" if is_whole else f"done up to {until}")
        return results


def _check_storage(experiment: Experiment, workdir: Workdir) -> None:
    from ae4bv_bench.runtime.storage import check_storage

    check_storage(checkpoint_storage(experiment, workdir))
