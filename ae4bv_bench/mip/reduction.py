"""What is left of a MIP within narrower bounds: a solver need not build and presolve the rest."""

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from scipy import sparse

from ae4bv_bench._plumbing.arrays import Flags, Floats, Indices
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.tolerances import ROUNDING, TOLERANCE

_SLACK = 1e-7
# Stands in for an infinite bound, so that activities are sums and never `inf - inf`.
_FAR = 1e30
_ROUNDS = 4


@dataclass(frozen=True, eq=False)
class Part:
    """`mip` has the whole problem's `columns`; all others rest at their value in `rest`."""

    mip: Mip
    columns: Indices
    rest: Floats

    def whole(self, point: Floats) -> Floats:
        whole = self.rest.copy()
        whole[self.columns] = point
        return whole

    def inside(self, whole: Floats) -> Floats:
        """The nearest point within its bounds."""
        inside: Floats = np.clip(whole[self.columns], self.mip.lower, self.mip.upper)
        return inside

    def trimmed(self) -> "Part":
        """Columns that stand in no row rest at their best bound."""
        mip = self.mip
        best = np.where(mip.sign * mip.objective < 0, mip.upper, mip.lower)
        stays = (mip.column_lengths > 0) | ~np.isfinite(best)
        if stays.all() or mip.special:
            return self
        resting = np.where(stays, 0, best)
        rest = replace(
            mip, column_names=tuple(compress(mip.column_names, stays)),
            objective=mip.objective[stays], matrix=mip.matrix[:, np.flatnonzero(stays)],
            lower=mip.lower[stays], upper=mip.upper[stays], integer=mip.integer[stays],
            offset=mip.value(resting),
        )  # fmt: skip
        return Part(rest, self.columns[stays], self.whole(resting))


class Reducer:
    def __init__(self, mip: Mip) -> None:
        self._mip = mip
        self._row_names, self._column_names = (
            np.array(names, object) for names in (mip.row_names, mip.column_names)
        )
        matrix = mip.matrix
        self._pattern, self._positive, self._negative, self._indexed = (
            sparse.csr_array((data, matrix.indices, matrix.indptr), matrix.shape)
            for data in (
                (matrix.data != 0).astype(float),
                np.maximum(matrix.data, 0),
                np.minimum(matrix.data, 0),
                matrix.indices * (matrix.data != 0).astype(float),
            )
        )

    def tightened(self, lower: Floats, upper: Floats) -> tuple[Floats, Floats] | None:
        """Rows with one free variable become its bounds. None if that leaves nothing."""
        mip, lower, upper = self._mip, lower.copy(), upper.copy()
        lower[mip.integer] = np.ceil(lower[mip.integer] - TOLERANCE)
        upper[mip.integer] = np.floor(upper[mip.integer] + TOLERANCE)
        for _ in range(_ROUNDS):
            free = lower < upper
            rows = np.flatnonzero(self._pattern @ free == 1)
            columns = (self._indexed @ free)[rows].astype(int)
            slopes, given = (mip.matrix @ free)[rows], (mip.matrix @ np.where(free, 0, lower))[rows]
            sides = np.array([mip.row_lower[rows], mip.row_upper[rows]])
            # The slack is the row's. On an integer's own bound, a big M would multiply it.
            slack = mip.integer[columns] * _slack(np.abs(given) + np.abs(slopes))
            ends = (sides - given + [-slack, slack]) / slopes
            np.maximum.at(lower, columns, ends.min(axis=0))
            np.minimum.at(upper, columns, ends.max(axis=0))
            lower[mip.integer] = np.ceil(lower[mip.integer])
            upper[mip.integer] = np.floor(upper[mip.integer])
            if np.any(lower - upper > _slack(lower)):
                return None
            upper = np.where(upper - lower < 1e-9, lower, upper)
            if np.array_equal(lower < upper, free):
                break
        return lower, upper

    def part(self, lower: Floats, upper: Floats) -> Part | None:
        """None where the bounds plainly leave no feasible point."""
        bounds = self.tightened(lower, upper)
        if bounds is None:
            return None
        mip, (lower, upper) = self._mip, bounds
        if mip.special:  # Its constraints refer to the columns, so they all stay.
            return Part(
                replace(mip, lower=lower, upper=upper), np.arange(len(lower)), 0 * mip.objective
            )
        least, most = self._activities(lower, upper)
        if self._out_of_reach(least, most).any():
            return None
        free: Flags = lower < upper
        binding = (least < mip.row_lower - _SLACK) | (most > mip.row_upper + _SLACK)
        rows = np.flatnonzero(binding & (self._pattern @ free > 0))
        columns, rest = np.flatnonzero(free), np.where(free, 0, lower)
        given = (mip.matrix @ rest)[rows]
        part = Mip(
            mip.name, tuple(self._column_names[columns]), tuple(self._row_names[rows]),
            mip.objective[columns], mip.matrix[rows][:, columns],
            mip.row_lower[rows] - given, mip.row_upper[rows] - given,
            lower[columns], upper[columns], mip.integer[columns], mip.maximize, mip.value(rest),
        )  # fmt: skip
        return Part(part, columns, rest)

    def broken_rows(self, lower: Floats, upper: Floats) -> Flags:
        """The rows that no point within these bounds satisfies."""
        return self._out_of_reach(*self._activities(lower, upper))

    def _activities(self, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        low, high = np.maximum(lower, -_FAR), np.minimum(upper, _FAR)
        return (
            self._positive @ low + self._negative @ high,
            self._positive @ high + self._negative @ low,
        )

    def _out_of_reach(self, least: Floats, most: Floats) -> Flags:
        excess = np.maximum(least - self._mip.row_upper, self._mip.row_lower - most)
        broken: Flags = excess > _slack(np.minimum(np.abs(least), np.abs(most)))
        return broken


def _slack(size: Floats) -> Floats:
    slack: Floats = TOLERANCE + 4 * ROUNDING * np.minimum(np.abs(size), _FAR)
    return slack
