"""The sizes of all of a MIP's numbers: which lies farthest out, and which units bring them in."""

from collections.abc import Callable
from enum import IntEnum
from math import inf
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ae4bv_bench._plumbing.arrays import Floats, Indices
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.scaling import Scaling
from ae4bv_bench.mip.tolerances import SMALL_ROW, TOLERANCE

_ROUNDS = 12
_Span = tuple[float, float]
# Takes each number's group, and the least and most shift that suit it. Gives each group's shift.
_Rule = Callable[[Indices, Floats, Floats, int], Floats]


class Ranges(NamedTuple):
    """The least and the most size of each kind of number."""

    coefficient: _Span
    # Of an integer variable, which cannot change its unit. A big M is one.
    whole_coefficient: _Span
    cost: _Span
    side: _Span
    # A variable's largest.
    bound: _Span
    # The most that a coefficient of either kind may be, over the smallest one in its row.
    spread: _Span = (inf, inf)


class _Kind(IntEnum):
    COEFFICIENT, WHOLE_COEFFICIENT, COST, SIDE, BOUND = range(5)


class Sizes:
    """One matrix of binary logarithms, with rows for the costs and bounds and a column of sides.

    It holds the inverse of a bound, which grows with a variable's unit as a coefficient does.
    """

    def __init__(self, mip: Mip) -> None:
        self._mip, (matrix, lower, upper) = mip, _with_indicator_rows(mip)
        entries, (height, width) = matrix.tocoo(), matrix.shape
        rows, columns, (costs, bounds) = np.arange(height), np.arange(width), _telling(mip, matrix)
        parts = [
            (entries.row, entries.col, entries.data, mip.integer[entries.col]),
            (height, columns, costs, _Kind.COST),
            (rows, width, lower, _Kind.SIDE),
            (rows, width, np.where(upper == lower, 0, upper), _Kind.SIDE),
            (height + 1, columns, 1 / np.where(bounds, bounds, inf), _Kind.BOUND),
        ]
        at_rows, at_columns, values, kinds = map(
            np.concatenate, zip(*(np.broadcast_arrays(*part) for part in parts), strict=True)
        )
        known = np.isfinite(values) & (np.abs(values) > np.where(kinds == _Kind.SIDE, 1e-30, 0))
        self._rows, self._columns = at_rows[known], at_columns[known]
        self._values, self._kinds = values[known], kinds[known]
        self._logarithms = np.log2(np.abs(self._values))
        self._row_shifts, self._column_shifts = np.zeros(height + 2), np.zeros(width + 1)

    def scaled_into(self, aim: Ranges, *limits: Ranges) -> Scaling:
        """Most numbers go towards the `aim`, and then all into each of the `limits` if they can."""
        self._shift(aim, _by_majority)
        for ranges in limits:
            self._shift(ranges, _by_extremes)
        rows, units = 2**self._row_shifts, 2 ** self._column_shifts[:-1]
        return Scaling(rows[:-2], units, float(rows[-2]))

    def outlier(self, ranges: Ranges, noise: float = 0.0) -> str | None:
        """Describes the worst number outside the ranges, in the units reached so far.

        A coefficient that the user gave as less than `noise` counts for no row's spread.
        """
        sizes, (least, most), rows = self._sizes, self._zones(ranges), self._rows
        is_entry = self._kinds <= _Kind.WHOLE_COEFFICIENT
        smallest, largest = (
            np.full(len(self._row_shifts), inf),
            np.full(len(self._row_shifts), -inf),
        )
        counts = is_entry & (np.abs(self._values) >= noise)
        np.minimum.at(smallest, rows[counts], sizes[counts])
        np.maximum.at(largest, rows[self._kinds <= _Kind.COST], sizes[self._kinds <= _Kind.COST])
        widest = np.log2(ranges.spread)[np.minimum(self._kinds, 1)]
        too_wide = np.where(is_entry, sizes - smallest[rows] - widest, -inf)
        # A solver's tolerances would swallow a whole row, or objective, of small numbers.
        swallowed = np.where(self._kinds <= _Kind.COST, np.log2(SMALL_ROW) - largest[rows], -inf)
        excess = np.max([least - sizes, sizes - most, too_wide], axis=0)
        excess = np.maximum(excess - 1, swallowed)  # Shifts are whole, and so may miss by one.
        return self._description(int(excess.argmax())) if np.any(excess > 0) else None

    @property
    def _sizes(self) -> Floats:
        shifts = self._row_shifts[self._rows] + self._column_shifts[self._columns]
        sizes: Floats = self._logarithms + shifts
        return sizes

    def _zones(self, ranges: Ranges) -> tuple[Floats, Floats]:
        zones = np.log2(np.maximum(ranges[: len(_Kind)], 1e-300))
        zones[_Kind.BOUND] = -zones[_Kind.BOUND, ::-1]
        return zones[self._kinds, 0], zones[self._kinds, 1]

    def _shift(self, ranges: Ranges, rule: _Rule) -> None:
        """Rows and columns by turns, until that no longer helps."""
        (least, most), height = self._zones(ranges), len(self._row_shifts)
        turns = (
            (self._rows, self._row_shifts, np.arange(height) < height - 1),
            (self._columns, self._column_shifts, np.append(~self._mip.integer, False)),
        )
        for _ in range(_ROUNDS):
            before = self._sizes
            for groups, shifts, may_move in turns:
                sizes = self._sizes
                is_off = np.bincount(
                    groups, np.abs(sizes - sizes.clip(least, most)) > 0.5, len(shifts)
                )
                at = ((is_off > 0) & may_move)[groups]
                shifts += rule(
                    groups[at], (least - sizes)[at], (most - sizes)[at], len(shifts)
                ).round()
            if np.array_equal(before, self._sizes):
                return

    def _description(self, at: int) -> str:
        """Of the most extreme number in its row or column, which scaling may have passed on."""
        is_near = (self._rows == self._rows[at]) | (self._columns == self._columns[at])
        is_near &= (self._kinds <= _Kind.WHOLE_COEFFICIENT) | (np.arange(len(is_near)) == at)
        at, mip = int(np.where(is_near, np.abs(self._logarithms), -1).argmax()), self._mip
        row = (*mip.row_names, *(own.name for own in mip.special.indicators), "", "")[
            self._rows[at]
        ]
        column, value = (*mip.column_names, "")[self._columns[at]], self._values[at]
        return {
            _Kind.COST: f"the cost {value:g} of variable '{column}'",
            _Kind.SIDE: f"the side {value:g} of constraint '{row}'",
            _Kind.BOUND: f"the bound of size {1 / value:g} of variable '{column}'",
        }.get(self._kinds[at], f"the coefficient {value:g} of '{column}' in constraint '{row}'")


def _telling(mip: Mip, matrix: sparse.csr_array) -> tuple[Floats, Floats]:
    """Each variable's cost and largest bound, with zero where that can make no difference."""
    reach = np.maximum(np.abs(mip.lower), np.abs(mip.upper))
    costs = np.where(np.abs(mip.objective) > 1e-9 / reach.clip(1, 1e300), mip.objective, 0)
    scales = np.append(mip.row_scales, np.ones(matrix.shape[0] - len(mip.row_scales)))
    is_zero = reach.clip(0, 1) * (abs(matrix).T @ (1 / scales) + np.abs(costs)) < TOLERANCE / 100
    finite = np.abs(np.nan_to_num([mip.lower, mip.upper], posinf=0, neginf=0)).max(axis=0)
    # Where one side is open, only a large bound on the other tells the variable's size.
    return costs, np.where((finite > 1) | ((reach < inf) & ~is_zero), finite, 0)


def _with_indicator_rows(mip: Mip) -> tuple[sparse.csr_array, Floats, Floats]:
    if not (rows := mip.special.indicators):
        return mip.matrix, mip.row_lower, mip.row_upper
    columns, weights = np.array([term for row in rows for term in row.terms]).reshape(-1, 2).T
    starts = np.cumsum([0, *(len(row.terms) for row in rows)])
    added = sparse.csr_array((weights, columns.astype(int), starts), (len(rows), len(mip.lower)))
    return (
        sparse.vstack([mip.matrix, added], format="csr"),
        np.append(mip.row_lower, [row.lower for row in rows]),
        np.append(mip.row_upper, [row.upper for row in rows]),
    )


def _by_majority(groups: Indices, least: Floats, most: Floats, count: int) -> Floats:
    """The smallest shift with the least total excess, so that a stray number moves nothing far."""
    ends, owners = np.append(least, most), np.tile(groups, 2)
    ends, shifts = ends[np.lexsort((ends, owners))], np.zeros(count)
    present, sizes = np.unique(groups, return_counts=True)
    middle = 2 * np.cumsum(sizes) - sizes
    shifts[present] = np.clip(0, ends[middle - 1], ends[middle])
    return shifts


def _by_extremes(groups: Indices, least: Floats, most: Floats, count: int) -> Floats:
    """The smallest shift that suits all, or else the one that halves the difference."""
    low, high = np.full(count, -1e4), np.full(count, 1e4)
    np.maximum.at(low, groups, least)
    np.minimum.at(high, groups, most)
    shifts: Floats = np.where(low <= high, np.clip(0, low, high), (low + high) / 2)
    return shifts
