"""The solver-neutral mixed-integer linear program."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ae4bv_bench._plumbing.arrays import Flags, Floats, Indices
from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.mip.special import Special
from ae4bv_bench.mip.tolerances import SMALL_ROW


@dataclass(frozen=True, eq=False)
class Mip:
    """Optimise `objective @ x + offset` with `row_lower <= matrix @ x <= row_upper`."""

    name: str
    column_names: tuple[str, ...]
    row_names: tuple[str, ...]
    objective: Floats
    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Flags
    maximize: bool = False
    offset: float = 0.0
    special: Special = Special()

    def __getstate__(self) -> dict[str, object]:
        """A worker is not sent what was cached."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @property
    def column_lengths(self) -> Indices:
        """In how many rows each variable stands."""
        return np.bincount(self.matrix.indices, minlength=len(self.column_names))

    @cached_property
    def binary(self) -> Flags:
        """Integers that can only be 0 or 1, however they were declared, fixed ones included."""
        return self.integer & (self.lower > -1) & (self.upper < 2)

    @cached_property
    def row_scales(self) -> Floats:
        """1 for an ordinary row, and less where its units are so small that tolerances shrink."""
        sizes = np.abs(self.matrix.data)
        if not np.any(sizes < SMALL_ROW):
            return np.ones(len(self.row_lower))
        largest = abs(self.matrix).max(axis=1).toarray()
        return np.where(largest > 0, np.minimum(largest / SMALL_ROW, 1), 1)

    @property
    def is_dense(self) -> bool:
        """Cuts from a matrix this full slow each node by more than they save."""
        return bool(self.matrix.nnz > 0.3 * self.matrix.shape[0] * self.matrix.shape[1])

    @property
    def is_linear(self) -> bool:
        return not (self.integer.any() or self.special)

    @cached_property
    def column_index(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.column_names)}

    @cached_property
    def key(self) -> str:
        """Changes with anything that an answer depends on. Compare it with `is_same_problem`."""
        names = (
            "\0".join(own).encode(errors="replace") for own in (self.column_names, self.row_names)
        )
        starts = self.matrix.indptr.astype(np.int64)
        shape = digest(self.maximize, self.integer.tobytes(), starts.tobytes(), *names)
        return f"{self.numbers_key}-{shape}"

    @property
    def numbers_key(self) -> str:
        """The first part of the key, and all that releases up to model format 3 stored."""
        matrix = self.matrix
        arrays = (self.objective, self.lower, self.upper, self.row_lower, self.row_upper)
        entries = (matrix.data, matrix.indices.astype(np.int32))
        return digest(
            *(array.tobytes() for array in arrays + entries), self.offset, repr(self.special)
        )

    @property
    def sign(self) -> float:
        """Multiplying an objective value by this makes smaller better."""
        return -1.0 if self.maximize else 1.0

    def value(self, point: Floats) -> float:
        return float(self.objective @ point + self.offset)

    def fixed(self, columns: Indices, values: Floats | Flags) -> "Mip":
        """Fix columns. Where the instance's own bounds disagree with a value, they win."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[columns] = upper[columns] = self.clip_integers(columns, values)
        return replace(self, lower=lower, upper=upper)

    def clip_integers(self, columns: Indices, values: Floats | Flags) -> Floats:
        lowest, highest = np.ceil(self.lower[columns] - 1e-9), np.floor(self.upper[columns] + 1e-9)
        clipped: Floats = np.clip(np.asarray(values, dtype=float), lowest, highest)
        return clipped


def is_same_problem(key: str, other: str) -> bool:
    """A stored key may have only its first part."""
    return key in (other, other.partition("-")[0]) or other == key.partition("-")[0]
