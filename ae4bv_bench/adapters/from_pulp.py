"""PuLP 3 and 4. The answer is in `x.varValue`, and a problem of PuLP 3 gets its statuses."""

from itertools import zip_longest
from math import inf, nan
from typing import Any

import pulp

from ae4bv_bench.adapters.base import Adapted, unique_columns
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.search.answer import Answer
from ae4bv_bench.solvers.base import Status

# Its model lives in Rust, and holds no status.
IS_PULP_4 = hasattr(pulp.LpProblem, "toRustModel")


def adapt(problem: Any) -> Adapted:
    mip = MipBuilder(problem.name, problem.sense == pulp.LpMaximize)
    variables, sets = _variables_and_sets(problem)
    for name, variable in zip(unique_columns(v.name for v in variables), variables, strict=True):
        lower = -inf if variable.lowBound is None else variable.lowBound
        upper = inf if variable.upBound is None else variable.upBound
        if variable.cat not in pulp.LpCategories and str(variable.cat).lower() != "continuous":
            raise ValueError(
                f"the variable '{name}' has the category '{variable.cat}', which PuLP treats as "
                "continuous; write 'Integer', 'Binary' or 'Continuous'"
            )
        mip.column(name, lower, upper, integer=variable.cat == pulp.LpInteger)
    if problem.objective is not None:
        mip.offset = float(problem.objective.constant)
        for column, weight in _terms(mip, problem.objective):
            mip.objective[column] = weight
    # PuLP 3.3 turned the dictionary of constraints into a method.
    rows = problem.constraints() if callable(problem.constraints) else problem.constraints.values()
    rows = list(rows)
    for at, row in enumerate(rows, 1):
        lower, upper = row.getLb(), row.getUb()
        sides = -inf if lower is None else lower, inf if upper is None else upper
        mip.row(mip.unused_row_name(row.name or f"_C{at}"), _terms(mip, row), *sides)
    for kind, key, members in sets:
        mip.sos(f"sos{kind}_{key}", kind, _terms(mip, members))

    def write_back(values: list[float] | None, answer: Answer) -> None:
        costs, duals = (answer.reduced_costs or {}).values(), (answer.duals or {}).values()
        for variable, value, cost in zip_longest(variables, values or [], costs):
            variable.varValue = value
            _replace(variable, "dj", cost)
        for row, dual in zip_longest(rows, duals):
            _replace(row, "pi", dual)
            _replace(row, "slack", None if values is None else 0.0 - row.value())
        if not IS_PULP_4:
            problem.assignStatus(*_statuses(answer))

    return Adapted(mip.build(), write_back=write_back, held=[own.varValue for own in variables])


def _variables_and_sets(problem: Any) -> tuple[list[Any], list[tuple[int, Any, Any]]]:
    variables = problem.variables()
    if IS_PULP_4:
        exported = enumerate(problem.toRustModel().sos_export())
        return variables, [
            (kind, key or at, {variables[place]: weight for place, weight in members})
            for at, (kind, key, members) in exported
        ]
    sets = [(kind, k, m) for kind in (1, 2) for k, m in getattr(problem, f"sos{kind}").items()]
    in_sets = (variable for _, _, members in sets for variable in members)
    return list({id(v): v for v in (*variables, *in_sets)}.values()), sets


def _replace(owner: Any, name: str, value: float | None) -> None:
    """PuLP 4 cannot clear a number that it once had, so that becomes NaN."""
    setattr(owner, name, value)
    if value is None and getattr(owner, name) is not None:
        setattr(owner, name, nan)


def _statuses(answer: Answer) -> tuple[int, int]:
    """As with PuLP's own solvers, only the second tells a proof from an answer."""
    if answer.values is not None and answer.status is not Status.OPTIMAL:
        return pulp.LpStatusOptimal, pulp.LpSolutionIntegerFeasible
    return {
        Status.OPTIMAL: (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
        Status.INFEASIBLE: (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
        Status.UNBOUNDED: (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
    }.get(answer.status, (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound))


def _terms(mip: MipBuilder, weights: Any) -> list[tuple[int, float]]:
    return [(mip.columns[variable.name], float(weight)) for variable, weight in weights.items()]
