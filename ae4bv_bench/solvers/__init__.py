"""One back end per solver, behind the protocol in `base`."""

import os
import sys
from functools import cache
from importlib import import_module
from time import monotonic, sleep
from typing import Any

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.errors import InputError, LicenceBusyError, SolverUnavailableError, unknown_name
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers.base import Limits, Params, Solver, SolveResult, too_large

# Name to the package that it needs. The back end is class `Name` in the module `name`.
SOLVERS = {"gurobi": "gurobipy", "scip": "pyscipopt", "highs": "highspy", "copt": "coptpy"}
LICENCE_WAIT_VARIABLE, _LICENCE_WAIT_SECONDS = "AE4BV_LICENCE_WAIT", 300.0
# The bundled licences stop here, so only a larger problem can be refused.
_FREE_SIZE = 2000


@cache
def get_solver(name: str) -> Solver:
    """The process's one back end of that name, so that a licence is taken only once."""
    if name not in SOLVERS:
        raise InputError(unknown_name("solver", name, SOLVERS))
    try:
        module = import_module(f"{__name__}.{name}")
    except ImportError:
        raise SolverUnavailableError(
            f"The solver {name} is not installed; run `pip install {SOLVERS[name]}`."
        ) from None
    return _once_licensed(getattr(module, name.capitalize()))


def _once_licensed(back_end: Any) -> Solver:
    """Wait out a licence that is in use, or whose server is briefly away."""
    try:
        patience = float(os.environ.get(LICENCE_WAIT_VARIABLE) or _LICENCE_WAIT_SECONDS)
    except ValueError:
        raise InputError(f"{LICENCE_WAIT_VARIABLE} must be a number of seconds") from None
    deadline, pause = monotonic() + patience, 0.5
    while True:
        try:
            solver: Solver = back_end()
            return solver
        except LicenceBusyError as error:
            if not monotonic() + pause <= deadline:
                raise
            print(f"{error} Trying again in {pause:g} s.", file=sys.stderr)
            sleep(pause)
            pause = min(2 * pause, 30)


def check_params(solver: str, params: Params) -> None:
    """Refuse an unknown parameter or a bad value before any work starts."""
    if params:
        get_solver(solver).check(params)


class DefaultSolver:
    """The preferred one while its licence accepts the models; then SCIP, and `note` says why."""

    def __init__(self, preferred: str | None = None) -> None:
        self.name = preferred or "gurobi"
        self.note: str | None = None
        try:
            get_solver(self.name)
        except LicenceBusyError:
            raise  # The user has Gurobi, and would not thank us for another solver's timings.
        except SolverUnavailableError as error:
            self.switch(error)

    def __getattr__(self, name: str) -> Any:
        return getattr(get_solver(self.name), name)

    def __reduce__(self) -> tuple[Any, ...]:
        return get_solver, (self.name,)

    def solve(
        self, mip: Mip, limits: Limits, start: Floats | None = None, cutoff: float | None = None
    ) -> SolveResult:
        try:
            return get_solver(self.name).solve(mip, limits, start, cutoff)
        except SolverUnavailableError as error:
            self.switch(error)
        return get_solver(self.name).solve(mip, limits, start, cutoff)

    def switch(self, error: SolverUnavailableError) -> None:
        self.name, self.note = "scip", f"Using SCIP. {error}"
        get_solver(self.name)


def usable_solver(mip: Mip, preferred: str | None = None) -> DefaultSolver:
    """The default solver, settled for instances of this size."""
    solver = DefaultSolver(preferred)
    sides = np.isfinite([mip.row_lower, mip.row_upper])
    rows = int(sides.sum() - np.sum(mip.row_lower == mip.row_upper))  # A range takes two.
    is_large = max(rows, len(mip.column_names)) > _FREE_SIZE
    if solver.name == "gurobi" and (is_large or mip.special):
        try:  # Only the licence knows what special constraints count for.
            get_solver(solver.name).solve(_just_too_large() if is_large else mip, Limits(0))
        except SolverUnavailableError:
            solver.switch(too_large("Gurobi's size-limited licence", mip))
    return solver


def _just_too_large() -> Mip:
    """Asks the licence what the instance would, without the time that building that takes."""
    probe = MipBuilder("probe")
    probe.plain_columns([str(column) for column in range(_FREE_SIZE + 1)])
    return probe.build()
