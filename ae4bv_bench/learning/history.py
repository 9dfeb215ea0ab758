"""Past optima as binary vectors, with their instances' parameters where those are known."""

from dataclasses import dataclass

import numpy as np

from ae4bv_bench.arrays import Flags
from ae4bv_bench.errors import InputError
from ae4bv_bench.learning.fingerprint import OtherFamilyError
from ae4bv_bench.learning.parameters import ParameterCollector, ParameterSpace
from ae4bv_bench.mip.problem import Mip


@dataclass(frozen=True, eq=False)
class History:
    """`vectors` has a row per optimum and a column per name in `binary_names`.

    Without instances there is no `space`, and `binary_names` is a guess: every variable that
    was always 0 or 1. The instance at hand settles which of them are binaries.
    """

    binary_names: tuple[str, ...]
    vectors: Flags
    space: ParameterSpace | None = None
    other_names: tuple[str, ...] = ()
    unlisted_are_zero: bool = False


class HistoryCollector:
    """Takes solved instances one at a time."""

    def __init__(self) -> None:
        self._parameters: ParameterCollector | None = None
        self._first_source = ""
        self._always_binary: Flags = np.empty(0, bool)
        self._packed_ones: list[np.ndarray] = []

    def admit(self, mip: Mip, source: str) -> ParameterCollector:
        """Refuse an instance that is not of the first one's family."""
        if self._parameters is None:
            self._parameters, self._first_source = ParameterCollector(mip), source
            self._always_binary = mip.binary.copy()
        try:
            columns, _ = self._parameters.layout.check(mip)
        except OtherFamilyError as error:
            raise InputError(
                f"{source}: is of another family than {self._first_source}: {error}"
            ) from None
        self._always_binary &= mip.binary[columns]
        if not self._always_binary.any():
            raise InputError(f"{source}: has no binary variables, so there is nothing to learn")
        return self._parameters

    def add(self, mip: Mip, binaries: Flags, source: str) -> None:
        """`binaries` holds the optimum's values of the instance's binaries, in its own order."""
        parameters = self.admit(mip, source)
        parameters.add(mip)
        ones = np.zeros(len(mip.column_names), bool)
        ones[mip.binary] = binaries
        self._packed_ones.append(np.packbits(ones[parameters.layout.column_order(mip)]))

    def history(self, count: int | None = None) -> History:
        """The first `count` instances; by default all of them."""
        if self._parameters is None or not self._packed_ones:
            raise InputError("there is no proved optimum to learn from; raise the time limit")
        columns = np.flatnonzero(self._always_binary)
        vectors = np.array([np.unpackbits(row)[columns] for row in self._packed_ones[:count]], bool)
        names = self._parameters.layout.column_names
        return History(tuple(names[j] for j in columns), vectors, self._parameters.space(count))
