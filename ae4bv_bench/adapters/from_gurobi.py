"""A gurobipy model. The answer becomes its start."""

from math import inf
from typing import Any

from gurobipy import GRB

from ae4bv_bench.adapters.base import Adapted, unique_columns, unsupported
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.search.answer import Answer

_UNSUPPORTED = {
    "NumQConstrs": "a quadratic constraint",
    "NumQNZs": "a quadratic objective",
    "NumPWLObjVars": "a piecewise-linear objective",
    "IsMultiObj": "a second objective",
    "NumScenarios": "a second scenario",
}


def adapt(model: Any) -> Adapted:
    model.update()
    for attribute, what in _UNSUPPORTED.items():
        if model.getAttr(attribute):
            raise unsupported(what)
    if model.Params.LazyConstraints:
        raise unsupported("what a lazy callback adds (LazyConstraints is on)")
    variables, rows = model.getVars(), model.getConstrs()
    mip = MipBuilder(model.ModelName or "model", model.ModelSense == GRB.MAXIMIZE)
    mip.offset = model.ObjCon
    names = unique_columns(model.getAttr("VarName", variables))
    numbers = (model.getAttr(name, variables) for name in ("LB", "UB", "Obj", "VType"))
    for name, lower, upper, cost, kind in zip(names, *numbers, strict=True):
        lower, upper = (max(lower, 0), min(upper, 1)) if kind == "B" else (lower, upper)
        column = mip.column(name, lower, upper, cost, kind in "BIN")
        if kind in "SN":
            mip.semi(column)
    parts = (model.getAttr(name, rows) for name in ("ConstrName", "Sense", "RHS"))
    for name, sense, side in zip(*parts, strict=True):
        mip.row(mip.unused_row_name(name), (), *_sides(sense, side))
    if rows:
        entries = model.getA().tocoo()
        mip.entries(entries.row, entries.col, entries.data)
    _add_special(mip, model)

    def write_back(values: list[float] | None, answer: Answer) -> None:
        model.reset()  # Or `X` and `Pi` of the model's own last solve would pass for this one's.
        model.setAttr("Start", variables, values or [GRB.UNDEFINED] * len(variables))
        model.update()

    return Adapted(mip.build(), write_back=write_back, held=_held(model))


def _held(model: Any) -> list[float | None]:
    """Its start, or else its own last solution."""
    start = [None if value >= GRB.INFINITY else value for value in model.getAttr("Start")]
    return model.getAttr("X") if model.SolCount and start.count(None) == len(start) else start


def _add_special(mip: MipBuilder, model: Any) -> None:
    for at, group in enumerate(model.getSOSs()):
        kind, members, weights = model.getSOS(group)
        mip.sos(f"sos{at}", kind, zip((member.index for member in members), weights, strict=True))
    for general in model.getGenConstrs():
        if general.GenConstrType != GRB.GENCONSTR_INDICATOR:
            raise unsupported(f"the general constraint '{general.GenConstrName}'")
        switch, value, left, sense, side = model.getGenConstrIndicator(general)
        terms = [(left.getVar(k).index, left.getCoeff(k)) for k in range(left.size())]
        mip.indicator(general.GenConstrName, switch.index, bool(value), terms, *_sides(sense, side))


def _sides(sense: str, side: float) -> tuple[float, float]:
    return -inf if sense == "<" else side, inf if sense == ">" else side
