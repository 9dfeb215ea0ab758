"""Pyomo. The answer is in `value(x)`."""

from math import inf
from typing import Any

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from ae4bv_bench.methods.answer import Answer
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.modelling.base import Adapted, unsupported

# Components that state nothing beyond what the constraints and the objective do.
_HARMLESS = (
    pyo.Var, pyo.Param, pyo.Set, pyo.RangeSet, pyo.SetOf, pyo.Expression, pyo.Suffix, pyo.Block,
    pyo.Constraint, pyo.Objective, pyo.SOSConstraint, pyo.BuildAction, pyo.BuildCheck,
    pyo.BooleanVar,
)  # fmt: skip


def adapt(model: Any) -> Adapted:
    if not model.is_constructed():
        raise ValueError("is an abstract model; call create_instance first")
    for component in model.component_objects(active=True):
        is_plain = component.ctype in _HARMLESS or component.ctype.__name__ in ("Piecewise", "Port")
        if not is_plain and any(getattr(part, "active", True) for part in component.values()):
            raise unsupported(f"the {component.ctype.__name__} '{component.name}'")
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) > 1:
        raise unsupported(f"the second objective '{objectives[1].name}'")
    reader = _Reader(model.name)
    for objective in objectives:
        reader.mip.maximize = objective.sense == pyo.maximize
        terms, reader.mip.offset = reader.linear(objective.expr, objective.name)
        for column, weight in terms:
            reader.mip.objective[column] += weight
    for row in model.component_data_objects(pyo.Constraint, active=True):
        terms, constant = reader.linear(row.body, row.name)
        lower, upper = _side(row.lb, -inf) - constant, _side(row.ub, inf) - constant
        reader.mip.row(row.name, terms, lower, upper)
    for group in model.component_data_objects(pyo.SOSConstraint, active=True):
        members = [(reader.column(variable), weight) for variable, weight in group.get_items()]
        reader.mip.sos(group.name, group.level, members)

    def write_back(values: list[float] | None, answer: Answer) -> None:
        for variable, value in zip(reader.variables, values or [], strict=False):
            variable.set_value(value, skip_validation=True)

    return Adapted(reader.mip.build(), write_back=write_back)


class _Reader:
    def __init__(self, name: str) -> None:
        self.mip = MipBuilder(name)
        self.variables: list[Any] = []
        self._columns: dict[int, int] = {}

    def linear(self, expression: Any, owner: str) -> tuple[list[tuple[int, float]], float]:
        form = generate_standard_repn(expression, quadratic=False)
        if not form.is_linear():
            raise unsupported(f"the nonlinear part of '{owner}'")
        pairs = zip(form.linear_vars, form.linear_coefs, strict=True)
        return [(self.column(variable), float(w)) for variable, w in pairs], float(form.constant)

    def column(self, variable: Any) -> int:
        if id(variable) not in self._columns:
            if not (variable.is_continuous() or variable.is_integer()):
                raise unsupported(f"the domain of '{variable.name}'")
            bounds = (variable.value,) * 2 if variable.fixed else variable.bounds
            self._columns[id(variable)] = self.mip.column(
                variable.name,
                _side(bounds[0], -inf),
                _side(bounds[1], inf),
                0,
                variable.is_integer(),
            )
            self.variables.append(variable)
        return self._columns[id(variable)]


def _side(value: float | None, otherwise: float) -> float:
    return otherwise if value is None else float(value)
