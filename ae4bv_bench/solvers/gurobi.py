"""Gurobi, through gurobipy."""

from typing import Any

import gurobipy as gp
import numpy as np
from gurobipy import GRB

from ae4bv_bench.arrays import Floats
from ae4bv_bench.errors import SolverUnavailableError
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers.base import Limits, Recorder, SolveResult, Status
from ae4bv_bench.solvers.log_sizes import presolved_size

_STATUS = {
    GRB.OPTIMAL: Status.OPTIMAL,
    GRB.TIME_LIMIT: Status.TIME_LIMIT,
    GRB.INFEASIBLE: Status.INFEASIBLE,
    GRB.CUTOFF: Status.INFEASIBLE,
    GRB.UNBOUNDED: Status.UNBOUNDED,
    GRB.INF_OR_UNBD: Status.INFEASIBLE_OR_UNBOUNDED,
}
_EVENTS = [GRB.Callback.MIP, GRB.Callback.MIPSOL, GRB.Callback.MESSAGE]


class Gurobi:
    name = "gurobi"

    def __init__(self) -> None:
        try:
            self._environment = gp.Env(params={"OutputFlag": 0})
        except gp.GurobiError as error:
            cause = " ".join(str(error).split())
            raise SolverUnavailableError(
                f"Gurobi has no usable licence ({cause}); renew it or choose scip or highs."
            ) from None

    def solve(
        self, mip: Mip, limits: Limits, start: Floats | None = None, cutoff: float | None = None
    ) -> SolveResult:
        recorder = Recorder(mip, limits)
        with gp.Model(env=self._environment) as model:
            variables = _load(model, mip)
            if start is not None:
                variables.Start = start
            if cutoff is not None:
                model.Params.Cutoff = cutoff
            model.Params.MIPGap = limits.gap
            model.Params.Threads = limits.threads
            model.Params.Seed = limits.seed
            model.Params.TimeLimit = recorder.built()
            model.Params.LogToConsole = 0
            model.Params.OutputFlag = 1
            watcher = _Watcher(recorder, mip.sign)
            _optimize(model, watcher, mip)
            result = recorder.result(
                _STATUS.get(model.Status, Status.FAILED),
                np.array(variables.X) if model.SolCount else None,
                getattr(model, "ObjBound", None),
            )
            result.nodes = int(model.NodeCount)
        result.cuts_applied = watcher.cuts
        result.presolved = presolved_size(
            "".join(watcher.log),
            r"Presolved: (\d+) rows, (\d+) columns, (\d+) nonzeros",
            r"\((\d+) binary\)",
        )
        return result


def _load(model: gp.Model, mip: Mip) -> Any:
    kinds: Any = np.where(mip.integer, GRB.INTEGER, GRB.CONTINUOUS)
    variables = model.addMVar(
        len(kinds), lb=mip.lower, ub=mip.upper, obj=mip.objective, vtype=kinds
    )
    model.ModelSense = GRB.MAXIMIZE if mip.maximize else GRB.MINIMIZE
    model.ObjCon = mip.offset
    equal = mip.row_lower == mip.row_upper
    below = np.flatnonzero(np.isfinite(mip.row_upper))
    above = np.flatnonzero(np.isfinite(mip.row_lower) & ~equal)
    rows = np.concatenate([below, above])
    senses = np.concatenate([np.where(equal[below], "=", "<"), np.full(len(above), ">")])
    sides = np.concatenate([mip.row_upper[below], mip.row_lower[above]])
    order = np.argsort(rows, kind="stable")
    if len(rows):
        model.addMConstr(mip.matrix[rows[order]], variables, senses[order], sides[order])
    return variables


def _optimize(model: gp.Model, watcher: "_Watcher", mip: Mip) -> None:
    try:
        model.optimize(watcher, wheres=_EVENTS)
    except gp.GurobiError as error:
        if error.errno != GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise
        rows, columns = mip.matrix.shape
        raise SolverUnavailableError(
            f"Gurobi's size-limited licence refuses this model of {rows} rows and {columns} "
            "columns; install a full licence or choose scip or highs."
        ) from None
    if model.Status == GRB.INTERRUPTED:
        raise KeyboardInterrupt


class _Watcher:
    def __init__(self, recorder: Recorder, sign: float) -> None:
        self._recorder = recorder
        self._best = min if sign > 0 else max
        self.log: list[str] = []
        self.cuts = 0

    def __call__(self, model: Any, where: int) -> None:
        what, get = GRB.Callback, model.cbGet
        if where == what.MIP:
            self._recorder.note(get(what.MIP_OBJBST), get(what.MIP_OBJBND))
            self.cuts = get(what.MIP_CUTCNT)
        elif where == what.MIPSOL:
            best = self._best(get(what.MIPSOL_OBJ), get(what.MIPSOL_OBJBST))
            self._recorder.note(best, get(what.MIPSOL_OBJBND))
        elif where == what.MESSAGE:
            self.log.append(get(what.MSG_STRING))
