"""Refuse the numbers that no MIP can have. Solvers would drop their rows, or fail unexplained."""

from collections.abc import Callable
from dataclasses import replace
from math import inf, nextafter
from typing import Any

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Floats
from ae4bv_bench.errors import InputError
from ae4bv_bench.mip.problem import Mip

# As in every solver.
_INFINITY = 1e20
_Describe = Callable[[int], str]


def checked_numbers(mip: Mip, source: str) -> Mip:
    """NaN is always wrong, and infinity anywhere but on the open side of a bound or a row.

    There, 1e20 and beyond become infinity.
    """
    columns, rows, matrix = mip.column_names, mip.row_names, mip.matrix

    def entry(at: int) -> str:
        row = rows[np.searchsorted(matrix.indptr, at, "right") - 1]
        return f"the coefficient of '{columns[matrix.indices[at]]}' in constraint '{row}'"

    try:
        _check_finite(mip.objective, lambda j: f"the cost of variable '{columns[j]}'")
        _check_finite(np.array([mip.offset]), lambda _: "the objective's constant")
        _check_finite(matrix.data, entry)
        _check_sides(mip.lower, mip.upper, lambda j: f"bound of variable '{columns[j]}'")
        _check_sides(mip.row_lower, mip.row_upper, lambda i: f"side of constraint '{rows[i]}'")
        _check_indicators(mip)
    except ValueError as error:
        raise InputError(f"{source}: {error}") from None
    return without_wide(mip, nextafter(_INFINITY, 0))


def without_wide(mip: Mip, widest: float) -> Mip:
    """Bounds and sides beyond this become infinite. It is the same object if there are none."""

    def opened(limits: Any, sign: int) -> Any:
        return np.where(sign * limits > widest, sign * inf, limits)

    signs = {"lower": -1, "upper": 1, "row_lower": -1, "row_upper": 1}
    limits = {name: opened(getattr(mip, name), sign) for name, sign in signs.items()}
    indicators = tuple(
        row._replace(lower=float(opened(row.lower, -1)), upper=float(opened(row.upper, 1)))
        for row in mip.special.indicators
    )
    special = replace(mip.special, indicators=indicators)
    is_same = all(np.array_equal(values, getattr(mip, name)) for name, values in limits.items())
    return mip if is_same and special == mip.special else replace(mip, special=special, **limits)


def _check_indicators(mip: Mip) -> None:
    rows = mip.special.indicators
    terms = [(row.name, *term) for row in rows for term in row.terms]
    _check_finite(
        np.array([weight for _, _, weight in terms]),
        lambda at: (
            f"the coefficient of '{mip.column_names[terms[at][1]]}' in constraint '{terms[at][0]}'"
        ),
    )
    lower, upper = np.array([row.lower for row in rows]), np.array([row.upper for row in rows])
    _check_sides(lower, upper, lambda i: f"side of constraint '{rows[i].name}'")


def _check_finite(values: Floats, describe: _Describe) -> None:
    _require(np.abs(values) < _INFINITY, values, describe)


def _check_sides(lower: Floats, upper: Floats, describe: _Describe) -> None:
    _require(lower < _INFINITY, lower, lambda at: f"the lower {describe(at)}")
    _require(upper > -_INFINITY, upper, lambda at: f"the upper {describe(at)}")


def _require(is_sound: Flags, values: Floats, describe: _Describe) -> None:
    if not is_sound.all():
        at = int(np.argmin(is_sound))
        if np.isnan(values[at]):
            raise ValueError(f"{describe(at)} is not a number (NaN); is a value missing?")
        raise ValueError(f"{describe(at)} is infinite ({values[at]:g})")
