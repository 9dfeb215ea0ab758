"""Begin from values that the user has given: complete them, and repair them if they are broken."""

from dataclasses import replace

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.mip.check import violation
from ae4bv_bench.search.engine import Engine
from ae4bv_bench.search.guided_run import Search
from ae4bv_bench.search.neighbourhoods.sub_mip import SubMip, away_from
from ae4bv_bench.search.settings import USUAL


def begin_from(search: Search, start: Floats) -> None:
    """`start` has an entry for each variable. NaN is where no value is given."""
    mip, integers = search.mip, start[search.mip.integer].round()
    keep_if_feasible(search, np.nan_to_num(start))  # Many files leave their zeros out.
    if not len(integers):
        return
    if not np.isnan(integers).any() and (
        search.complete_integers(integers) or search.point is not None
    ):
        return
    engine, seconds = Engine(search), USUAL.start_steps * search.step_seconds
    del search.step_seconds  # The method may have settings of its own.
    # Where the given values break a row, this frees that row's block of variables.
    engine.solve("start", SubMip.hull(integers), seconds, gap=1e-3)
    if search.point is None:
        nearest = replace(SubMip.whole(len(integers)), objective=away_from(mip, integers))
        engine.solve("start", nearest, seconds)


def keep_if_feasible(search: Search, plan: Floats) -> bool:
    """Returns whether it is now the best answer."""
    return bool(np.isfinite(plan).all()) and not violation(search.mip, plan) and search.offer(plan)
