"""One past day: which instance it was, and what its answer showed."""

from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Floats
from ae4bv_bench.mip.problem import Mip


@dataclass(frozen=True)
class Day:
    """Which instance a row is of. `gap_percent` is against a valid bound, if there is one."""

    key: str = ""
    objective: float | None = None
    gap_percent: float | None = None
    # Made by mixing past instances, and so never used to validate.
    made: bool = False
    name: str = ""
    # When a series learned it, in ISO format and UTC.
    learned: str = ""
    # Why it looks like a mistake, if it does.
    doubt: str = ""
    # Of a day that is set aside: a few of its variables, one a line, by which to know its like.
    variables: str = ""


@dataclass(frozen=True, eq=False)
class Observation:
    """What one solved instance shows. Each array has an entry per integer variable."""

    values: Floats
    # The mean of the best answer and those nearly as good.
    shares: Floats | None = None
    # The LP relaxation's values, and its reduced costs as signed ranks from -1 to 1.
    relaxed: Floats | None = None
    prices: Floats | None = None


class DayRow(NamedTuple):
    """A day as a row of the history, over its own integer variables."""

    day: Day
    names: tuple[str, ...]
    binary: Flags
    observation: Observation

    @classmethod
    def of(cls, mip: Mip, observation: Observation, day: Day) -> "DayRow":
        return cls(day, names_where(mip, mip.integer), mip.binary[mip.integer], observation)


def names_where(mip: Mip, chosen: Flags) -> tuple[str, ...]:
    return tuple(compress(mip.column_names, chosen.tolist()))


def price_ranks(reduced_costs: Floats) -> Floats:
    """Ranks carry over from day to day, where the size of a reduced cost does not."""
    size = np.abs(reduced_costs)
    ordered = np.sort(size[size > 1e-9])
    ranks: Floats = np.searchsorted(ordered, size, "right") / max(len(ordered), 1)
    return np.sign(reduced_costs) * ranks
