"""Pyomo. The answer is in `value(x)`."""

from math import inf, isnan, nan
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr import identify_variables
from pyomo.core.staleflag import StaleFlagManager
from pyomo.repn import generate_standard_repn

from ae4bv_bench.adapters.base import LIVE, Adapted, unsupported
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.search.answer import Answer

# Components that state nothing beyond what the constraints and the objective do.
_HARMLESS = (
    "Var", "Param", "Set", "RangeSet", "SetOf", "Expression", "Suffix", "Block", "Constraint",
    "Objective", "SOSConstraint", "BuildAction", "BuildCheck", "BooleanVar", "Piecewise", "Port",
    "ExternalFunction", "Integral",
)  # fmt: skip


def adapt(model: Any) -> Adapted:
    _check_components(model)
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) > 1:
        raise unsupported(f"the second objective '{objectives[1].name}'")
    reader = _Reader(model.name)
    for objective in objectives:
        reader.mip.maximize = objective.sense == pyo.maximize
        terms, reader.mip.offset = reader.linear(objective.expr, objective.name)
        for column, weight in terms:
            reader.mip.objective[column] += weight
    rows = list(model.component_data_objects(pyo.Constraint, active=True))
    for row in rows:
        reader.row(row)
    for group in model.component_data_objects(pyo.SOSConstraint, active=True):
        members = [(reader.column(variable), weight) for variable, weight in group.get_items()]
        reader.mip.sos(group.name, group.level, members)
    if any(map(reader.lacks, model.component_data_objects(pyo.Var))):
        # A coefficient that is zero today hides its variable, whose bounds hold all the same.
        for owner in (*objectives, *rows):
            for variable in filter(reader.lacks, identify_variables(owner.expr)):
                reader.column(variable)
    if not reader.variables:  # All are fixed, as when a given plan is checked and costed.
        for variable in model.component_data_objects(pyo.Var):
            if variable.fixed and variable.value is not None:
                reader.column(variable)

    def write_back(values: list[float] | None, answer: Answer) -> None:
        StaleFlagManager.mark_all_as_stale()
        for at, variable in enumerate(reader.variables):
            if not variable.fixed:
                variable.set_value(values and values[at], skip_validation=True)
        StaleFlagManager.mark_all_as_stale(delayed=True)
        for suffix in model.component_objects(pyo.Suffix, active=True):
            # One that also exports may hold the user's own data, unless it is of prices.
            if suffix.import_enabled() and (
                not suffix.export_enabled() or suffix.local_name in ("dual", "rc", "slack")
            ):
                suffix.clear_all_values()
        _write_prices(model, "dual", rows, answer.duals)
        _write_prices(model, "rc", reader.variables, answer.reduced_costs)

    held = [own.value for own in reader.variables]
    return Adapted(reader.mip.build(), LIVE, write_back, held, reader.variables, rows)


def _check_components(model: Any) -> None:
    if not hasattr(model, "is_constructed"):
        raise ValueError("is a block of pyomo.kernel, which is not read; use pyomo.environ")
    if not model.is_constructed():
        raise ValueError("is an abstract model; call create_instance first")
    for component in model.component_objects(active=True):
        kind = component.ctype.__name__
        if kind == "ContinuousSet":
            if not component.get_discretization_info():
                raise ValueError(f"the ContinuousSet '{component.name}' must be discretised first")
        elif kind not in _HARMLESS:
            parts = component.values() if hasattr(component, "values") else [component]
            if any(getattr(part, "active", True) for part in parts):
                raise unsupported(f"the {kind} '{component.name}'")


def _write_prices(
    model: Any, name: str, owners: list[Any], prices: dict[str, float] | None
) -> None:
    if prices is None:
        return
    if model.component(name) is None:
        model.add_component(name, pyo.Suffix(direction=pyo.Suffix.IMPORT))
    if model.component(name).ctype is pyo.Suffix:  # The user may have taken the name.
        model.component(name).update_values(zip(owners, prices.values(), strict=True))


class _Reader:
    def __init__(self, name: str) -> None:
        self.mip = MipBuilder(name)
        self.variables: list[Any] = []
        self._columns: dict[int, int] = {}

    def lacks(self, variable: Any) -> bool:
        return not variable.fixed and id(variable) not in self._columns

    def row(self, row: Any) -> None:
        lower, body, upper = row.to_bounded_expression()
        terms, constant = self.linear(body, row.name)
        sides = (_moved(lower, -inf, constant), _moved(upper, inf, constant))
        self.mip.row(row.name, terms, *sides)

    def linear(self, expression: Any, owner: str) -> tuple[list[tuple[int, float]], float]:
        try:
            form = generate_standard_repn(expression, quadratic=False)
        except (ValueError, TypeError, ArithmeticError) as error:
            raise ValueError(
                f"'{owner}' has a value that is missing or no number: {error}"
            ) from None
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


def _moved(side: Any, open_side: float, constant: float) -> float:
    """A row's side with its constant moved over. An open side stays open, even for an infinity."""
    value = open_side if side is None else pyo.value(side, exception=False)
    value = nan if value is None else float(value)
    return open_side if value == open_side and not isnan(constant) else value - constant
