"""HiGHS, through highspy."""

from collections.abc import Callable
from typing import Any

import highspy
import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.errors import InputError
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers.base import Limits, Params, Recorder, Solver, SolveResult, Status
from ae4bv_bench.solvers.log_sizes import presolved_size
from ae4bv_bench.solvers.parameters import bad_value, typed, unknown_parameter
from ae4bv_bench.solvers.solver_thread import SolverThread

_Model = highspy.HighsModelStatus
_STATUS = {
    _Model.kOptimal: Status.OPTIMAL,
    _Model.kTimeLimit: Status.TIME_LIMIT,
    _Model.kInfeasible: Status.INFEASIBLE,
    _Model.kObjectiveBound: Status.INFEASIBLE,
    _Model.kUnbounded: Status.UNBOUNDED,
    _Model.kUnboundedOrInfeasible: Status.INFEASIBLE_OR_UNBOUNDED,
    _Model.kSolutionLimit: Status.NO_ANSWER,
    _Model.kIterationLimit: Status.NO_ANSWER,
    _Model.kObjectiveTarget: Status.NO_ANSWER,
    _Model.kMemoryLimit: Status.NO_ANSWER,
}
# HiGHS would lower a larger bound to this one, and so change the problem.
_MOST_SEMI = 1e5
_OK = highspy.HighsStatus.kOk
_NO_HEURISTICS: dict[str, Any] = {"mip_heuristic_effort": 0.0} | {
    f"mip_heuristic_run_{name}": False
    for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
}


def load(mip: Mip, threads: int = 1) -> Any:
    """A silent HiGHS that holds the MIP as a minimisation, which is how it reads a cutoff."""
    highs: Any = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    rows, columns = mip.matrix.shape
    highs.passModel(
        columns, rows, mip.matrix.nnz,
        int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize),
        mip.sign * mip.offset, mip.sign * mip.objective,
        mip.lower, mip.upper, mip.row_lower, mip.row_upper,
        mip.matrix.indptr, mip.matrix.indices, mip.matrix.data, mip.integer.astype(np.int32),
    )  # fmt: skip
    return highs


def run(
    highs: Any, step: Callable[[], object] | None = None, thread: SolverThread | None = None
) -> None:
    """HiGHS ties a pool of one size to the thread that runs it, so the user's stays their own."""
    (thread or SolverThread()).run(
        step or highs.run, lambda: highs.setOptionValue("time_limit", 0.0)
    )


class Highs(Solver):
    name = "highs"
    limit_params = {"time_limit": "time_limit", "mip_rel_gap": "gap", "threads": "threads"}
    absolute_gap_param = "mip_abs_gap"
    strict_params = {"mip_feasibility_tolerance": 1e-9}
    # Without presolve, it crashes the process on about one in a thousand extreme problems.
    second_solver = "scip"
    part_params: Params = _NO_HEURISTICS | {
        "mip_heuristic_effort": 0.05,
        "mip_detect_symmetry": False,
        "mip_allow_restart": False,
        "mip_pscost_minreliable": 0,
    }
    few_cuts_params = {"mip_pool_soft_limit": 1}
    part_styles = {
        "few-cuts": {**part_params, **few_cuts_params},
    }
    fresh_params = {"presolve": "off", "mip_detect_symmetry": False}
    tuning_space = {
        "mip_heuristic_effort": [0.05, 0.0, 0.3],
        "mip_heuristic_run_rins": [True, False],
        "mip_heuristic_run_rens": [True, False],
        "mip_heuristic_run_root_reduced_cost": [True, False],
        "mip_allow_restart": [True, False],
        "mip_pscost_minreliable": [8, 0, 2],
        "mip_pool_soft_limit": [10000, 100, 1],
        "mip_detect_symmetry": [True, False],
        "presolve": ["choose", "off"],
    }
    proof_params = [
        _NO_HEURISTICS,
        _NO_HEURISTICS | {"mip_allow_restart": False, "mip_pscost_minreliable": 0},
    ]

    def check(self, params: Params) -> None:
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        _set(highs, params)

    def solve(
        self, mip: Mip, limits: Limits, start: Floats | None = None, cutoff: float | None = None
    ) -> SolveResult:
        recorder = Recorder(mip, limits)
        highs = load(mip, limits.threads)
        _add_special(highs, mip)
        highs.setOptionValue("mip_rel_gap", limits.gap)
        highs.setOptionValue("random_seed", limits.seed)
        _set(highs, limits.params)
        options = highs.getOptions()
        trusted = (
            max(options.dual_feasibility_tolerance, options.kkt_tolerance) <= 1e-6
            and options.mip_feasibility_tolerance <= 1e-5
            and options.small_matrix_value <= 1e-9
            and options.objective_bound == np.inf
        )
        highs.setOptionValue("time_limit", min(recorder.built(trusted), options.time_limit))
        highs.setOptionValue("log_to_console", False)
        highs.setOptionValue("output_flag", True)
        if cutoff is not None:
            highs.setOptionValue("objective_bound", mip.sign * cutoff)
        if start is not None:
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)

        def note(event: Any) -> None:
            state = event.data_out
            recorder.note(mip.sign * state.mip_primal_bound, mip.sign * state.mip_dual_bound)

        def found(event: Any) -> None:
            note(event)
            # HiGHS adds a column for each semi-continuous one.
            thread.found(lambda: np.array(event.data_out.mip_solution)[: len(mip.lower)])

        def feed(event: Any) -> None:
            if (point := recorder.fed()) is not None:
                event.data_in.setSolution(point)

        def logged(event: Any) -> None:
            log.append(event.message)
            recorder.log(event.message)

        log: list[str] = []
        thread = SolverThread(limits.watch, limits.feed)
        highs.cbMipImprovingSolution.subscribe(found)
        highs.cbMipInterrupt.subscribe(note)
        highs.cbLogging.subscribe(logged)
        if limits.feed:
            highs.cbMipUserSolution.subscribe(feed)
        run(highs, thread=thread)
        info = highs.getInfo()
        has_point = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        status = _STATUS.get(highs.getModelStatus(), Status.FAILED)
        # Having cut all else off, HiGHS calls whatever worse point it met optimal.
        is_worse = cutoff is not None and info.objective_function_value > mip.sign * cutoff
        result = recorder.result(
            Status.INFEASIBLE if status is Status.OPTIMAL and is_worse else status,
            np.array(highs.getSolution().col_value) if has_point else None,
            # It counts -1 nodes where a parameter has made it solve only the LP.
            mip.sign * info.mip_dual_bound if info.mip_node_count >= 0 else None,
            trusted,
        )
        if status is Status.FAILED:
            errors = [line.partition(":")[2].strip() for line in log if line.startswith("ERROR")]
            cause = errors[0] if errors else highs.modelStatusToString(highs.getModelStatus())
            result.note = f"HiGHS failed: {cause}."
        result.nodes = max(info.mip_node_count, 0)
        result.presolved = presolved_size(
            "".join(log),
            r"Solving MIP model with:\s+(\d+) rows?\s+(\d+) cols?(?=[^\n]*\s+(\d+) nonzero)",
            r"\((\d+) binary",
        )
        return result


def _set(highs: Any, params: Params) -> None:
    for name, value in params.items():
        status, default = highs.getOptionValue(name)
        if status != _OK:
            raise unknown_parameter("highs", name, dir(highs.getOptions()))
        if isinstance(default, str) and isinstance(value, bool):  # YAML reads `off` as false.
            value = "on" if value else "off"
        if highs.setOptionValue(name, typed("highs", name, value, type(default))) != _OK:
            raise bad_value("highs", name, value)


def _add_special(highs: Any, mip: Mip) -> None:
    special = mip.special
    if special.indicators or special.sets:
        kind = "indicator constraints" if special.indicators else "SOS sets"
        raise InputError(f"{mip.name}: has {kind}, which HiGHS lacks; choose scip, gurobi or copt")
    for column, least in special.semis:
        lower, upper = mip.lower[column], mip.upper[column]
        if lower > 0 or upper < least:  # The bounds have settled it.
            highs.changeColBounds(column, *((max(lower, least), upper) if lower > 0 else (0, 0)))
        elif upper > _MOST_SEMI:
            raise InputError(
                f"{mip.name}: HiGHS needs an upper bound of at most {_MOST_SEMI:g} on the semi-"
                f"continuous variable '{mip.column_names[column]}'; choose scip, gurobi or copt"
            )
        else:
            kinds = highspy.HighsVarType
            highs.changeColBounds(column, least, upper)
            is_whole = mip.integer[column]
            highs.changeColIntegrality(
                column, kinds.kSemiInteger if is_whole else kinds.kSemiContinuous
            )
