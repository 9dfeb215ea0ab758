"""New instances from two past ones: between them to learn from, or beyond them to test a route."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ae4bv_bench._plumbing.arrays import Floats, Indices
from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.families.instances import Instance, Source
from ae4bv_bench.mip.problem import Mip

# Each number's own weight strays this much, so that mixtures leave the line between the two.
_JITTER = 0.15
# At this weight the numbers spread about four times as widely as in the history.
STRETCH = 3.3


@dataclass(frozen=True)
class Mixed:
    """`base` with each number moved `weight` of the way to that of the same name in `other`."""

    base: Source
    other: Source
    weight: float
    seed: int

    def load(self) -> Mip:
        mip, other, random = self.base.load(), self.other.load(), np.random.default_rng(self.seed)
        columns = _places(mip.column_names, other.column_names)
        rows = _places(mip.row_names, other.row_names)
        # A row's or a column's numbers move together, which keeps an equation an equation.
        by_row, by_column = (
            self.weight + random.uniform(-_JITTER, _JITTER, count) for count in mip.matrix.shape
        )
        bounds_weight = np.where(mip.integer | (columns < 0), 0, by_column)
        entries = mip.matrix.tocoo()
        at = (rows[entries.row], columns[entries.col])
        theirs = np.asarray(other.matrix[at]).ravel() if entries.nnz else entries.data
        shared = (at[0] >= 0) & (at[1] >= 0) & (theirs != 0)
        values = _mix(entries.data, theirs, by_row[entries.row] * shared)
        row_lower = _mix(mip.row_lower, other.row_lower[rows], by_row * (rows >= 0))
        row_upper = _mix(mip.row_upper, other.row_upper[rows], by_row * (rows >= 0))
        lower = _mix(mip.lower, other.lower[columns], bounds_weight)
        return replace(
            mip,
            objective=_mix(mip.objective, other.objective[columns], by_column * (columns >= 0)),
            matrix=sparse.csr_array((values, (entries.row, entries.col)), mip.matrix.shape),
            row_lower=row_lower,
            row_upper=np.maximum(row_upper, row_lower),
            lower=lower,
            upper=np.maximum(_mix(mip.upper, other.upper[columns], bounds_weight), lower),
        )


def mixed_instances(
    past: Sequence[Instance], count: int, seed: int, weight: float = 0.3
) -> list[Instance]:
    """The first ones are the same whatever the count."""
    return [mixed_instance(past, at, seed, weight) for at in range(count if len(past) > 1 else 0)]


def mixed_instance(
    past: Sequence[Instance], index: int, seed: int, weight: float = 0.3
) -> Instance:
    random = np.random.default_rng([seed, index])
    base, other = (past[at] for at in random.choice(len(past), 2, replace=False))
    source = Mixed(base.source, other.source, weight, int(random.integers(2**31)))
    key = digest("mixed", base.key, other.key, weight, source.seed)
    return Instance(f"mixed-{index:04d}", key, source)


def _places(names: Sequence[str], others: Sequence[str]) -> Indices:
    index = {name: at for at, name in enumerate(others)}
    return np.array([index.get(name, -1) for name in names], int)


def _mix(own: Floats, other: Floats, weights: Floats) -> Floats:
    """Whole numbers stay whole, and a sign that both share is kept."""
    moves = np.isfinite(own) & np.isfinite(other) & (own != other) & (weights != 0)
    first, second = own[moves], other[moves]
    values = first + weights[moves] * (second - first)
    flipped = (first * second >= 0) & (values * (first + second) < 0)
    values[flipped] = np.where(np.abs(first) < np.abs(second), first, second)[flipped]
    mixed = own.copy()
    mixed[moves] = np.where((first % 1 == 0) & (second % 1 == 0), values.round(), values)
    return mixed
