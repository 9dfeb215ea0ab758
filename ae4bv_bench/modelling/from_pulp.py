"""PuLP. The answer is in `x.varValue`, and the problem gets PuLP's own statuses."""

from itertools import zip_longest
from math import inf
from typing import Any

import pulp

from ae4bv_bench.methods.answer import Answer
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.modelling.base import Adapted, unique_columns
from ae4bv_bench.solvers.base import Status

_WITHOUT_ANSWER = {
    Status.INFEASIBLE: (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
    Status.UNBOUNDED: (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
}
_NOT_SOLVED = (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound)


def adapt(problem: Any) -> Adapted:
    mip = MipBuilder(problem.name, problem.sense == pulp.LpMaximize)
    sets = [(kind, k, m) for kind in (1, 2) for k, m in getattr(problem, f"sos{kind}").items()]
    in_sets = (variable for _, _, members in sets for variable in members)
    variables = list({id(v): v for v in (*problem.variables(), *in_sets)}.values())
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
            variable.varValue, variable.dj = value, cost
        for row, dual in zip_longest(rows, duals):
            row.pi, row.slack = dual, None if values is None else 0.0 - row.value()
        if values is None:
            problem.assignStatus(*_WITHOUT_ANSWER.get(answer.status, _NOT_SOLVED))
            return
        # As with PuLP's own solvers, only `sol_status` tells a proof from an answer.
        is_proved = answer.status is Status.OPTIMAL
        found = pulp.LpSolutionOptimal if is_proved else pulp.LpSolutionIntegerFeasible
        problem.assignStatus(pulp.LpStatusOptimal, found)

    return Adapted(mip.build(), write_back=write_back)


def _terms(mip: MipBuilder, weights: Any) -> list[tuple[int, float]]:
    return [(mip.columns[variable.name], float(weight)) for variable, weight in weights.items()]
