"""A fleet in PGLib-UC's JSON format, and hourly demand and renewables in RTS-GMLC's CSV files."""

import csv
import io
import json
import re
import warnings
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import dropwhile, pairwise
from pathlib import Path
from typing import Self

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, NonNegativeFloat, NonNegativeInt, model_validator

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench._plumbing.numerals import decimal_mark, local_number
from ae4bv_bench._plumbing.settings import validate
from ae4bv_bench._plumbing.textfile import read_text
from ae4bv_bench.errors import InputError, InputWarning

HOURS_A_DAY = 24
_TIME_COLUMNS = ["year", "month", "day", "period"]
# PGLib-UC takes these as they come; wind and utility solar may be curtailed.
_MUST_TAKE = ("hydro", "rtpv")
_TOTAL = re.compile(r"(?<![a-z])(?:(?:sub)?totals?|sum|summe|gesamt)(?![a-z])", re.IGNORECASE)


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class StartCost(_Record):
    lag: NonNegativeInt
    cost: float


class CostPoint(_Record):
    mw: float
    cost: float


class Unit(_Record):
    """The field names are PGLib-UC's. Those that end in `t0` are the state before hour 1."""

    must_run: bool
    power_output_minimum: NonNegativeFloat
    power_output_maximum: NonNegativeFloat
    ramp_up_limit: NonNegativeFloat
    ramp_down_limit: NonNegativeFloat
    ramp_startup_limit: NonNegativeFloat
    ramp_shutdown_limit: NonNegativeFloat
    time_up_minimum: NonNegativeInt
    time_down_minimum: NonNegativeInt
    power_output_t0: NonNegativeFloat
    unit_on_t0: bool
    time_up_t0: NonNegativeInt
    time_down_t0: NonNegativeInt
    startup: list[StartCost] = Field(min_length=1)
    piecewise_production: list[CostPoint] = Field(min_length=1)

    @property
    def segments(self) -> list[tuple[float, float]]:
        """Width and marginal cost of each stretch above the minimum output."""
        stretches = pairwise(self.piecewise_production)
        return [
            (b.mw - a.mw, (b.cost - a.cost) / (b.mw - a.mw)) for a, b in stretches if b.mw > a.mw
        ]

    @model_validator(mode="after")
    def _check_costs(self) -> Self:
        if any(b < a - 1e-3 * abs(a) for (_, a), (_, b) in pairwise(self.segments)):
            raise ValueError("piecewise_production must be convex")
        if any(b.lag <= a.lag or b.cost < a.cost for a, b in pairwise(self.startup)):
            raise ValueError("startup must rise in lag, and never fall in cost")
        return self


class Fleet(_Record):
    thermal_generators: dict[str, Unit] = Field(min_length=1)
    demand: list[NonNegativeFloat] = Field(min_length=1)
    reserves: list[NonNegativeFloat] = Field(min_length=1)

    @property
    def reserve_share(self) -> float:
        return sum(self.reserves) / max(sum(self.demand), 1e-9)


def read_fleet(path: Path) -> Fleet:
    try:
        content = json.loads(read_text(path))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not valid JSON: {error}") from None
    return validate(Fleet, content, str(path))


@dataclass(frozen=True, eq=False)
class Profiles:
    """System totals in MW, an entry an hour from the start of `first_day`."""

    first_day: date
    demand: Floats
    must_take: Floats
    curtailable: Floats

    def window(self, day: date, hours: int) -> "Profiles":
        begin = (day - self.first_day).days * HOURS_A_DAY
        if not 0 <= begin <= len(self.demand) - hours:
            last = self.first_day + timedelta((len(self.demand) - hours) // HOURS_A_DAY)
            raise InputError(f"the profiles cover {self.first_day} to {last}, and not {day}")
        span = slice(begin, begin + hours)
        return Profiles(day, self.demand[span], self.must_take[span], self.curtailable[span])


def read_profiles(folder: Path) -> Profiles:
    """The file with `load` in its name is demand; every other `DAY_AHEAD_*.csv` is a renewable."""
    paths = sorted(p for p in folder.glob("*") if p.name.lower().startswith("day_ahead_"))
    loads = [path for path in paths if "load" in path.name.lower()]
    if len(loads) != 1:
        raise InputError(f"{folder}: must hold one DAY_AHEAD_*Load.csv, and has {len(loads)}")
    first_day, demand = _hourly_totals(loads[0])
    must_take, curtailable = np.zeros_like(demand), np.zeros_like(demand)
    for path in (path for path in paths if path != loads[0]):
        begins, totals = _hourly_totals(path)
        if begins != first_day or len(totals) != len(demand):
            raise InputError(f"{path}: covers other hours than {loads[0].name}")
        is_must_take = any(kind in path.name.lower() for kind in _MUST_TAKE)
        (must_take if is_must_take else curtailable)[:] += totals
    return Profiles(first_day, demand, must_take, curtailable)


def _hourly_totals(path: Path) -> tuple[date, Floats]:
    text, line = read_text(path), 1
    header = re.search(r"year\W*?([,;\t])\W*month", text, re.IGNORECASE)
    delimiter = header[1] if header else ","
    try:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter)
        rows = [(reader.line_num, _trimmed(row)) for row in reader if any(map(str.strip, row))]
        table = list(dropwhile(lambda row: [c.lower() for c in row[1][:4]] != _TIME_COLUMNS, rows))
        if len(table) < 2:
            raise ValueError("expected the columns Year, Month, Day, Period, and rows below them")
        (_, heads), *body = table
        body = body[:-1] if _TOTAL.search(" ".join(body[-1][1][:4])) else body
        mark = decimal_mark(cell for _, cells in body for cell in cells[4:])
        hours: list[list[float]] = []
        first_day = date.min
        for line, cells in body:  # noqa: B007
            if len(cells) != len(heads):
                raise ValueError(f"has {len(cells)} cells, but the header has {len(heads)}")
            year, month, day, period = map(_whole_number, heads, cells[:4])
            first_day = first_day if hours else date(year, month, day)
            if (date(year, month, day) - first_day).days * HOURS_A_DAY + period != len(hours) + 1:
                raise ValueError("the hours must follow each other from period 1, without gaps")
            hours.append([local_number(cell, mark) for cell in cells[4:]])
        line = table[0][0]
        if not hours:
            raise ValueError("has no row for an hour")
        totals = _summed(heads[4:], hours, path)
    except (ValueError, OverflowError, csv.Error) as error:
        raise InputError(f"{path}: line {line}: {error}") from None
    return first_day, totals


def _whole_number(head: str, cell: str) -> int:
    try:
        return int(cell)
    except ValueError:
        raise ValueError(f"the {head} must be a whole number, and is '{cell[:40]}'") from None


def _summed(heads: list[str], hours: list[list[float]], path: Path) -> Floats:
    """Each hour's sum, without a spreadsheet's own column of sums."""
    table, is_part = np.array(hours), np.array([not _TOTAL.search(head) for head in heads], bool)
    if len(heads) > 2 and is_part.all() and (table[:, :-1].any(axis=0).sum() > 1):
        is_part[-1] = not np.allclose(table[:, -1], table[:, :-1].sum(axis=1), 1e-6, 1e-6)
    if is_part.all() or len(heads) == 1:
        return np.array([sum(hour) for hour in hours], float)
    sums = np.array([sum(hour) for hour in table[:, is_part].tolist()], float)
    for at in np.flatnonzero(~is_part):
        if not np.allclose(table[:, at], sums, 1e-2, 0.5):
            raise ValueError(
                f"the column '{heads[at]}' looks like a total, but is not the sum of the others; "
                "remove or rename it"
            )
        left_out = f"{path}: the column '{heads[at]}' is the total of the others, and was left out"
        warnings.warn(left_out, InputWarning, stacklevel=1)
    return sums


def _trimmed(row: list[str]) -> list[str]:
    cells = [cell.strip() for cell in row]
    return cells[: max(at for at, cell in enumerate(cells) if cell) + 1]
