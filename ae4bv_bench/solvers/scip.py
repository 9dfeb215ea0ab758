"""SCIP, through PySCIPOpt. SCIP's search uses one thread, whatever the limits allow."""

from dataclasses import replace
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import (
    SCIP_EVENTTYPE,
    SCIP_HEURTIMING,
    SCIP_PARAMEMPHASIS,
    SCIP_PARAMSETTING,
    SCIP_RESULT,
    SCIP_STAGE,
    Expr,
    ExprCons,
)
from pyscipopt.scip import Term

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers.base import (
    Limits,
    Params,
    Recorder,
    Size,
    Solver,
    SolveResult,
    Status,
    finite,
)
from ae4bv_bench.solvers.parameters import bad_value, typed, unknown_parameter
from ae4bv_bench.solvers.solver_thread import SolverThread

_STATUS = {
    "optimal": Status.OPTIMAL,
    "gaplimit": Status.OPTIMAL,
    "timelimit": Status.TIME_LIMIT,
    "infeasible": Status.INFEASIBLE,
    "unbounded": Status.UNBOUNDED,
    "inforunbd": Status.INFEASIBLE_OR_UNBOUNDED,
    "unknown": Status.FAILED,
}
_MOST_THREADS = 64
# The emphasis settings of SCIP's shell, each of which changes many parameters.
_EMPHASES = {
    "emphasis": ("setEmphasis", SCIP_PARAMEMPHASIS),
    "presolving/emphasis": ("setPresolve", SCIP_PARAMSETTING),
    "separating/emphasis": ("setSeparating", SCIP_PARAMSETTING),
    "heuristics/emphasis": ("setHeuristics", SCIP_PARAMSETTING),
}


class Scip(Solver):
    name = "scip"
    limit_params = {"limits/time": "time_limit", "limits/gap": "gap", "lp/threads": "threads"}
    absolute_gap_param = "limits/absgap"
    has_indicators, uses_threads = True, False
    # Its LP solver cannot follow to less.
    strict_params = {"numerics/feastol": 1e-7}
    no_presolve_params = {"presolving/emphasis": "off"}
    part_params = {
        "separating/emphasis": "fast",
        "presolving/emphasis": "fast",
        "heuristics/emphasis": "fast",
        "presolving/maxrestarts": 0,
        "branching/pscost/priority": 20000,
        "separating/maxroundsroot": 5,
        "separating/maxrounds": 0,
    }
    few_cuts_params = {"separating/emphasis": "off"}
    part_styles = {"heuristic": {"separating/emphasis": "fast", "presolving/maxrestarts": 0}}
    tuning_space = {
        "separating/emphasis": ["default", "off", "fast", "aggressive"],
        "heuristics/emphasis": ["default", "off", "fast", "aggressive"],
        "presolving/emphasis": ["default", "fast", "aggressive"],
        "branching/pscost/priority": [2000, 20000],
        "presolving/maxrestarts": [-1, 0],
        "conflict/enable": [True, False],
    }
    proof_params = [
        {"heuristics/emphasis": "off", "separating/emphasis": "fast"},
        {"heuristics/emphasis": "off", "separating/emphasis": "off", "presolving/maxrestarts": 0},
    ]

    def check(self, params: Params) -> None:
        model = pyscipopt.Model()
        model.hideOutput()
        _set(model, params)

    def solve(
        self, mip: Mip, limits: Limits, start: Floats | None = None, cutoff: float | None = None
    ) -> SolveResult:
        recorder = Recorder(mip, limits)
        model: Any = pyscipopt.Model()
        model.hideOutput()
        if limits.log:
            model.setLogfile(str(limits.log))
        variables = _load(model, mip)
        if start is not None:
            # Special constraints bring columns of their own, which SCIP then fills in.
            solution = model.createPartialSol() if mip.special else model.createSol()
            for variable, value in zip(variables, start.tolist(), strict=True):
                model.setSolVal(solution, variable, value)
            model.addSol(solution)
        if cutoff is not None:
            model.setObjlimit(cutoff)
        model.setParam("limits/gap", limits.gap)
        model.setParam("lp/threads", min(limits.threads, _MOST_THREADS))
        model.setParam("randomization/randomseedshift", limits.seed)
        _set(model, limits.params)
        trusted = model.getParam("numerics/epsilon") <= 1e-9 and all(
            model.getParam(f"numerics/{name}") <= 1e-6
            for name in ("dualfeastol", "feastol", "sumepsilon")
        )
        model.setParam("limits/time", min(recorder.built(trusted), model.getParam("limits/time")))
        model.setParam("misc/catchctrlc", False)
        presolved: list[Size] = []
        thread = SolverThread(limits.watch, limits.feed)

        def best_point() -> Floats:
            best = model.getBestSol()
            return np.array([model.getSolVal(best, variable) for variable in variables])

        def note(model: Any, event: Any) -> None:
            if event.getType() == SCIP_EVENTTYPE.NODEFOCUSED and not presolved:
                presolved.append(
                    Size(model.getNConss(), model.getNVars(), None, model.getNBinVars())
                )
            best = model.getSolObjVal(model.getBestSol()) if model.getNSols() else None
            recorder.note(best, model.getDualbound())
            if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
                thread.found(best_point)
            if thread.must_stop:
                _interrupt(model)

        model.attachEventHandlerCallback(
            note, [SCIP_EVENTTYPE.BESTSOLFOUND, SCIP_EVENTTYPE.NODEFOCUSED]
        )
        if limits.feed:
            timing = SCIP_HEURTIMING.BEFORENODE | SCIP_HEURTIMING.DURINGLPLOOP
            heuristic = _Feeder(recorder, variables)
            model.includeHeur(heuristic, "fed", "the search's incumbents", "Y", timingmask=timing)
        try:
            thread.run(model.optimizeNogil, lambda: _interrupt(model))
        except Exception as error:
            if not str(error).startswith("SCIP"):  # PySCIPOpt has no class for its errors.
                raise
            return replace(recorder.result(Status.FAILED, None, None), note=str(error))
        result = recorder.result(
            _STATUS.get(model.getStatus(), Status.NO_ANSWER),
            best_point() if model.getNSols() else None,
            model.getDualbound(),
            trusted,
        )
        result.nodes = model.getNTotalNodes()
        if presolved:
            result.presolved = presolved[0]
            result.cuts_applied = model.getNCutsApplied()
        model.freeProb()
        return result


class _Feeder(pyscipopt.Heur):
    def __init__(self, recorder: Recorder, variables: list[Any]) -> None:
        self._recorder, self._variables = recorder, variables

    def heurexec(self, heurtiming: Any, nodeinfeasible: Any) -> dict[str, Any]:
        if (point := self._recorder.fed()) is None:
            return {"result": SCIP_RESULT.DIDNOTRUN}
        solution = self.model.createOrigSol(self)
        for variable, value in zip(self._variables, point.tolist(), strict=True):
            self.model.setSolVal(solution, variable, value)
        is_taken = self.model.trySol(solution, printreason=False)
        return {"result": SCIP_RESULT.FOUNDSOL if is_taken else SCIP_RESULT.DIDNOTFIND}


def _interrupt(model: Any) -> None:
    if model.getStage() in (SCIP_STAGE.PRESOLVING, SCIP_STAGE.SOLVING):  # Others refuse it.
        model.interruptSolve()


def _set(model: Any, params: Params) -> None:
    """Emphases go first, so that a single parameter wins over them."""
    for name, (setter, levels) in _EMPHASES.items():
        if name in params:
            level = "OFF" if params[name] is False else str(params[name]).upper()
            if not level.isalpha() or not hasattr(levels, level):
                choices = ", ".join(choice.lower() for choice in dir(levels) if choice.isupper())
                raise bad_value("scip", name, params[name], f"; it takes {choices}")
            if level != "DEFAULT":
                getattr(model, setter)(getattr(levels, level))
    for name in (name for name in params if name not in _EMPHASES):
        try:
            model.setParam(name, typed("scip", name, params[name], type(model.getParam(name))))
        except KeyError:
            raise unknown_parameter("scip", name, [*model.getParams(), *_EMPHASES]) from None
        except (ValueError, TypeError, OverflowError):
            raise bad_value("scip", name, params[name]) from None


def _load(model: Any, mip: Mip) -> list[Any]:
    kinds = np.where(mip.integer, "I", "C").tolist()
    variables = [
        model.addVar(vtype=kind, lb=finite(lower), ub=finite(upper), obj=cost)
        for kind, lower, upper, cost in zip(kinds, mip.lower, mip.upper, mip.objective, strict=True)
    ]
    add_rows(model, variables, mip, first=0)
    _add_special(model, variables, mip)
    model.addObjoffset(mip.offset)
    if mip.maximize:
        model.setMaximize()
    return variables


def _add_special(model: Any, variables: list[Any], mip: Mip) -> None:
    columns = variables + [model.addVar(vtype="B") for _ in mip.special.semis]
    for row in mip.special.switched_rows(len(variables)):
        if columns[row.column].vtype() != "BINARY":
            model.chgVarType(columns[row.column], "B")
        left = Expr({Term(columns[column]): weight for column, weight in row.terms})
        model.addConsIndicator(ExprCons(left, rhs=row.upper), columns[row.column], row.value)
    for group in mip.special.sets:
        add = model.addConsSOS1 if group.kind == 1 else model.addConsSOS2
        add([columns[column] for column in group.columns], list(range(1, len(group.columns) + 1)))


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
