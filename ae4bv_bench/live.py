"""Put a stored solution, or the cuts, into a user's own live model."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ae4bv_bench.adapters import adapt, library_of
from ae4bv_bench.api import tighten
from ae4bv_bench.errors import InputError
from ae4bv_bench.history.model import Model, Options
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.solution_file import read_solution
from ae4bv_bench.mip.spelling import respelled
from ae4bv_bench.search.answer import Answer
from ae4bv_bench.solvers.base import Status, finite


def load_solution(live: Any, path: Path | str) -> float:
    """Write a solution file into a live model, as a solve would. Returns its objective.

    A file that is not feasible for the model is refused, and the model stays as it was.

    Args:
        live: A model of a modelling library.
        path: A solution of that model, or of the file that its library exported.
    """
    adapted = adapt(live)
    mip, solution = adapted.mip, read_solution(path, adapted.mip)
    values = respelled(solution.values, mip.column_names)
    point = replace(solution, values=values).point(mip).tolist()
    objective = mip.value(np.array(point))
    values = dict(zip(mip.column_names, point, strict=True))
    adapted.write_back(point, Answer(Status.FEASIBLE, "file", "", 0.0, objective, values=values))
    return objective


def add_cuts(
    live: Any,
    model: Model | Path | str,
    method: str | None = None,
    *,
    options: Options | None = None,
) -> int:
    """Fix binaries and add cuts in place, before solving. Returns the number of rows added.

    The solver's "optimal" then speaks of the tightened problem only.

    Args:
        live: A gurobipy or PySCIPOpt model. One with a part that cannot be kept is refused.
        model: A model from `fit`, or its file.
        method: As for `tighten`.
        options: The method's options, on top of the model's.
    """
    library = library_of(live)
    if library not in ("gurobipy", "pyscipopt"):
        raise InputError(f"expected a gurobipy or pyscipopt Model, not {type(live).__name__}")
    adapted = adapt(live)
    tightened, original = tighten(adapted, model, method, options=options), adapted.mip
    (_extend_gurobi if library == "gurobipy" else _extend_scip)(live, original, tightened)
    return len(tightened.row_names) - len(original.row_names)


def _newly_fixed(original: Mip, tightened: Mip) -> list[int]:
    width = len(original.column_names)
    changed = (tightened.lower[:width] != original.lower) | (
        tightened.upper[:width] != original.upper
    )
    return [int(column) for column in np.flatnonzero(changed)]


def _extend_gurobi(live: Any, original: Mip, tightened: Mip) -> None:
    from gurobipy import LinExpr

    variables = live.getVars()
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

    variables = live.getVars()
    for j in _newly_fixed(original, tightened):
        live.chgVarLb(variables[j], tightened.lower[j])
        live.chgVarUb(variables[j], tightened.upper[j])
    for j in range(len(variables), len(tightened.column_names)):
        lower, upper = finite(tightened.lower[j]), finite(tightened.upper[j])
        variables.append(live.addVar(tightened.column_names[j], lb=lower, ub=upper))
    add_rows(live, variables, tightened, first=len(original.row_names))
