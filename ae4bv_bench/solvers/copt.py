"""COPT, through coptpy (the `copt` extra)."""

import os
import sys
from pathlib import Path
from threading import Lock
from typing import Any

import coptpy
import numpy as np
from coptpy import COPT
from scipy import sparse

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.errors import SolverUnavailableError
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
from ae4bv_bench.solvers.parameters import typed, unknown_parameter
from ae4bv_bench.solvers.sigint import SigintKeeper
from ae4bv_bench.solvers.solver_thread import SolverThread

_STATUS = {
    COPT.OPTIMAL: Status.OPTIMAL,
    COPT.TIMEOUT: Status.TIME_LIMIT,
    COPT.INFEASIBLE: Status.INFEASIBLE,
    COPT.UNBOUNDED: Status.UNBOUNDED,
    COPT.INF_OR_UNB: Status.INFEASIBLE_OR_UNBOUNDED,
    COPT.NODELIMIT: Status.NO_ANSWER,
    COPT.INTERRUPTED: Status.NO_ANSWER,
}
_LICENCE_ERROR = 4
# COPT's own handler of Ctrl-C prints where `--json` goes, and after a solve it leaves none at all.
_SIGINT = SigintKeeper()


class Copt(Solver):
    name = "copt"
    is_licensed = True
    limit_params = {"timelimit": "time_limit", "relgap": "gap", "threads": "threads"}
    absolute_gap_param = "AbsGap"
    has_indicators = True
    strict_params = {"IntTol": 1e-9, "FeasTol": 1e-8}
    no_presolve_params = {"Presolve": 0}
    tuning_space = {
        "CutLevel": [-1, 0, 1, 3],
        "TreeCutLevel": [-1, 0],
        "HeurLevel": [-1, 0, 1, 3],
        "Presolve": [-1, 1, 3],
        "StrongBranching": [-1, 0, 1],
        "ConflictAnalysis": [-1, 0],
    }
    proof_params = [{"HeurLevel": 0}, {"HeurLevel": 0, "CutLevel": 0}]

    def __init__(self) -> None:
        try:
            with _SILENCE:
                self._environment = coptpy.Envr()
        except coptpy.CoptError as error:
            raise SolverUnavailableError(
                f"COPT has no usable licence ({error.message}); renew it or choose scip or highs."
            ) from None

    def __reduce__(self) -> tuple[Any, ...]:
        return get_solver, (self.name,)  # A worker takes a licence of its own.

    def check(self, params: Params) -> None:
        with _SILENCE:
            _set(self._environment.createModel(), params)

    def solve(
        self, mip: Mip, limits: Limits, start: Floats | None = None, cutoff: float | None = None
    ) -> SolveResult:
        # Gurobi sets this on some AMD processors. COPT's older MKL takes its value for a Xeon Phi,
        # and dies of an illegal instruction.
        os.unsetenv("MKL_DEBUG_CPU_TYPE")
        recorder = Recorder(mip, limits)
        log = _Log(recorder)
        with _SILENCE:
            model = self._environment.createModel()
            model.setLogCallback(log)
        _load(model, mip, cutoff)
        if start is not None and mip.integer.any():
            model.setMipStart(list(model.getVars())[: len(start)], start.tolist())
            model.loadMipStart()
        model.setParam(COPT.Param.RelGap, limits.gap)
        model.setParam(COPT.Param.Threads, limits.threads)
        model.setParam("RandSeed", limits.seed)
        with _SILENCE:
            _set(model, limits.params)
            model.setParam("LogToConsole", 0)
        trusted = model.getParam("DualTol") <= 1e-6 and model.getParam("MatrixTol") <= 1e-10
        model.setParam("TimeLimit", min(recorder.built(trusted), model.getParam("TimeLimit")))
        thread = SolverThread(limits.watch, limits.feed)
        watcher = _Watcher(recorder, thread, list(model.getVars())[: len(mip.lower)])
        model.setCallback(watcher, COPT.CBCONTEXT_INCUMBENT | COPT.CBCONTEXT_MIPNODE)
        _optimize(model, mip, thread)
        found = model.hasmipsol if model.ismip else model.haslpsol
        result = recorder.result(
            _STATUS.get(model.status, Status.FAILED),
            np.array(model.getValues())[: len(mip.column_names)] if found else None,
            model.bestbnd if model.ismip else None,
            trusted,
        )
        result.nodes = model.nodecnt
        result.presolved = presolved_size(
            "\n".join(log.lines),
            r"presolved problem has:\s+(\d+) rows, (\d+) columns and (\d+) non-zero",
            r"(\d+) binaries",
        )
        return result


def _set(model: Any, params: Params) -> None:
    for name, value in params.items():
        try:
            _, _, default, least, most = model.getParamInfo(name)
        except (coptpy.CoptError, AttributeError):
            raise unknown_parameter("copt", name, dir(COPT.Param)) from None
        model.setParam(name, typed("copt", name, value, type(default), least, most))


def _load(model: Any, mip: Mip, cutoff: float | None) -> None:
    matrix, row_lower, row_upper = mip.matrix, mip.row_lower, mip.row_upper
    if cutoff is not None:  # COPT has no cutoff setting, so it becomes a row.
        matrix = sparse.vstack([matrix, sparse.csr_array([mip.sign * mip.objective])])
        row_lower = np.append(row_lower, -np.inf)
        row_upper = np.append(row_upper, mip.sign * (cutoff - mip.offset))
    sides = [
        np.clip(side, -COPT.INFINITY, COPT.INFINITY)
        for side in (row_lower, row_upper, mip.lower, mip.upper)
    ]
    kinds = np.where(mip.integer, COPT.INTEGER, COPT.CONTINUOUS).tolist()
    model.loadMatrix(mip.objective, sparse.csc_matrix(matrix), *sides, kinds)
    model.setObjSense(COPT.MAXIMIZE if mip.maximize else COPT.MINIMIZE)
    model.setObjConst(mip.offset)
    if mip.special:
        _add_special(model, mip)


def _add_special(model: Any, mip: Mip) -> None:
    columns = list(model.getVars()) + [model.addVar(vtype=COPT.BINARY) for _ in mip.special.semis]
    for row in mip.special.switched_rows(len(mip.column_names)):
        switch = columns[row.column]
        bounds = switch.lb, switch.ub
        switch.setType(COPT.BINARY)
        switch.lb, switch.ub = bounds
        left = coptpy.LinExpr([(columns[column], weight) for column, weight in row.terms])
        model.addGenConstrIndicator(
            columns[row.column], row.value, left, COPT.LESS_EQUAL, row.upper
        )
    for group in mip.special.sets:
        model.addSOS(group.kind, [columns[column] for column in group.columns])


def _optimize(model: Any, mip: Mip, thread: SolverThread) -> None:
    def solve() -> None:
        with _SIGINT:
            model.solve()

    try:
        thread.run(solve, model.interrupt, None)
    except coptpy.CoptError as error:
        if error.retcode != _LICENCE_ERROR:
            raise
        raise too_large("COPT's licence", mip) from None
    if model.status == COPT.INTERRUPTED and not thread.must_stop:
        raise KeyboardInterrupt


class _Log(coptpy.LogCallback):
    def __init__(self, recorder: Recorder) -> None:
        super().__init__()
        self._recorder = recorder
        self.lines: list[str] = []

    def Display(self, msg: str) -> None:  # noqa: N802
        _SIGINT.take_back()
        self.lines.append(msg)
        self._recorder.log(msg.rstrip("\n") + "\n")


class _Watcher(coptpy.CallbackBase):
    def __init__(self, recorder: Recorder, thread: SolverThread, columns: list[Any]) -> None:
        super().__init__()
        self._recorder, self._thread, self._columns = recorder, thread, columns

    def callback(self) -> None:
        _SIGINT.take_back()
        self._recorder.note(self.getInfo(COPT.CbInfo.BestObj), self.getInfo(COPT.CbInfo.BestBnd))
        if self.where() == COPT.CBCONTEXT_INCUMBENT:
            self._thread.found(lambda: np.array(self.getIncumbent())[: len(self._columns)])
        elif (fed := self._recorder.fed()) is not None:
            self.setSolution(self._columns, fed.tolist())
            self.loadSolution()
        if self._thread.must_stop:
            self.interrupt()


class _Silence:
    """COPT writes its banner to the process's standard output, where `--json` goes.

    Only set-ups are silenced: a solve may outlast the printing of its answer. They may overlap, so
    the first to begin silences the output and the last to end brings it back.
    """

    def __init__(self) -> None:
        self._lock, self._users, self._saved = Lock(), 0, -1

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                sys.stdout.flush()
                self._saved = os.dup(1)
                with Path(os.devnull).open("wb") as nowhere:
                    os.dup2(nowhere.fileno(), 1)
            self._users += 1

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                sys.stdout.flush()
                os.dup2(self._saved, 1)
                os.close(self._saved)


_SILENCE = _Silence()
