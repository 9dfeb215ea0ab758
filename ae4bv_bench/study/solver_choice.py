"""Settle which solver `auto` stands for, before any work depends on it."""

from ae4bv_bench.solvers import usable_solver
from ae4bv_bench.study.experiment import AUTO_SOLVER, Experiment
from ae4bv_bench.study.loading import with_changes
from ae4bv_bench.study.progress import say
from ae4bv_bench.study.splits import first_instance


def with_solver_settled(experiment: Experiment) -> Experiment:
    named = [solver.name for solver in experiment.solvers]
    if AUTO_SOLVER not in named and (experiment.model or experiment.collect.solver != AUTO_SOLVER):
        return experiment
    solver = usable_solver(first_instance(experiment).load())
    if solver.note:
        say(solver.note)
        experiment = with_changes(experiment, experiment.without_gurobi)
    entries = [entry.model_dump() for entry in experiment.solvers]
    for entry in entries:
        entry["name"] = solver.name if entry["name"] == AUTO_SOLVER else entry["name"]
    changes: dict[str, object] = {
        "solvers": list({entry["name"]: entry for entry in entries}.values())
    }
    if experiment.collect.solver == AUTO_SOLVER:
        changes["collect.solver"] = solver.name
    return with_changes(experiment, changes)
