"""Settle which solver a piece of work uses where none is named, and keep to it."""

from collections.abc import Callable

from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.runtime.migration import OlderWork
from ae4bv_bench.runtime.store import Store
from ae4bv_bench.solvers import get_solver, usable_solver

_USUAL, FALLBACK_SOLVER = "gurobi", "scip"


Tell = Callable[[str], None]


def licensed_choice(
    mip: Mip, begun: bool = False, preferred: str | None = None
) -> dict[str, str | None]:
    """Work that has `begun` with Gurobi gives it up for a problem's size, and for nothing else."""
    if begun:
        get_solver(_USUAL)
    solver = usable_solver(mip, preferred)
    return {"name": solver.name, "note": solver.note}


def default_solver(
    example: Callable[[], Mip],
    store: Store | None,
    key: str,
    tell: Tell,
    preferred: str | None = None,
) -> str:
    """Whatever the licence does later, the work under `key` goes on with its first solver."""
    choice = store.get("solver", key) if store else None
    if (
        store
        and choice is None
        and (older := OlderWork(store).solver()) in (_USUAL, FALLBACK_SOLVER)
    ):
        choice = {"name": older, "note": None}
    if choice is None:
        choice = licensed_choice(example(), preferred=preferred)
    if store:
        store.put("solver", key, choice)
    if choice["note"]:
        tell(choice["note"])
    return str(choice["name"])
