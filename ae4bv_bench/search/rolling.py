"""The previous plan over today's variables, whose names move on in a rolling horizon."""

import re
from collections.abc import Sequence

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Floats
from ae4bv_bench.errors import InputError
from ae4bv_bench.history.day import names_where
from ae4bv_bench.history.table import History, at_places
from ae4bv_bench.mip.problem import Mip

LAST_NUMBER = r"(\d+)\D*$"


def earlier_names(names: Sequence[str], shift: int, period: str) -> list[str]:
    """`period` is a regular expression whose first group is the period's number in a name."""
    try:
        pattern = re.compile(period)
    except re.error as error:
        raise InputError(f"period: '{period}' is not a regular expression: {error}") from None
    if not pattern.groups:
        raise InputError(f"period: '{period}' needs a group in brackets around the number")

    def earlier(name: str) -> str:
        found = pattern.search(name)
        if not found or not (found[1] or "").isdecimal():
            return name
        number = str(int(found[1]) + shift).zfill(len(found[1]))
        return name[: found.start(1)] + number + name[found.end(1) :]

    renamed = [earlier(name) for name in names]
    if names and renamed == list(names):
        raise InputError(
            f"period: '{period}' finds a number in no integer variable's name, such as "
            f"'{names[0]}', so shift would do nothing"
        )
    return renamed


def last_plan(history: History, mip: Mip, shift: int, period: str) -> Floats:
    """The last answer's value for each of today's variables, or NaN. The names must be aligned."""
    names = names_where(mip, mip.integer)
    plan = np.full(len(mip.column_names), np.nan)
    earlier = earlier_names(names, shift, period) if shift else names
    if len(history):
        places = history.places(earlier)
        plan[mip.integer] = at_places(history.values[-1], places)
    return plan


def differing(mip: Mip, point: Floats, previous: Floats) -> Flags:
    """`previous` is NaN for the variables that the previous plan did not have."""
    differs: Flags = mip.integer & (np.abs(point - previous) > 0.5)
    return differs
