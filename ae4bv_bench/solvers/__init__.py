"""One back end per solver, behind the protocol in `base`."""

from functools import cache
from importlib import import_module

from ae4bv_bench.arrays import Floats
from ae4bv_bench.errors import InputError, SolverUnavailableError, unknown_name
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers.base import Limits, Solver, SolveResult

# Name to the package that it needs. The back end is class `Name` in the module `name`.
SOLVERS = {"gurobi": "gurobipy", "scip": "pyscipopt", "highs": "highspy", "copt": "coptpy"}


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
    solver: Solver = getattr(module, name.capitalize())()
    return solver


class DefaultSolver:
    """Gurobi while its licence accepts the models; then SCIP, and `note` says why."""

    def __init__(self) -> None:
        self.name = "gurobi"
        self.note: str | None = None
        try:
            get_solver(self.name)
        except SolverUnavailableError as error:
            self._switch(error)

    def solve(
        self, mip: Mip, limits: Limits, start: Floats | None = None, cutoff: float | None = None
    ) -> SolveResult:
        try:
            return get_solver(self.name).solve(mip, limits, start, cutoff)
        except SolverUnavailableError as error:
            self._switch(error)
        return get_solver(self.name).solve(mip, limits, start, cutoff)

    def _switch(self, error: SolverUnavailableError) -> None:
        self.name, self.note = "scip", f"Using SCIP. {error}"
        get_solver(self.name)


def usable_solver(mip: Mip) -> DefaultSolver:
    """The default solver, settled for instances of this size."""
    solver = DefaultSolver()
    solver.solve(mip, Limits(time_limit=0))
    return solver
