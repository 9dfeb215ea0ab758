"""Local-MIP, a weighted local search that needs no LP."""

from itertools import pairwise
from typing import Any

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.search.outside import silence


def search(mip: Mip, start: Floats | None, seconds: float, seed: int) -> Floats | None:
    import localmip_py as localmip

    silence()
    builder, matrix = localmip.ModelBuilder(), mip.matrix
    kinds = (localmip.VarType.real, localmip.VarType.general_integer)
    columns = (mip.lower, mip.upper, mip.sign * mip.objective, mip.integer)
    for at, (*numbers, is_integer) in enumerate(zip(*(c.tolist() for c in columns), strict=True)):
        builder.add_var(f"x{at}", *numbers, kinds[is_integer])
    places, values = matrix.indices.tolist(), matrix.data.tolist()
    for *sides, (first, end) in zip(
        mip.row_lower.tolist(), mip.row_upper.tolist(), pairwise(matrix.indptr), strict=True
    ):
        builder.add_con(*sides, places[first:end], values[first:end])
    try:
        solver = localmip.LocalMIP(builder.prepare())
    except RuntimeError:  # Its presolve has found the problem infeasible.
        return None

    def begin(context: Any) -> None:
        """Its presolve may have narrowed the bounds."""
        manager, current = solver.get_model_manager(), context.current_values
        for at, value in enumerate([] if start is None else start.tolist()):
            column = manager.var(at)
            current[at] = min(max(value, column.lower_bound), column.upper_bound)

    if start is not None:
        solver.set_start_cbk(begin)
    solver.set_random_seed(seed + 1)
    solver.set_log_obj(False)
    solver.set_time_limit(max(seconds, 0.01))
    solver.run()
    return np.array(solver.get_solution()) if solver.is_feasible() else None
