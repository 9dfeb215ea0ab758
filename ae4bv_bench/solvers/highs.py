"""HiGHS, through highspy."""

from typing import Any

import highspy
import numpy as np

from ae4bv_bench.arrays import Floats
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers.base import Limits, Recorder, SolveResult, Status
from ae4bv_bench.solvers.log_sizes import presolved_size

_Model = highspy.HighsModelStatus
_STATUS = {
    _Model.kOptimal: Status.OPTIMAL,
    _Model.kTimeLimit: Status.TIME_LIMIT,
    _Model.kInfeasible: Status.INFEASIBLE,
    _Model.kObjectiveBound: Status.INFEASIBLE,
    _Model.kUnbounded: Status.UNBOUNDED,
    _Model.kUnboundedOrInfeasible: Status.INFEASIBLE_OR_UNBOUNDED,
}


def load(mip: Mip, threads: int = 1) -> Any:
    """A silent HiGHS that holds the MIP as a minimisation, which is how it reads a cutoff."""
    # HiGHS keeps one thread pool a process and refuses another size until that is reset.
    highspy.Highs.resetGlobalScheduler(True)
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


class Highs:
    name = "highs"

    def solve(
        self, mip: Mip, limits: Limits, start: Floats | None = None, cutoff: float | None = None
    ) -> SolveResult:
        recorder = Recorder(mip, limits)
        highs = load(mip, limits.threads)
        highs.setOptionValue("mip_rel_gap", limits.gap)
        highs.setOptionValue("random_seed", limits.seed)
        highs.setOptionValue("time_limit", recorder.built())
        highs.setOptionValue("log_to_console", False)
        highs.setOptionValue("output_flag", True)
        if cutoff is not None:
            highs.setOptionValue("objective_bound", mip.sign * cutoff)
        if start is not None:
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)

        def note(event: Any) -> None:
            state = event.data_out
            recorder.note(mip.sign * state.mip_primal_bound, mip.sign * state.mip_dual_bound)

        log: list[str] = []
        highs.cbMipImprovingSolution.subscribe(note)
        highs.cbMipInterrupt.subscribe(note)
        highs.cbLogging.subscribe(lambda event: log.append(event.message))
        highs.run()
        info = highs.getInfo()
        found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        result = recorder.result(
            _STATUS.get(highs.getModelStatus(), Status.FAILED),
            np.array(highs.getSolution().col_value) if found else None,
            mip.sign * info.mip_dual_bound if mip.integer.any() else None,
        )
        result.nodes = max(info.mip_node_count, 0)
        result.presolved = presolved_size(
            "".join(log),
            r"Solving MIP model with:\s+(\d+) rows?\s+(\d+) cols?(?=[^\n]*\s+(\d+) nonzero)",
            r"\((\d+) binary",
        )
        return result
