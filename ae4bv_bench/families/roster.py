"""A staff roster, after Curtois and Qu. In a series, the cover and the wishes' weights vary."""

from itertools import product
from typing import Literal

import numpy as np
from pydantic import PositiveInt

from ae4bv_bench._plumbing.arrays import Indices
from ae4bv_bench.families.generated import Generated, Vary
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.problem import Mip

# Early, late and night. No shift may be followed by an earlier one on the next day.
_MINUTES = (480, 480, 600)
_WEEKLY_MINUTES = (1900, 2200)
_MOST_DAYS_IN_A_ROW = 5
_SHORT_COST, _OVER_COST = 100.0, 1.0
_WISHED_SHARE = 0.15


class Roster(Generated):
    kind: Literal["roster"] = "roster"
    people: PositiveInt = 40
    weeks: PositiveInt = 6

    def formulate(self, random: np.random.Generator, vary: Vary) -> Mip:
        shape = (self.people, 7 * self.weeks, len(_MINUTES))
        is_wished, wants_it = random.random(shape) < _WISHED_SHARE, random.random(shape) < 0.5
        weights = vary(random.integers(1, 4, shape)).round() * is_wished
        mean_cover = self.people * np.mean(_WEEKLY_MINUTES) / 7 / sum(_MINUTES)
        cover = vary(mean_cover * random.uniform(0.8, 1.2, shape[1:])).round()
        mip = MipBuilder("roster")
        mip.offset, costs = float(weights[wants_it].sum()), np.where(wants_it, -weights, weights)
        works = np.reshape(
            [
                mip.binary(f"works[{p},{d},{s}]", float(costs[p, d, s]))
                for p, d, s in np.ndindex(shape)
            ],
            shape,
        )
        for person, shifts in enumerate(works):
            self._add_contract(mip, person, shifts)
        for (d, s), wanted in np.ndenumerate(cover):
            short = mip.column(f"short[{d},{s}]", cost=_SHORT_COST, integer=True)
            over = mip.column(f"over[{d},{s}]", cost=_OVER_COST, integer=True)
            terms = [*_each(works[:, d, s]), (short, 1), (over, -1)]
            mip.row(f"cover[{d},{s}]", terms, float(wanted), float(wanted))
        return mip.build()

    def _add_contract(self, mip: MipBuilder, p: int, shifts: Indices) -> None:
        days = len(shifts)
        minutes = zip(shifts.ravel().tolist(), _MINUTES * days, strict=True)
        mip.row(f"minutes[{p}]", minutes, *(self.weeks * own for own in _WEEKLY_MINUTES))
        for d in range(days):
            mip.row(f"one_shift[{p},{d}]", _each(shifts[d]), upper=1)
        for d, s in product(range(days - 1), range(1, len(_MINUTES))):
            mip.row(f"rest[{p},{d},{s}]", _each(shifts[d, s:]) + _each(shifts[d + 1, :s]), upper=1)
        for d in range(days - _MOST_DAYS_IN_A_ROW):
            stretch = _each(shifts[d : d + _MOST_DAYS_IN_A_ROW + 1])
            mip.row(f"stretch[{p},{d}]", stretch, upper=_MOST_DAYS_IN_A_ROW)
        for d in range(1, days - 1):  # No single day at work, and none off.
            around = _each(shifts[[d - 1, d + 1]]) + _each(shifts[d], -1)
            mip.row(f"in_a_row[{p},{d}]", around, 0, 1)
        weekends = np.array([mip.binary(f"weekend[{p},{w}]") for w in range(self.weeks)])
        for w, d in product(range(self.weeks), (5, 6)):
            terms = [*_each(shifts[7 * w + d]), (int(weekends[w]), -1)]
            mip.row(f"weekend_day[{p},{w},{d}]", terms, upper=0)
        mip.row(f"weekends[{p}]", _each(weekends), upper=(self.weeks + 1) // 2)


def _each(columns: Indices, weight: float = 1) -> list[tuple[int, float]]:
    return [(column, weight) for column in columns.ravel().tolist()]
