"""A PySCIPOpt model. The answer becomes its start."""

from math import inf
from typing import Any

from ae4bv_bench.adapters.base import Adapted, unique_columns, unsupported
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.search.answer import Answer

_LINEAR = ("linear", "knapsack", "setppc", "logicor", "varbound")
_NEGATED = "_neg"


def adapt(model: Any) -> Adapted:
    model.freeTransform()
    variables = model.getVars()
    mip = MipBuilder(model.getProbName(), model.getObjectiveSense() == "maximize")
    mip.offset = model.getObjoffset()
    for name, variable in zip(unique_columns(v.name for v in variables), variables, strict=True):
        bounds = variable.getLbOriginal(), variable.getUbOriginal()
        mip.column(name, *bounds, variable.getObj(), variable.vtype() in ("BINARY", "INTEGER"))
    for constraint in model.getConss():
        _add(mip, model, constraint)

    def write_back(values: list[float] | None, answer: Answer) -> None:
        if values is not None:
            start = model.createSol()
            for variable, value in zip(variables, values, strict=True):
                model.setSolVal(start, variable, value)
            model.addSol(start)

    best = model.getBestSol() if model.getNSols() else None
    values = [] if best is None else [model.getSolVal(best, own) for own in variables]
    return Adapted(mip.build(), write_back=write_back, held=values)


def _add(mip: MipBuilder, model: Any, constraint: Any) -> None:
    kind, name = constraint.getConshdlrName(), constraint.name
    if kind not in (*_LINEAR, "SOS1", "SOS2", "indicator"):
        raise unsupported(f"the {kind} constraint '{name}'")
    members = [_literal(mip, variable) for variable in model.getConsVars(constraint) or []]
    if kind == "indicator":  # SCIP keeps its row apart, with a slack that the switch holds at zero.
        slack = mip.columns[model.getSlackVarIndicator(constraint).name]
        mip.indicator(name, members[0][0], not members[0][1], [(slack, 1.0)], -inf, 0.0)
    elif kind in _LINEAR:
        pairs = list(zip(members, model.getConsVals(constraint) or [], strict=True))
        constant = sum(weight for (_, negated), weight in pairs if negated)
        terms = [(column, -weight if negated else weight) for (column, negated), weight in pairs]
        sides = (_real(side(constraint)) - constant for side in (model.getLhs, model.getRhs))
        mip.row(mip.unused_row_name(name), terms, *sides)
    else:
        mip.sos(name, int(kind[-1]), ((column, at) for at, (column, _) in enumerate(members)))


def _literal(mip: MipBuilder, variable: Any) -> tuple[int, bool]:
    """A column, and whether SCIP means one minus it."""
    if variable.name in mip.columns:
        return mip.columns[variable.name], False
    if variable.name.removesuffix(_NEGATED) not in mip.columns:
        raise unsupported(f"the variable '{variable.name}', which is not the model's own,")
    return mip.columns[variable.name.removesuffix(_NEGATED)], True


def _real(value: float) -> float:
    return value if abs(value) < 1e20 else value * inf
