"""linopy, and so PyPSA. The answer is in `model.solution`.

Names are made of a variable's name and coordinates. Dates shift from day to day, so along a
dimension of dates the position stands in for them.
"""

from itertools import product
from math import inf
from typing import Any

import numpy as np
import pandas as pd
from linopy import constants

from ae4bv_bench.adapters.base import Adapted, unique_columns, unsupported
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.search.answer import Answer
from ae4bv_bench.solvers.base import Status

_CONDITIONS = {Status.FEASIBLE: "suboptimal", Status.NO_ANSWER: "other", Status.FAILED: "error"}


def adapt(model: Any) -> Adapted:
    if model.is_quadratic:
        raise unsupported("a quadratic objective")
    # The matrices are in the units that a solver gets, which `assign_result` converts back.
    held, mip = model.matrices, MipBuilder("linopy", model.objective.sense == "max")
    names = _names(model.variables)
    columns = unique_columns(names[label] for label in held.vlabels.tolist())
    numbers = (array.tolist() for array in (held.lb, held.ub, held.c, held.vtypes))
    for name, lower, upper, cost, kind in zip(columns, *numbers, strict=True):
        lower, upper = (max(lower, 0), min(upper, 1)) if kind == "B" else (lower, upper)
        column = mip.column(name, lower, upper, cost, kind in "BI")
        if kind == "S":
            mip.semi(column)
    if held.A is not None:
        names, entries = _names(model.constraints), held.A.tocoo()
        for label, sense, side in zip(held.clabels.tolist(), held.sense, held.b, strict=True):
            mip.row(mip.unused_row_name(names[label]), (), *_sides(sense, side))
        mip.entries(entries.row, entries.col, entries.data)
    _add_special(mip, model, held)

    def write_back(values: list[float] | None, answer: Answer) -> None:
        status = constants.Status.from_termination_condition(
            _CONDITIONS.get(answer.status, answer.status.value)
        )
        model.reset_solution()
        if values is None:
            status = constants.Status(constants.SolverStatus.warning, status.termination_condition)
            model.assign_result(constants.Result(status, constants.Solution()))
            return
        solution = constants.Solution(
            _by_label(model.variables, held.vlabels, values), objective=answer.objective or 0.0
        )
        if answer.duals:
            solution.dual = _by_label(model.constraints, held.clabels, [*answer.duals.values()])
        model.assign_result(constants.Result(status, solution))

    return Adapted(
        mip.build(), write_back=write_back, held=_solution(model.variables, held.vlabels)
    )


def _solution(variables: Any, labels: Any) -> list[float]:
    spread = _by_label(variables, [], [])
    for _, entry in variables.items():
        if "solution" in entry.data:
            own = entry.labels.values
            spread[own[own >= 0]] = entry.data["solution"].values[own >= 0]
    return list(spread[labels])


def _by_label(container: Any, labels: Any, values: list[float]) -> Any:
    spread = np.full(max(entry.range[1] for _, entry in container.items()), np.nan)
    spread[labels] = values
    return spread


def _names(container: Any) -> dict[int, str]:
    """By linopy's label, which is only a running number."""
    names: dict[int, str] = {}
    for name, entry in container.items():
        labels = entry.labels
        axes = [_axis(labels.indexes.get(dim), size) for dim, size in labels.sizes.items()]
        places = _told_apart(name, axes)
        names.update(zip(labels.values.ravel().tolist(), places, strict=True))
    return names


def _axis(index: Any, size: int) -> list[str]:
    levels = index.levels if isinstance(index, pd.MultiIndex) else [index]
    if index is None or any(
        isinstance(level, pd.DatetimeIndex | pd.PeriodIndex) for level in levels
    ):
        return list(map(str, range(size)))
    return list(map(str, index))


def _told_apart(name: str, axes: list[list[str]]) -> list[str]:
    """Labels are quoted only where commas in them would give two entries one name."""
    places = [",".join(place) for place in product(*axes)]
    if len(set(places)) < len(places):
        places = [",".join(place) for place in product(*map(_quoted, axes))]
    return [f"{name}[{place}]" for place in places] if axes else [name]


def _quoted(axis: list[str]) -> list[str]:
    return [repr(label) if "," in label else label for label in axis]


def _add_special(mip: MipBuilder, model: Any, held: Any) -> None:
    for at, switch in enumerate(held.indicator_binvar.tolist()):
        row, sides = held.indicator_A[[at]], _sides(held.indicator_sense[at], held.indicator_b[at])
        terms = zip(row.indices.tolist(), row.data.tolist(), strict=True)
        mip.indicator(f"indicator{at}", switch, bool(held.indicator_binval[at]), terms, *sides)
    column_of = {label: at for at, label in enumerate(held.vlabels.tolist())}
    for name, variable in model.variables.items():
        if kind := variable.attrs.get(constants.SOS_TYPE_ATTR):
            labels = variable.labels.transpose(..., variable.attrs[constants.SOS_DIM_ATTR]).values
            for at, group in enumerate(labels.reshape(-1, labels.shape[-1]).tolist()):
                members = ((column_of[label], k) for k, label in enumerate(group) if label >= 0)
                mip.sos(f"{name}[{at}]", kind, members)


def _sides(sense: str, side: float) -> tuple[float, float]:
    return -inf if sense == "<" else float(side), inf if sense == ">" else float(side)
