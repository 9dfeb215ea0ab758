"""The same MIP without the big coefficients through which a solver's tolerances leak."""

from dataclasses import replace

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Floats, Indices
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.reduction import Reducer
from ae4bv_bench.mip.special import Indicator

# From here on, a binary within the solvers' usual 1e-5 of zero can move its row by 0.1.
_BIG = 1e4
# In a side such as M - 3, the 3 is then rounded, so taking the M out would not give what was meant.
_LOSING_WHOLE_DIGITS = 2.0**53


def largest_m(mip: Mip) -> float:
    """The largest coefficient of an integer variable."""
    return float(np.abs(mip.matrix.data[mip.integer[mip.matrix.indices]]).max(initial=0))


def with_smaller_ms(mip: Mip) -> Mip:
    """Each big M is lowered to what the bounds need to switch its row off. No answer changes."""
    lower, upper = Reducer(mip).tightened(mip.lower, mip.upper) or (mip.lower, mip.upper)
    matrix, row_lower, row_upper = mip.matrix.copy(), mip.row_lower.copy(), mip.row_upper.copy()
    for row in _big_rows(mip):
        if np.isfinite(row_lower[row]) == np.isfinite(row_upper[row]):
            continue
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        columns = matrix.indices[span]
        # As `weights @ x <= side`.
        sign, sides = (1.0, row_upper) if np.isfinite(row_upper[row]) else (-1.0, row_lower)
        weights, side = sign * matrix.data[span], sign * sides[row]
        is_big = _is_switch(mip, columns, weights)
        ends = np.where(weights > 0, upper[columns], lower[columns])[~is_big]
        # The side with every switch on, and by how much the other terms can exceed it.
        tight = side - weights[is_big & (weights > 0)].sum()
        needed = max(float(weights[~is_big] @ ends) - tight, 0.0)
        smaller = np.where(is_big, np.clip(weights, -needed, needed), weights)
        matrix.data[span] = sign * smaller
        sides[row] = sign * (tight + smaller[is_big & (weights > 0)].sum())
    matrix.eliminate_zeros()
    return replace(mip, matrix=matrix, row_lower=row_lower, row_upper=row_upper)


def with_indicators(mip: Mip) -> Mip:
    """A row with one big M becomes an indicator constraint for each value of its binary."""
    matrix, kept = mip.matrix, np.ones(len(mip.row_names), bool)
    indicators = list(mip.special.indicators)
    for row in _big_rows(mip):
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        columns, weights = matrix.indices[span], matrix.data[span]
        is_big = _is_switch(mip, columns, weights)
        if is_big.sum() == 1 and len(columns) > 1:
            kept[row], switch = False, int(columns[is_big][0])
            terms = tuple(zip(columns[~is_big].tolist(), weights[~is_big].tolist(), strict=True))
            for value in (False, True):
                sides = np.array([mip.row_lower[row], mip.row_upper[row]]) - value * weights[is_big]
                indicators.append(Indicator(mip.row_names[row], switch, value, terms, *sides))
    return replace(
        mip,
        row_names=tuple(name for name, stays in zip(mip.row_names, kept, strict=True) if stays),
        matrix=matrix[kept],
        row_lower=mip.row_lower[kept],
        row_upper=mip.row_upper[kept],
        special=replace(mip.special, indicators=tuple(indicators)),
    )


def _is_switch(mip: Mip, columns: Indices, weights: Floats) -> Flags:
    return mip.binary[columns] & (np.abs(weights) >= _BIG)


def _big_rows(mip: Mip) -> list[int]:
    entries = mip.matrix.tocoo()
    rows: list[int] = np.unique(entries.row[_is_switch(mip, entries.col, entries.data)]).tolist()
    sides = np.nan_to_num([mip.row_lower, mip.row_upper], posinf=0, neginf=0)
    return [row for row in rows if np.abs(sides[:, row]).max() < _LOSING_WHOLE_DIGITS]
