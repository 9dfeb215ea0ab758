"""CP-SAT, which learns from conflicts. It treats continuous variables as whole."""

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.search.outside import silence

# The other members have the LPs, and a short turn has no time for a long presolve.
_PARAMETERS = (
    "num_workers:1 linearization_level:0 max_presolve_iterations:1 cp_model_probing_level:0 "
    "symmetry_level:0 search_branching:PORTFOLIO_WITH_QUICK_RESTART_SEARCH "
    "catch_sigint_signal:false"
)


def search(mip: Mip, start: Floats | None, seconds: float, seed: int) -> Floats | None:
    from ortools.linear_solver.python import model_builder_helper as ortools

    silence()
    model, solver = ortools.ModelBuilderHelper(), ortools.ModelSolverHelper("sat")
    model.fill_model_from_sparse_data(
        mip.lower, mip.upper, mip.sign * mip.objective, mip.row_lower, mip.row_upper, mip.matrix
    )
    for at in np.flatnonzero(mip.integer).tolist():
        model.set_var_integrality(at, True)
    for at, value in enumerate([] if start is None else start.tolist()):
        model.add_hint(at, value)
    solver.set_solver_specific_parameters(f"{_PARAMETERS} random_seed:{seed}")
    solver.set_time_limit_in_seconds(seconds)
    solver.solve(model)
    return np.array(solver.variable_values()) if solver.has_solution() else None
