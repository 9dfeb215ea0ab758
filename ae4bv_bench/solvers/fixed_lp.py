"""The LP that is left once an answer's discrete choices are fixed. It repairs, and it prices."""

from dataclasses import dataclass, replace
from itertools import compress
from math import inf

import numpy as np
from scipy import sparse

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.mip.check import cleaned, violation
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.special import Special
from ae4bv_bench.solvers.relaxation import relax


@dataclass(frozen=True, eq=False)
class Priced:
    """Both prices say by how much the objective grows: with a row's side, or a column's value."""

    point: Floats
    duals: Floats
    reduced_costs: Floats

    def by_name(self, mip: Mip) -> tuple[dict[str, float], dict[str, float]]:
        return (
            dict(zip(mip.row_names, self.duals.tolist(), strict=True)),
            dict(zip(mip.column_names, self.reduced_costs.tolist(), strict=True)),
        )


def solve_fixed(mip: Mip, point: Floats, seconds: float = inf) -> Priced | None:
    """The best checked point with this point's choices. None if there is none, or time runs out."""
    lp = _with_choices(mip, cleaned(mip, point))
    # Fixed columns move into the sides, so that the LP never sees a big M.
    free = lp.lower < lp.upper
    best, duals = np.where(free, 0.0, lp.lower), np.zeros(len(lp.row_lower))
    if free.any():
        matrix, given = lp.matrix[:, free], lp.matrix @ best
        rows = np.diff(matrix.indptr) > 0
        names = tuple(compress(lp.column_names, free)), tuple(compress(lp.row_names, rows))
        rest = Mip(
            mip.name, *names, lp.objective[free], matrix[rows],
            (lp.row_lower - given)[rows], (lp.row_upper - given)[rows],
            lp.lower[free], lp.upper[free], lp.integer[free], lp.maximize,
        )  # fmt: skip
        found = relax(rest, seconds)
        if found is None:
            return None
        best[free], duals[rows] = found.point, found.duals
    if violation(mip, best):
        return None
    reduced_costs = lp.objective - lp.matrix.T @ duals
    return Priced(cleaned(mip, best), duals[: len(mip.row_names)] + 0.0, reduced_costs + 0.0)


def _with_choices(mip: Mip, point: Floats) -> Mip:
    """Indicators that are on become rows. Sets and semi-continuous columns become bounds."""
    lower, upper = (np.where(mip.integer, point, side) for side in (mip.lower, mip.upper))
    for group in mip.special.sets:
        columns = np.array(group.columns, int)
        if len(columns) > group.kind:
            first = np.convolve(np.abs(point[columns]), np.ones(group.kind), "valid").argmax()
            unused = np.delete(columns, slice(first, first + group.kind))
            lower[unused] = upper[unused] = 0
    for column, least in mip.special.semis:
        if point[column] > least / 2:
            lower[column] = max(lower[column], least)
        else:
            lower[column] = upper[column] = 0
    active = mip.special.active_rows(point)
    added = sparse.lil_array((len(active), len(point)))
    for at, row in enumerate(active):
        for column, weight in row.terms:
            added[at, column] = weight
    return replace(
        mip,
        matrix=sparse.vstack([mip.matrix, added], format="csr") if active else mip.matrix,
        row_names=(*mip.row_names, *(row.name for row in active)),
        row_lower=np.append(mip.row_lower, [row.lower for row in active]),
        row_upper=np.append(mip.row_upper, [row.upper for row in active]),
        lower=lower,
        upper=upper,
        special=Special(),
    )
