"""CP-SAT through MathOpt, which reports its incumbents. Runs in the peer's environment."""

import ctypes
import os
from datetime import timedelta
from pathlib import Path
from typing import Any

from ortools.math_opt.io.python import mps_converter
from ortools.math_opt.python import mathopt

from ae4bv_bench.peers.exchange import PROBLEM, Exchange

_NEEDS_FRACTIONS = "it makes continuous variables whole, which leaves no valid model."
# With fewer, it leaves most kinds of search out.
_SUBSOLVERS = 8


def _subsolvers_on(cores: int) -> int:
    """They share these cores, where the system can hold a process to some."""
    if not hasattr(os, "sched_setaffinity"):
        return cores
    here = ctypes.CDLL(None).sched_getcpu()  # The scheduler has put us on a free one.
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0), key=lambda cpu: cpu != here)[:cores])
    return max(cores, _SUBSOLVERS)


def main() -> None:
    exchange = Exchange()
    proto = mps_converter.mps_to_model_proto(Path(PROBLEM).read_text())
    model = mathopt.Model.from_model_proto(proto)
    parameters = mathopt.SolveParameters(
        time_limit=timedelta(seconds=exchange.time_limit),
        threads=_subsolvers_on(exchange.threads),
        random_seed=exchange.seed,
        relative_gap_tolerance=exchange.gap,
    )

    def tell(values: dict[Any, float]) -> None:
        exchange.answer((column.name, value) for column, value in values.items())

    def found(event: Any) -> Any:
        tell(event.solution)
        return mathopt.CallbackResult()

    exchange.start_clock()
    wanted = mathopt.CallbackRegistration(events={mathopt.Event.MIP_SOLUTION})
    try:
        result = mathopt.solve(
            model, mathopt.SolverType.CP_SAT, params=parameters, callback_reg=wanted, cb=found
        )
    except Exception as error:  # MathOpt itself fails as it converts this error.
        if "MODEL_INVALID" not in f"{error} {error.__context__}":
            raise
        exchange.refuse(_NEEDS_FRACTIONS)
        return
    if result.has_primal_feasible_solution():
        tell(result.variable_values())
    elif result.termination.reason == mathopt.TerminationReason.INFEASIBLE and not all(
        proto.variables.integers
    ):
        exchange.refuse(_NEEDS_FRACTIONS)
    exchange.stop_clock()


if __name__ == "__main__":
    main()
