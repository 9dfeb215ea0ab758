"""A power grid's days in order, each starting where the day before ended."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from ae4bv_bench.errors import InputError
from ae4bv_bench.families.grid_data import HOURS_A_DAY, Fleet, Profiles, Unit
from ae4bv_bench.families.grid_formulation import build_day, unit_after
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Limits

# A gap and no time limit, so that every machine makes the same days.
_SCHEDULE_LIMITS = Limits(gap=0.02)


@dataclass(frozen=True, eq=False)
class GridDay:
    units: Mapping[str, Unit]
    profiles: Profiles
    reserve_share: float

    def load(self) -> Mip:
        return build_day(self.units, self.profiles, self.reserve_share)


def grid_days(
    fleet: Fleet, profiles: Profiles, first: date, count: int, hours: int, carry_over: bool
) -> Iterator[GridDay]:
    """Without `carry_over`, every day starts from the state in the fleet's file."""
    windows = [profiles.window(first + timedelta(index), hours) for index in range(count)]
    units = fleet.thermal_generators
    for window in windows:
        day = GridDay(units, window, fleet.reserve_share)
        yield day
        if carry_over and window is not windows[-1]:
            values, passed = _schedule(day.load()), min(hours, HOURS_A_DAY)
            units = {name: unit_after(name, unit, values, passed) for name, unit in units.items()}


def _schedule(mip: Mip) -> dict[str, float]:
    """A fair schedule, quickly: the best that rounds the LP relaxation, if any does."""
    highs = get_solver("highs")
    relaxed = highs.solve(replace(mip, integer=np.zeros_like(mip.integer)), Limits()).point
    point = None
    if relaxed is not None:
        whole = np.flatnonzero(mip.integer & (np.abs(relaxed - relaxed.round()) < 1e-6))
        point = highs.solve(mip.fixed(whole, relaxed[whole].round()), _SCHEDULE_LIMITS).point
    point = highs.solve(mip, _SCHEDULE_LIMITS).point if point is None else point
    if point is None:
        raise InputError(f"{mip.name}: has no schedule; check the units' initial state")
    return dict(zip(mip.column_names, point.tolist(), strict=True))
