"""Settle which solver `auto` stands for, before any work depends on it, and keep to it."""

from collections.abc import Callable

from ae4bv_bench.digest import digest
from ae4bv_bench.experiment.loading import with_changes
from ae4bv_bench.experiment.settings import AUTO_SOLVER, Experiment
from ae4bv_bench.experiment.splits import first_instance
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers import get_solver, usable_solver
from ae4bv_bench.tracking.progress import say
from ae4bv_bench.tracking.store import Store

_USUAL, _FALLBACK = "gurobi", "scip"
Tell = Callable[[str], None]


def licensed_choice(mip: Mip, begun: bool = False) -> dict[str, str | None]:
    """Work that has `begun` with Gurobi gives it up for a problem's size, and for nothing else."""
    if begun:
        get_solver(_USUAL)
    solver = usable_solver(mip)
    return {"name": solver.name, "note": solver.note}


def default_solver(example: Callable[[], Mip], store: Store | None, key: str, tell: Tell) -> str:
    """Whatever the licence does later, the work under `key` goes on with its first solver."""
    choice = store.get("solver", key) if store else None
    if store and choice is None and not store.count("solver"):
        begun_with = (store.first("solve") or {}).get("solver")
        if begun_with in (_USUAL, _FALLBACK) and store.get("state", "origin") == 1:
            choice = {"name": begun_with, "note": None}
    if choice is None:
        choice = licensed_choice(example())
    if store:
        store.put("solver", key, choice)
    if choice["note"]:
        tell(choice["note"])
    return str(choice["name"])


def with_solver_settled(
    experiment: Experiment, store: Store | None = None, tell: Tell = say
) -> Experiment:
    named = [solver.name for solver in experiment.solvers]
    if AUTO_SOLVER not in named and (experiment.model or experiment.collect.solver != AUTO_SOLVER):
        return experiment
    family = digest(experiment.family.model_dump_json())
    name = default_solver(lambda: first_instance(experiment).load(), store, family, tell)
    if name == _FALLBACK:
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
