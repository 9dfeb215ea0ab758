"""Settle which solver `auto` stands for, before any work depends on it, and keep to it."""

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.bench.experiment.loading import with_changes
from ae4bv_bench.bench.experiment.settings import AUTO_SOLVER, Experiment
from ae4bv_bench.bench.experiment.splits import first_instance
from ae4bv_bench.runtime.progress import say
from ae4bv_bench.runtime.solver_choice import FALLBACK_SOLVER, Tell, default_solver
from ae4bv_bench.runtime.store import Store


def with_solver_settled(
    experiment: Experiment, store: Store | None = None, tell: Tell = say
) -> Experiment:
    named = [solver.name for solver in experiment.solvers]
    if AUTO_SOLVER not in named and (experiment.model or experiment.collect.solver != AUTO_SOLVER):
        return experiment
    family = digest(experiment.family.model_dump_json())
    name = default_solver(lambda: first_instance(experiment).load(), store, family, tell)
    if name == FALLBACK_SOLVER:
        experiment = with_changes(experiment, experiment.without_gurobi)
    entries = [entry.model_dump() for entry in experiment.solvers]
    for entry in entries:
        entry["name"] = name if entry["name"] == AUTO_SOLVER else entry["name"]
    changes: dict[str, object] = {
        "solvers": list({entry["name"]: entry for entry in entries}.values())
    }
    if experiment.collect.solver == AUTO_SOLVER:
        changes["collect.solver"] = name
    return with_changes(experiment, changes)
