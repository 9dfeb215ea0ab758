"""`problem.solve(solver=AE4BV(model_file="plan.ae4bv"))`, for CVXPY's linear problems."""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from cvxpy import settings as keys
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers import utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from scipy import sparse

from ae4bv_bench.adapters.base import LIVE, Adapted
from ae4bv_bench.mip.numbers import checked_numbers
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.modelling.drop_in import DEFAULT_MODEL_FILE, SETTINGS, DropIn, take_settings
from ae4bv_bench.search.answer import Answer
from ae4bv_bench.solvers.base import Status

_FAILURES = {
    Status.INFEASIBLE: keys.INFEASIBLE,
    Status.UNBOUNDED: keys.UNBOUNDED,
    Status.INFEASIBLE_OR_UNBOUNDED: keys.INFEASIBLE_OR_UNBOUNDED,
}


class AE4BV(DropIn, ConicSolver):
    """`problem.solve` takes the arguments of `Series.solve`, and the solver's own parameters."""

    MIP_CAPABLE = BOUNDED_VARIABLES = True
    MI_SUPPORTED_CONSTRAINTS = ConicSolver.SUPPORTED_CONSTRAINTS

    def __init__(self, model_file: Path | str = DEFAULT_MODEL_FILE, **settings: Any) -> None:
        DropIn.__init__(self, model_file, **settings)
        ConicSolver.__init__(self)

    def name(self) -> str:
        return "AE4BV"

    def import_solver(self) -> None:
        """It is imported already."""

    def cite(self, data: Any) -> str:
        return ""

    def apply(self, problem: Any) -> tuple[Any, Any]:
        data, inverse = super().apply(problem)
        data[keys.OFFSET] = inverse[keys.OFFSET]  # A relative gap depends on it.
        return data, inverse

    def solve_via_data(
        self,
        data: Any,
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: Any = None,
    ) -> Answer:
        params = dict(solver_opts)
        for nested in [
            name
            for name, own in params.items()
            if name.endswith(("_options", "_params")) and name not in SETTINGS
        ]:
            params |= params.pop(nested)  # Such as `highs_options` and `scip_params`.
        settings = take_settings(params)
        settings.setdefault("warmstart", warm_start)
        return self.run(_adapted(data), params, [sys.stdout] * verbose, **settings)

    def invert(self, answer: Answer, inverse: Any) -> Any:
        stats = {keys.SOLVE_TIME: answer.seconds, keys.EXTRA_STATS: answer}
        if answer.values is None:
            return failure_solution(_FAILURES.get(answer.status, keys.SOLVER_ERROR), stats)
        duals = answer.duals and utilities.get_dual_values(
            -np.array([*answer.duals.values()]),
            utilities.extract_dual_value,
            inverse[self.EQ_CONSTR] + inverse[self.NEQ_CONSTR],
        )
        values = {inverse[self.VAR_ID]: np.array([*answer.values.values()])}
        status = keys.OPTIMAL if self.is_converged else keys.USER_LIMIT
        return Solution(status, answer.objective, values, duals or {}, stats)


def _adapted(data: Any) -> Adapted:
    problem, sides, width = data[keys.PARAM_PROB], data[keys.B], len(data[keys.C])
    variables = sorted(problem.variables, key=lambda own: problem.var_id_to_col[own.id])
    lower, upper = (
        np.full(width, side) if data.get(key) is None else np.array(data[key], float)
        for key, side in ((keys.LOWER_BOUNDS, -np.inf), (keys.UPPER_BOUNDS, np.inf))
    )
    bits, whole = (
        np.isin(np.arange(width), [place[0] for place in places])
        for places in (problem.x.boolean_idx, problem.x.integer_idx)
    )
    lower[bits], upper[bits] = np.maximum(lower[bits], 0), np.minimum(upper[bits], 1)
    rows = [
        f"constraint{number}" + f"[{at}]" * (own.size > 1)
        for number, own in enumerate(problem.constraints, 1)
        for at in range(own.size)
    ]
    is_equation = np.arange(len(sides)) < data[ConicSolver.DIMS].zero
    mip = Mip(
        "problem", tuple(_column_names(variables)), tuple(rows), np.array(data[keys.C], float),
        sparse.csr_array(data[keys.A], dtype=float), np.where(is_equation, sides, -np.inf),
        np.array(sides, float), lower, upper, bits | whole, offset=float(data[keys.OFFSET]),
    )  # fmt: skip
    held = [
        np.full(own.size, np.nan) if own.value is None else np.ravel(own.value, "F")
        for own in variables
    ]
    return Adapted(checked_numbers(mip, LIVE), held=np.concatenate(held).tolist())


def _column_names(variables: Sequence[Any]) -> Iterator[str]:
    """CVXPY's own numbers change from run to run, so the unnamed are counted as they appear."""
    uses = Counter[str]()
    for variable in variables:
        name = variable.name()
        name = "var" if name == f"{keys.VAR_PREFIX}{variable.id}" else name
        uses[name] += 1
        name += f"#{uses[name]}" * (uses[name] > 1)
        for place in np.ndindex(variable.shape[::-1]):
            yield name + f"[{','.join(map(str, place[::-1]))}]" * bool(place)
