"""Whether a history says anything about an instance."""

import numpy as np

from ae4bv_bench.history.fingerprint import OtherFamilyError, check_shared
from ae4bv_bench.history.model import Model
from ae4bv_bench.history.table import History
from ae4bv_bench.mip.lp_reader import CONSTANT_COLUMN
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.search.case import Case


def has_choices(mip: Mip) -> bool:
    return bool(np.any(mip.integer & (mip.lower < mip.upper)))


def check_family(mip: Mip, history: History) -> None:
    """Refuse an instance to which little of any past day carries over. Its names are aligned."""
    if history.space:
        history.space.layout.check(mip, history.names)
    elif not history.is_nameless:
        named = [n for n in (*history.names, *history.other_names) if n != CONSTANT_COLUMN]
        check_shared(named, mip.column_index)


def why_unlike(mip: Mip, model: Model) -> str | None:
    """None where the model can be used for the instance."""
    if not has_choices(mip):
        return "it has no integer variable that is free to choose"
    history = model.history
    if history.is_nameless:
        return None
    mip = history.aligned(mip)
    try:
        check_family(mip, history)
        if history.space is None:
            Case(mip, model)
    except OtherFamilyError as error:
        return f"it is another problem: {error}"
    if history.space is None:
        return None
    shared = [mip.column_index[name] for name in history.names if name in mip.column_index]
    if 2 * mip.integer[shared].sum() < len(shared):
        return "most of the history's integer variables are continuous in it"
    is_new = 2 * np.sum(history.space.layout.column_order(mip) >= 0) < len(mip.column_names)
    return (
        "most of its variables are new" if is_new and 2 * len(shared) < mip.integer.sum() else None
    )
