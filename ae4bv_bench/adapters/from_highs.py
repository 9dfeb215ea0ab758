"""A highspy model. The answer becomes its start."""

from typing import Any

import highspy
import numpy as np
from scipy import sparse

from ae4bv_bench.adapters.base import Adapted, unique_columns, unsupported
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.search.answer import Answer

_Kind = highspy.HighsVarType


def adapt(model: Any) -> Adapted:
    if model.getHessianNumNz():
        raise unsupported("a quadratic objective")
    if getattr(model, "getNumLinearObjectives", int)():
        raise unsupported("a second objective")
    lp = model.getLp()
    mip = MipBuilder(lp.model_name_ or "model", lp.sense_ == highspy.ObjSense.kMaximize)
    mip.offset = lp.offset_
    kinds = list(lp.integrality_) or [_Kind.kContinuous] * lp.num_col_
    names = unique_columns(_named(lp.col_names_, lp.num_col_, "c"))
    columns = zip(names, lp.col_lower_, lp.col_upper_, lp.col_cost_, kinds, strict=True)
    for name, lower, upper, cost, kind in columns:
        column = mip.column(name, lower, upper, cost, kind in (_Kind.kInteger, _Kind.kSemiInteger))
        if kind in (_Kind.kSemiContinuous, _Kind.kSemiInteger):
            mip.semi(column)
    rows = zip(_named(lp.row_names_, lp.num_row_, "r"), lp.row_lower_, lp.row_upper_, strict=True)
    for name, lower, upper in rows:
        mip.row(mip.unused_row_name(name), (), lower, upper)
    held = lp.a_matrix_
    layout = sparse.csc_array if held.format_ == highspy.MatrixFormat.kColwise else sparse.csr_array
    entries = layout((held.value_, held.index_, held.start_), (lp.num_row_, lp.num_col_)).tocoo()
    mip.entries(entries.row, entries.col, entries.data)

    def write_back(values: list[float] | None, answer: Answer) -> None:
        model.clearSolver()
        if values is not None:
            model.setSolution(len(values), np.arange(len(values), dtype=np.int32), np.array(values))

    solution = model.getSolution()
    values = list(solution.col_value) if solution.value_valid else []
    return Adapted(
        mip.build(), write_back=write_back, held=values if len(values) == lp.num_col_ else ()
    )


def _named(names: list[str], count: int, prefix: str) -> list[str]:
    return [
        name or f"{prefix}{at}" for at, name in enumerate([*names, *[""] * (count - len(names))])
    ]
