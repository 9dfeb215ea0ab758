"""First answers from the history, which need not wait for the LP relaxation."""

from collections.abc import Callable

import numpy as np

from ae4bv_bench.history.day import names_where
from ae4bv_bench.history.spread import MOST_SPREAD
from ae4bv_bench.history.table import NO_DAYS, at_places
from ae4bv_bench.search.engine import Engine
from ae4bv_bench.search.guided_run import Search
from ae4bv_bench.search.neighbourhoods.sub_mip import SubMip
from ae4bv_bench.search.rolling import last_plan
from ae4bv_bench.search.settings import SearchSettings
from ae4bv_bench.solvers.base import is_proved


def carry_over(search: Search, engine: Callable[[], Engine], shift: int, period: str) -> None:
    """Where the last answer covers only a part of today, keep that part and solve for the rest.

    That is so on a rolling horizon, and wherever variables come and go.
    """
    history = search.case.model.history if search.has_past else NO_DAYS
    carried = last_plan(history, search.mip, shift, period)[search.mip.integer]
    if 0 < np.isnan(carried).sum() < len(carried) or (shift and search.has_past):
        engine().solve("carried", SubMip.hull(carried), engine().step_seconds, gap=1e-3)


def recall(search: Search, seconds: float, settings: SearchSettings) -> None:
    """Try a few past answers again. This is so quick that even a favoured solver waits."""
    _replay(search, seconds, settings.recalled, settings)


def open_from_history(search: Search, engine: Engine) -> None:
    model, settings = search.case.model, engine.settings
    usual = model.history.days[-settings.usual_days :]
    if past := [search.mip.sign * day.objective for day in usual if day.objective is not None]:
        worst = max(past)
        engine.useless_beyond = search.mip.sign * (worst + settings.far_off * abs(worst))
    is_small = search.mip.matrix.nnz <= settings.small_nonzeros
    # The spread lists each distinct answer once, so a short one means that answers repeat.
    repeats = 2 * len(model.spread) <= min(len(model.history), MOST_SPREAD)
    if is_small or repeats:
        seconds = engine.step_seconds / 3 if is_small else search.remaining / 4
        _replay(search, seconds, settings.replays, settings)
    if not is_small and engine.incumbent is None:
        _round_nearby(search, engine)
        recall(search, engine.step_seconds / 5, settings)


def _replay(search: Search, seconds: float, count: int, settings: SearchSettings) -> None:
    if len(search.case.columns) < search.mip.integer.sum():  # An LP would not complete it.
        return
    deadline = search.seconds + seconds
    for tried, row in enumerate(search.case.promising(count)):
        is_hopeless = tried >= settings.replays_to_give_up and search.point is None
        if search.seconds > deadline or is_hopeless:
            break
        if row not in search.replayed:
            search.replay([row])


def _round_nearby(search: Search, engine: Engine) -> None:
    """A first answer long before the whole relaxation is solved, from that of a small part."""
    integer, history, settings = search.mip.integer, search.case.model.history, engine.settings
    rows = search.case.position.nearest if history.space else np.arange(len(history))[::-1]
    rows = rows[rows >= history.first_recent][: settings.opening_neighbours]
    near = at_places(history.values[rows], history.places(names_where(search.mip, integer)))
    part, seconds = engine.part(SubMip.hull(near)), engine.step_seconds / 3
    began, most = search.seconds, search.remaining / 4
    relaxation = search.relax(part, most) if part and len(part.columns) else None
    seconds = max(seconds, 2 * (search.seconds - began))
    if part and relaxation:
        engine.solve(
            "nearby", SubMip.hull(part.whole(relaxation.point)[integer]), seconds, gap=1e-2
        )
    if not is_proved(
        search.objective, relaxation.objective if relaxation else None, settings.far_off
    ):
        engine.solve("nearby", SubMip.hull(near[:3]), seconds, gap=1e-2)
