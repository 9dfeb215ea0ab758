"""Every number of an instance as one sparse vector, laid out alike for a whole family."""

from dataclasses import dataclass

import numpy as np

from ae4bv_bench.arrays import Floats, Indices
from ae4bv_bench.mip.problem import Mip

# Stands in for infinity, so that a bound that comes and goes can be standardised.
_HUGE = 1e12
# Writers round differently; a smaller change is no change.
_SAME = 1e-6


class OtherFamilyError(ValueError):
    """An instance does not have the family's variables, constraints or sense."""


@dataclass(frozen=True, eq=False)
class Fingerprint:
    """Values by sorted key: objective, bounds and row sides first, then the matrix."""

    keys: Indices
    values: Floats

    def at(self, keys: Indices) -> Floats:
        places = np.minimum(np.searchsorted(self.keys, keys), len(self.keys) - 1)
        return np.where(self.keys[places] == keys, self.values[places], 0.0)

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
    """A family's columns and rows. Instances may list them in any order."""

    column_names: tuple[str, ...]
    row_names: tuple[str, ...]
    maximize: bool

    @classmethod
    def of(cls, mip: Mip) -> "Layout":
        return cls(mip.column_names, mip.row_names, mip.maximize)

    def column_order(self, mip: Mip) -> Indices:
        """Where each of the family's columns stands in the instance."""
        if mip.column_names == self.column_names:
            return np.arange(len(self.column_names))
        for name in self.column_names:
            if name not in mip.column_index:
                raise OtherFamilyError(f"it has no variable '{name}'")
        if len(mip.column_names) > len(self.column_names):
            extra = min(set(mip.column_names) - set(self.column_names))
            raise OtherFamilyError(f"it has the extra variable '{extra}'")
        return np.array([mip.column_index[name] for name in self.column_names])

    def check(self, mip: Mip) -> tuple[Indices, Indices]:
        """The order of the instance's columns and rows, if it is of this family."""
        orders = self.column_order(mip), self._row_order(mip)
        if mip.maximize != self.maximize:
            raise OtherFamilyError(f"it {'maximises' if mip.maximize else 'minimises'}")
        return orders

    def fingerprint(self, mip: Mip) -> Fingerprint:
        columns, rows = self.check(mip)
        matrix = mip.matrix
        if mip.column_names != self.column_names or mip.row_names != self.row_names:
            matrix = matrix[rows][:, columns]
        entries = (matrix if matrix.has_sorted_indices else matrix.sorted_indices()).tocoo()
        vectors = [mip.objective[columns], mip.lower[columns], mip.upper[columns]]
        dense = np.concatenate([*vectors, mip.row_lower[rows], mip.row_upper[rows]])
        matrix_keys = len(dense) + entries.row.astype(np.int64) * len(columns) + entries.col
        return Fingerprint(
            np.concatenate([np.arange(len(dense)), matrix_keys]),
            np.concatenate([np.clip(dense, -_HUGE, _HUGE), entries.data]),
        )

    def _row_order(self, mip: Mip) -> Indices:
        """By name; by position where a file has numbered its rows anew."""
        count = len(self.row_names)
        if len(mip.row_names) != count:
            raise OtherFamilyError(f"it has {len(mip.row_names)} constraints instead of {count}")
        if mip.row_names == self.row_names or set(mip.row_names) != set(self.row_names):
            return np.arange(count)
        index = {name: at for at, name in enumerate(mip.row_names)}
        return np.array([index[name] for name in self.row_names])
