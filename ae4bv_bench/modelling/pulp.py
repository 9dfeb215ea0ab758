"""`problem.solve(AE4BV(model_file="plan.ae4bv"))`, for PuLP 3 and 4."""

# ruff: noqa: N802, N803 (the names are PuLP's)
import sys
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pulp

from ae4bv_bench.adapters import adapt
from ae4bv_bench.adapters.from_pulp import IS_PULP_4
from ae4bv_bench.errors import InputError
from ae4bv_bench.modelling.drop_in import (
    DEFAULT_MODEL_FILE,
    DropIn,
    parameter_pairs,
    take_settings,
)
from ae4bv_bench.search.answer import Answer
from ae4bv_bench.solvers.base import Status

_PULP_4_STATUSES = {
    Status.INFEASIBLE: "Infeasible",
    Status.UNBOUNDED: "Unbounded",
    Status.INFEASIBLE_OR_UNBOUNDED: "Undefined",
    Status.TIME_LIMIT: "TimeLimit",
    Status.FAILED: "NumericalError",
}


class RefusedError(InputError, pulp.PulpSolverError):
    """Scripts catch PuLP's own error."""


class AE4BV(DropIn, pulp.LpSolver):
    """It takes PuLP's usual arguments, those of `Series.solve`, and the solver's own parameters."""

    name = "AE4BV"

    def __init__(
        self,
        model_file: Path | str = DEFAULT_MODEL_FILE,
        *,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        gapRel: float | None = None,
        gapAbs: float | None = None,
        threads: int | None = None,
        warmStart: bool | None = None,
        logPath: Path | str | None = None,
        keepFiles: bool = False,
        options: Sequence[Any] | Mapping[str, Any] = (),
        **more: Any,
    ) -> None:
        usual = {"gapRel": gapRel, "gapAbs": gapAbs, "threads": threads, "warmStart": warmStart}
        pulp.LpSolver.__init__(self, mip, msg, options, timeLimit, logPath=logPath, **usual)
        DropIn.__init__(self, model_file, **take_settings(more))
        self._params = more

    def available(self) -> bool:
        return True

    def copy(self) -> "AE4BV":
        return copy(self)

    def actualSolve(self, lp: Any, **settings: Any) -> Any:
        try:
            return self._solve(lp, settings)
        except InputError as error:
            raise RefusedError(*error.args) from None

    def _solve(self, lp: Any, settings: dict[str, Any]) -> Any:
        began, usual = pulp.apis.core.clocks() if IS_PULP_4 else None, self.optionsDict
        adapted = adapt(lp)
        if not self.mip:
            relaxed = replace(adapted.mip, integer=np.zeros_like(adapted.mip.integer))
            adapted = replace(adapted, mip=relaxed)
        given = {"time_limit": self.timeLimit, "gap": usual.get("gapRel")}
        given |= {"threads": usual.get("threads"), "warmstart": usual.get("warmStart")}
        given |= {"log": usual.get("logPath"), "absolute_gap": usual.get("gapAbs")}
        params, echo = self._params | parameter_pairs(self.options), [sys.stdout] * bool(self.msg)
        answer = self.run(adapted, params, echo, **given | settings)
        return self._stats(lp, answer, began) if IS_PULP_4 else lp.status

    def _stats(self, lp: Any, answer: Answer, began: Any) -> Any:
        name = "Optimal" if self.is_converged else _PULP_4_STATUSES.get(answer.status, "Stopped")
        status, has_solution = pulp.LpSolveStatus[name], answer.values is not None
        return self.buildStats(lp, status, has_solution, start=began, best_bound=answer.bound)
