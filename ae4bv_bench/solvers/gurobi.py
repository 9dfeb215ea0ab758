"""Gurobi, through gurobipy."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from math import inf
from typing import Any

import gurobipy as gp
import numpy as np
from gurobipy import GRB

from ae4bv_bench._plumbing.arrays import Floats, Indices
from ae4bv_bench.errors import LicenceBusyError, SolverUnavailableError
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import (
    Limits,
    Params,
    Recorder,
    Solver,
    SolveResult,
    Status,
    too_large,
)
from ae4bv_bench.solvers.log_sizes import presolved_size
from ae4bv_bench.solvers.parameters import bad_value, typed, unknown_parameter
from ae4bv_bench.solvers.solver_thread import SolverThread

_STATUS = {
    GRB.OPTIMAL: Status.OPTIMAL,
    GRB.TIME_LIMIT: Status.TIME_LIMIT,
    GRB.INFEASIBLE: Status.INFEASIBLE,
    GRB.CUTOFF: Status.INFEASIBLE,
    GRB.UNBOUNDED: Status.UNBOUNDED,
    GRB.INF_OR_UNBD: Status.INFEASIBLE_OR_UNBOUNDED,
    GRB.NUMERIC: Status.FAILED,
}
_EVENTS = [GRB.Callback.MIP, GRB.Callback.MIPSOL, GRB.Callback.MESSAGE]
# Without this one, it ignores what it is fed.
_FEEDING = [GRB.Callback.MIPNODE]
_BUSY = re.compile(r"token|use limit|too many sessions|overage|connect|timed? ?out", re.IGNORECASE)


class Gurobi(Solver):
    name = "gurobi"
    is_licensed = True
    limit_params = {"timelimit": "time_limit", "mipgap": "gap", "threads": "threads"}
    absolute_gap_param = "MIPGapAbs"
    has_indicators = True
    strict_params = {
        "IntFeasTol": 1e-9,
        "IntegralityFocus": 1,
        "FeasibilityTol": 1e-8,
        "NumericFocus": 2,
    }
    no_presolve_params = {"Presolve": 0}
    part_styles = {"heuristic": {"MIPFocus": 1, "Cuts": 0}}
    tuning_space = {
        "Cuts": [-1, 0, 1, 2],
        "Heuristics": [0.05, 0.0, 0.2],
        "Presolve": [-1, 1, 2],
        "VarBranch": [-1, 0, 1, 2],
        "MIPFocus": [0, 1, 2, 3],
        "BranchDir": [0, -1, 1],
        "Aggregate": [1, 0, 2],
        "Symmetry": [-1, 0, 2],
    }
    proof_params = [{"Heuristics": 0.0}, {"Heuristics": 0.0, "Cuts": 0}]

    def __init__(self) -> None:
        self._idle = [_new_environment()]

    def __reduce__(self) -> tuple[Any, ...]:
        return get_solver, (self.name,)  # A worker takes a licence of its own.

    def check(self, params: Params) -> None:
        with self._environment() as environment, gp.Model(env=environment) as model:
            _set(model, params)

    def solve(
        self, mip: Mip, limits: Limits, start: Floats | None = None, cutoff: float | None = None
    ) -> SolveResult:
        recorder = Recorder(mip, limits)
        with self._environment() as environment, gp.Model(env=environment) as model:
            variables = _load(model, mip)
            if start is not None:
                variables.Start = start
            model.Params.MIPGap = limits.gap
            model.Params.Threads = limits.threads
            model.Params.Seed = limits.seed
            model.Params.TimeLimit = inf
            _set(model, limits.params)
            # Read from the model, as a gurobi.env file sets parameters too.
            trusted = model.Params.OptimalityTol <= 1e-6 and abs(model.Params.Cutoff) >= 1e30
            if cutoff is not None:
                model.Params.Cutoff = cutoff
            model.Params.TimeLimit = min(recorder.built(trusted), model.Params.TimeLimit)
            model.Params.LogToConsole = 0
            model.Params.OutputFlag = 1
            watcher = _Watcher(recorder, mip, variables, SolverThread(limits.watch, limits.feed))
            try:
                has_ended = _optimize(model, watcher, mip, _EVENTS + _FEEDING * bool(limits.feed))
            except gp.GurobiError as error:
                failure = recorder.result(Status.FAILED, None, None)
                return replace(
                    failure, note=f"Gurobi failed with error {error.errno}. {error}".strip()
                )
            if has_ended:
                result = recorder.result(
                    _STATUS.get(model.Status, Status.NO_ANSWER),
                    np.array(variables.X) if model.SolCount else None,
                    getattr(model, "ObjBound", None),
                    trusted,
                )
                result.nodes = int(model.NodeCount)
            else:
                result = recorder.result(Status.NO_ANSWER, watcher.incumbent, None)
                result.note = "Gurobi ran out of memory, or reached its MemLimit."
        result.cuts_applied = watcher.cuts
        result.presolved = presolved_size(
            "".join(watcher.log),
            r"Presolved: (\d+) rows, (\d+) columns, (\d+) nonzeros",
            r"\((\d+) binary\)",
        )
        return result

    def iis_rows(self, mip: Mip, limits: Limits) -> Indices | None:
        with self._environment() as environment, gp.Model(env=environment) as model:
            _load(model, mip)
            model.Params.Threads, model.Params.TimeLimit = limits.threads, limits.time_limit
            try:
                SolverThread().run(model.computeIIS, model.terminate, None)
                return np.compress(model.IISConstr, _inequalities(mip)[0])
            except (gp.GurobiError, AttributeError):  # The latter where it has no such set.
                return None

    @contextmanager
    def _environment(self) -> Iterator[gp.Env]:
        """The caller's threads must not share one."""
        try:
            environment = self._idle.pop()
        except IndexError:
            environment = _new_environment()
        try:
            yield environment
        finally:
            self._idle.append(environment)


def _new_environment() -> gp.Env:
    try:
        return gp.Env(params={"OutputFlag": 0})
    except gp.GurobiError as error:
        cause = " ".join(str(error).split())
        if error.errno == GRB.Error.NETWORK or _BUSY.search(cause):
            raise LicenceBusyError(f"Gurobi's licence cannot be had now ({cause}).") from None
        raise SolverUnavailableError(
            f"Gurobi has no usable licence ({cause}); renew it or choose scip or highs."
        ) from None


def _set(model: Any, params: Params) -> None:
    known = {name.lower(): name for name in dir(GRB.Param) if name[0].isupper()} if params else {}
    for name, value in params.items():
        if name.lower() not in known:
            raise unknown_parameter("gurobi", name, known.values())
        _, kind, _, least, most, _ = model.getParamInfo(known[name.lower()])
        span = () if kind is str else (least, most)
        try:
            model.setParam(name, typed("gurobi", name, value, kind, *span))
        except gp.GurobiError as error:
            raise bad_value("gurobi", name, value, f": {error}") from None


def _load(model: gp.Model, mip: Mip) -> Any:
    kinds: Any = np.where(mip.integer, GRB.INTEGER, GRB.CONTINUOUS)
    variables = model.addMVar(
        len(kinds), lb=mip.lower, ub=mip.upper, obj=mip.objective, vtype=kinds
    )
    model.ModelSense = GRB.MAXIMIZE if mip.maximize else GRB.MINIMIZE
    model.ObjCon = mip.offset
    rows, senses, sides = _inequalities(mip)
    if len(rows):
        model.addMConstr(mip.matrix[rows], variables, senses, sides)
    if mip.special:
        _add_special(model, variables.tolist(), mip)
    return variables


def _inequalities(mip: Mip) -> tuple[Indices, Any, Floats]:
    """The row, sense and side of each of Gurobi's constraints. A range takes two."""
    equal = mip.row_lower == mip.row_upper
    below = np.flatnonzero(np.isfinite(mip.row_upper))
    above = np.flatnonzero(np.isfinite(mip.row_lower) & ~equal)
    rows = np.concatenate([below, above])
    senses = np.concatenate([np.where(equal[below], "=", "<"), np.full(len(above), ">")])
    sides = np.concatenate([mip.row_upper[below], mip.row_lower[above]])
    order = np.argsort(rows, kind="stable")
    return rows[order], senses[order], sides[order]


def _add_special(model: Any, columns: list[Any], mip: Mip) -> None:
    columns = columns + [model.addVar(vtype=GRB.BINARY) for _ in mip.special.semis]
    for row in mip.special.switched_rows(len(mip.column_names)):
        left = gp.LinExpr([(weight, columns[column]) for column, weight in row.terms])
        model.addGenConstrIndicator(columns[row.column], row.value, left, "<", row.upper)
    for group in mip.special.sets:
        model.addSOS(group.kind, [columns[column] for column in group.columns])


def _optimize(model: gp.Model, watcher: "_Watcher", mip: Mip, events: list[int]) -> bool:
    """Returns False where memory ran out, after which the model tells nothing."""
    # Before version 13, a callback cannot be limited to some events.
    only: dict[str, Any] = {"wheres": events} if gp.gurobi.version()[0] >= 13 else {}
    try:
        # The model is freed after this, which must not happen while it is being solved.
        watcher.thread.run(lambda: model.optimize(watcher, **only), model.terminate, None)
    except gp.GurobiError as error:
        if error.errno == GRB.Error.OUT_OF_MEMORY:
            return False
        if error.errno != GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise
        raise too_large("Gurobi's size-limited licence", mip) from None
    if model.Status == GRB.INTERRUPTED and not watcher.thread.must_stop:
        raise KeyboardInterrupt
    return True


class _Watcher:
    """Also keeps the incumbent, which the model no longer tells once memory has run out."""

    def __init__(self, recorder: Recorder, mip: Mip, variables: Any, thread: SolverThread) -> None:
        self._recorder, self._variables, self.thread = recorder, variables, thread
        self._best = max if mip.maximize else min
        self.incumbent: Floats | None = None
        self.log: list[str] = []
        self.cuts = 0

    def __call__(self, model: Any, where: int) -> None:
        what, get = GRB.Callback, model.cbGet
        if self.thread.must_stop:  # A request from before the solve began is forgotten.
            model.terminate()
        if where == what.MIP:
            self._recorder.note(get(what.MIP_OBJBST), get(what.MIP_OBJBND))
            self.cuts = get(what.MIP_CUTCNT)
            if (fed := self._recorder.fed()) is not None:
                model.cbSetSolution(self._variables, fed)
        elif where == what.MIPSOL:
            best = self._best(get(what.MIPSOL_OBJ), get(what.MIPSOL_OBJBST))
            self._recorder.note(best, get(what.MIPSOL_OBJBND))
            if best == get(what.MIPSOL_OBJ):
                self.incumbent = point = np.array(model.cbGetSolution(self._variables))
                self.thread.found(lambda: point)
        elif where == what.MESSAGE:
            self.log.append(get(what.MSG_STRING))
            self._recorder.log(self.log[-1])
