"""Every number of an instance as one sparse vector, laid out alike for a whole family."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Floats, Indices
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.spelling import with_names_of

# Stands in for infinity, so that a bound that comes and goes can be standardised.
HUGE = 1e12
# Writers round differently; a smaller change is no change.
_SAME = 1e-6
_LEAST_SHARED = 0.5
# The hash of a row that has no shared variable is its sense alone, and so is less than this.
_SENSES = 4.0


class OtherFamilyError(ValueError):
    """An instance shares too few variables with a family, or has the other sense."""


def check_shared(known: Sequence[str], present: Collection[str]) -> None:
    """Variables may come and go, as long as half of the smaller set is in both."""
    missing = [name for name in known if name not in present]
    shared = len(known) - len(missing)
    if shared < _LEAST_SHARED * min(len(known), len(present)):
        raise OtherFamilyError(
            f"it has no variable '{missing[0]}', and shares only {shared} of {len(known)}"
        )


@dataclass(frozen=True, eq=False)
class Fingerprint:
    """Values by sorted key: objective, bounds and row sides first, then the matrix."""

    keys: Indices
    values: Floats
    # How many of the instance's rows and columns the layout lacks.
    strangers: int = 0

    def at(self, keys: Indices) -> Floats:
        if np.array_equal(keys, self.keys):
            return self.values.copy()
        places = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
        return np.where(self.keys[places] == keys, self.values[places], 0.0)

    def has(self, keys: Indices) -> Flags:
        """For each of its own keys, whether it is one of these."""
        found = np.zeros(len(self.keys), bool)
        found[np.searchsorted(self.keys, keys[is_among(keys, self.keys)])] = True
        return found

    def differences(self, other: "Fingerprint") -> Indices:
        if np.array_equal(self.keys, other.keys):
            keys, mine, theirs = self.keys, self.values, other.values
        else:
            keys = np.union1d(self.keys, other.keys)
            mine, theirs = self.at(keys), other.at(keys)
        changed: Indices = keys[np.abs(mine - theirs) > _SAME * np.abs(mine) + 1e-12]
        return changed


@dataclass(frozen=True)
class Layout:
    """A family's columns and rows. An instance may list them in any order, or lack some."""

    column_names: tuple[str, ...]
    row_names: tuple[str, ...]
    maximize: bool

    @classmethod
    def of(cls, mip: Mip) -> "Layout":
        return cls(mip.column_names, mip.row_names, mip.maximize)

    def aligned(self, mip: Mip) -> Mip:
        return with_names_of(mip, self.column_names, self.row_names)

    @property
    def starts(self) -> Indices:
        """The first key of the costs, of either bound, of either side, and of the matrix."""
        columns, rows = len(self.column_names), len(self.row_names)
        return np.cumsum([0, columns, columns, columns, rows, rows])

    @cached_property
    def column_index(self) -> dict[str, int]:
        return {name: at for at, name in enumerate(self.column_names)}

    def blanks(self, keys: Indices) -> Floats:
        """The values of an instance that lacks the keys' rows and columns."""
        return np.array([0, 0, 0, -HUGE, HUGE, 0])[np.searchsorted(self.starts, keys, "right") - 1]

    def owners(self, keys: Indices) -> tuple[Flags, Flags]:
        """The columns and the rows that have any of these keys."""
        columns, rows = (np.zeros(len(own), bool) for own in (self.column_names, self.row_names))
        sections = np.searchsorted(self.starts, keys, "right") - 1
        places = keys - self.starts[sections]
        row_at, column_at = np.divmod(places[sections == 5], len(columns))
        columns[np.append(places[sections < 3], column_at)] = True
        rows[np.append(places[np.isin(sections, (3, 4))], row_at)] = True
        return columns, rows

    def keys_in(self, other: "Layout", keys: Indices, rows: Indices | None = None) -> Indices:
        """What these keys are in the other layout, or -1. By default rows match by name."""
        columns, rows = self.column_order(other), self.row_order(other) if rows is None else rows
        ours, theirs = self.starts, other.starts
        orders = zip((columns, columns, columns, rows, rows), theirs, strict=False)
        dense = np.concatenate([np.where(order < 0, -1, order + at) for order, at in orders])
        is_entry, moved = keys >= ours[-1], np.empty_like(keys)
        moved[~is_entry] = dense[keys[~is_entry]]
        row_at, column_at = np.divmod(keys[is_entry] - ours[-1], len(columns))
        entries = theirs[-1] + rows[row_at] * len(other.column_names) + columns[column_at]
        moved[is_entry] = np.where((rows[row_at] < 0) | (columns[column_at] < 0), -1, entries)
        return moved

    def column_order(self, mip: "Mip | Layout") -> Indices:
        """Where each of the family's columns stands in the instance, or -1."""
        if mip.column_names == self.column_names:
            return np.arange(len(self.column_names))
        return np.array([mip.column_index.get(name, -1) for name in self.column_names], int)

    def check(self, mip: Mip, others: Sequence[str] = ()) -> None:
        """Refuse an instance of another family. `others` are further variables of this one."""
        if mip.column_names != self.column_names:
            check_shared(list(dict.fromkeys([*self.column_names, *others])), mip.column_index)
        if mip.maximize != self.maximize:
            raise OtherFamilyError(f"it {'maximises' if mip.maximize else 'minimises'}")

    def fingerprint(self, mip: Mip, reference: Fingerprint | None = None) -> Fingerprint:
        """A missing column counts as fixed at zero, and a missing row as free."""
        columns, rows = self.column_order(mip), self.row_order(mip, reference)
        matrix = mip.matrix
        entries = (matrix if matrix.has_sorted_indices else matrix.sorted_indices()).tocoo()
        vectors = [np.append(v, 0)[columns] for v in (mip.objective, mip.lower, mip.upper)]
        sides = [np.append(mip.row_lower, -np.inf)[rows], np.append(mip.row_upper, np.inf)[rows]]
        dense = np.clip(np.concatenate(vectors + sides), -HUGE, HUGE)
        row_at = _inverse(rows, len(mip.row_names))[entries.row]
        column_at = _inverse(columns, len(mip.column_names))[entries.col]
        known = (row_at >= 0) & (column_at >= 0)
        keys = (len(dense) + row_at * len(columns) + column_at)[known]
        order = np.argsort(keys, kind="stable")
        return Fingerprint(
            np.concatenate([np.arange(len(dense)), keys[order]]),
            np.concatenate([dense, entries.data[known][order]]),
            len(mip.row_names)
            + len(mip.column_names)
            - int(np.sum(rows >= 0) + np.sum(columns >= 0)),
        )

    def row_order(self, mip: "Mip | Layout", reference: Fingerprint | None = None) -> Indices:
        """Where each of the family's rows stands in the instance, or -1.

        Running numbers shift as rows come and go. So where `reference` tells what the family's
        rows hold, a row with the same variables and sense comes before one with the same name.
        """
        order = np.arange(len(self.row_names))
        if mip.row_names != self.row_names:
            index = {name: at for at, name in enumerate(mip.row_names)}
            order = np.array([index.get(name, -1) for name in self.row_names], int)
        if reference is None or isinstance(mip, Layout):
            return order
        ours, theirs = self._contents(mip, reference)
        doubted = np.flatnonzero(ours != np.append(theirs, -1)[order])
        if not len(doubted):
            return order
        by_name, order[doubted] = order[doubted], -1
        free = defaultdict(list)
        for row in np.setdiff1d(np.flatnonzero(theirs >= _SENSES), order)[::-1]:
            free[theirs[row]].append(row)
        order[doubted] = [free[own].pop() if free[own] else -1 for own in ours[doubted]]
        is_left = (order[doubted] < 0) & ~np.isin(by_name, order)
        order[doubted[is_left]] = by_name[is_left]
        return order

    def _contents(self, mip: Mip, reference: Fingerprint) -> tuple[Floats, Floats]:
        """For the family's rows and the instance's: a hash of the sense and the shared columns."""
        columns, starts, height = self.column_order(mip), self.starts, len(self.row_names)
        # Sums of such whole numbers are exact, in any order.
        weights = (
            np.random.default_rng(0).integers(1, 2**34, len(columns)) * _SENSES * (columns >= 0)
        )
        keys = reference.keys[reference.keys >= starts[-1]] - starts[-1]
        row_at, column_at = np.divmod(keys, len(columns))
        ours = np.bincount(row_at, weights[column_at], height)
        placed = np.append(weights, 0)[_inverse(columns, len(mip.column_names))]
        entries = mip.matrix.tocoo()
        theirs = np.bincount(entries.row, placed[entries.col], len(mip.row_names))
        sides = reference.at(np.arange(starts[3], starts[5])).reshape(2, height)
        senses = (
            np.array([1, 2]) @ (np.abs(own) < HUGE / 2)
            for own in (sides, [mip.row_lower, mip.row_upper])
        )
        return ours + next(senses), theirs + next(senses)


def is_among(keys: Indices, ordered: Indices) -> Flags:
    """As `np.isin`, without sorting again."""
    found: Flags = np.append(ordered, -1)[np.searchsorted(ordered, keys)] == keys
    return found


def _inverse(order: Indices, size: int) -> Indices:
    inverse = np.full(size + 1, -1, np.int64)
    inverse[order] = np.arange(len(order))
    return inverse[:-1]
