"""Add the cuts to a user's own gurobipy or PySCIPOpt model."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from ae4bv_bench.api import tighten
from ae4bv_bench.errors import InputError
from ae4bv_bench.learning.model import Model, Options
from ae4bv_bench.mip.files import read_mip
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers.base import finite


def add_cuts(
    live: Any,
    model: Model | Path | str,
    method: str | None = None,
    *,
    options: Options | None = None,
) -> int:
    """Fix binaries and add cuts in place, before solving. Returns the number of rows added.

    The solver's "optimal" then speaks of the tightened problem only.
    """
    library = next(
        (c.__module__.partition(".")[0] for c in type(live).__mro__ if c.__name__ == "Model"), ""
    )
    if library not in ("gurobipy", "pyscipopt"):
        raise InputError(f"expected a gurobipy or pyscipopt Model, not {type(live).__name__}")
    original = _read_live(live, library)
    tightened = tighten(original, model, method, options=options)
    (_extend_gurobi if library == "gurobipy" else _extend_scip)(live, original, tightened)
    return len(tightened.row_names) - len(original.row_names)


def _read_live(live: Any, library: str) -> Mip:
    """Through a file, so that unsupported parts are refused as they are in users' files."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "the live model.mps")
        if library == "gurobipy":
            live.update()
            live.write(str(path))
        else:
            live.freeTransform()
            live.writeProblem(str(path), verbose=False)
        try:
            return read_mip(path)
        except InputError as error:
            raise InputError(str(error).replace(str(path), path.stem)) from None


def _newly_fixed(original: Mip, tightened: Mip) -> list[int]:
    width = len(original.column_names)
    changed = (tightened.lower[:width] != original.lower) | (
        tightened.upper[:width] != original.upper
    )
    return [int(column) for column in np.flatnonzero(changed)]


def _extend_gurobi(live: Any, original: Mip, tightened: Mip) -> None:
    from gurobipy import LinExpr

    variables = live.getVars()  # Gurobi writes its columns in this order.
    for j in _newly_fixed(original, tightened):
        variables[j].LB = variables[j].UB = tightened.lower[j]
    for j in range(len(variables), len(tightened.column_names)):
        variables.append(
            live.addVar(tightened.lower[j], tightened.upper[j], name=tightened.column_names[j])
        )
    for i in range(len(original.row_names), len(tightened.row_names)):
        row, lower, upper = tightened.matrix[[i]], tightened.row_lower[i], tightened.row_upper[i]
        left = LinExpr(row.data.tolist(), [variables[j] for j in row.indices])
        sense, side = ("<", upper) if lower == -np.inf else ("=" if lower == upper else ">", lower)
        live.addLConstr(left, sense, side, tightened.row_names[i])
    live.update()


def _extend_scip(live: Any, original: Mip, tightened: Mip) -> None:
    from ae4bv_bench.solvers.scip import add_rows

    by_name = {variable.name: variable for variable in live.getVars()}
    if missing := set(original.column_names) - by_name.keys():
        raise InputError(
            f"the live model's names must be unique and without spaces: '{min(missing)}'"
        )
    variables = [by_name[name] for name in original.column_names]
    for j in _newly_fixed(original, tightened):
        live.chgVarLb(variables[j], tightened.lower[j])
        live.chgVarUb(variables[j], tightened.upper[j])
    for j in range(len(variables), len(tightened.column_names)):
        lower, upper = finite(tightened.lower[j]), finite(tightened.upper[j])
        variables.append(live.addVar(tightened.column_names[j], lb=lower, ub=upper))
    add_rows(live, variables, tightened, first=len(original.row_names))
