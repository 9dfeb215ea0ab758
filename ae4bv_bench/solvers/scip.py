"""SCIP, through PySCIPOpt. SCIP's search uses one thread, whatever the limits allow."""

from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, Expr, ExprCons
from pyscipopt.scip import Term

from ae4bv_bench.arrays import Floats
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers.base import Limits, Recorder, Size, SolveResult, Status, finite

_STATUS = {
    "optimal": Status.OPTIMAL,
    "gaplimit": Status.OPTIMAL,
    "timelimit": Status.TIME_LIMIT,
    "infeasible": Status.INFEASIBLE,
    "unbounded": Status.UNBOUNDED,
    "inforunbd": Status.INFEASIBLE_OR_UNBOUNDED,
}


class Scip:
    name = "scip"

    def solve(
        self, mip: Mip, limits: Limits, start: Floats | None = None, cutoff: float | None = None
    ) -> SolveResult:
        recorder = Recorder(mip, limits)
        model: Any = pyscipopt.Model()
        model.hideOutput()
        variables = _load(model, mip)
        if start is not None:
            solution = model.createSol()
            for variable, value in zip(variables, start.tolist(), strict=True):
                model.setSolVal(solution, variable, value)
            model.addSol(solution)
        if cutoff is not None:
            model.setObjlimit(cutoff)
        model.setParam("limits/gap", limits.gap)
        model.setParam("lp/threads", limits.threads)
        model.setParam("randomization/randomseedshift", limits.seed)
        model.setParam("limits/time", recorder.built())
        presolved: list[Size] = []

        def note(model: Any, event: Any) -> None:
            if event.getType() == SCIP_EVENTTYPE.NODEFOCUSED and not presolved:
                presolved.append(
                    Size(model.getNConss(), model.getNVars(), None, model.getNBinVars())
                )
            best = model.getSolObjVal(model.getBestSol()) if model.getNSols() else None
            recorder.note(best, model.getDualbound())

        model.attachEventHandlerCallback(
            note, [SCIP_EVENTTYPE.BESTSOLFOUND, SCIP_EVENTTYPE.NODEFOCUSED]
        )
        model.optimizeNogil()
        if model.getStatus() == "userinterrupt":
            raise KeyboardInterrupt
        best = model.getBestSol() if model.getNSols() else None
        result = recorder.result(
            _STATUS.get(model.getStatus(), Status.FAILED),
            None if best is None else np.array([best[variable] for variable in variables]),
            model.getDualbound(),
        )
        result.nodes = model.getNTotalNodes()
        if presolved:
            result.presolved = presolved[0]
            result.cuts_applied = model.getNCutsApplied()
        model.freeProb()
        return result


def _load(model: Any, mip: Mip) -> list[Any]:
    kinds = np.where(mip.integer, "I", "C").tolist()
    variables = [
        model.addVar(vtype=kind, lb=finite(lower), ub=finite(upper), obj=cost)
        for kind, lower, upper, cost in zip(kinds, mip.lower, mip.upper, mip.objective, strict=True)
    ]
    add_rows(model, variables, mip, first=0)
    model.addObjoffset(mip.offset)
    if mip.maximize:
        model.setMaximize()
    return variables


def add_rows(model: Any, variables: list[Any], mip: Mip, first: int) -> None:
    """Add the MIP's rows from index `first` on to a SCIP model that has its variables."""
    terms = [Term(variable) for variable in variables]
    starts, columns = mip.matrix.indptr.tolist(), mip.matrix.indices.tolist()
    values = mip.matrix.data.tolist()
    for row in range(first, len(mip.row_names)):
        lower, upper = finite(mip.row_lower[row]), finite(mip.row_upper[row])
        if lower is not None or upper is not None:
            left = Expr({terms[columns[k]]: values[k] for k in range(starts[row], starts[row + 1])})
            model.addCons(ExprCons(left, lhs=lower, rhs=upper), name=mip.row_names[row])
