"""Past optima as binary vectors, with their instances' parameters where those are known."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ae4bv_bench.arrays import Flags
from ae4bv_bench.errors import InputError
from ae4bv_bench.learning.fingerprint import OtherFamilyError
from ae4bv_bench.learning.parameters import ParameterCollector, ParameterSpace
from ae4bv_bench.mip.check import INTEGER_TOLERANCE
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.solution_file import SolutionFile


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
            self._parameters.layout.check(mip)
        except OtherFamilyError as error:
            raise InputError(
                f"{source}: is of another family than {self._first_source}: {error}"
            ) from None
        self._always_binary &= mip.binary[self._parameters.layout.column_order(mip)]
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


def history_from_solutions(solutions: Iterable[SolutionFile]) -> History:
    index: dict[str, int] = {}
    not_binary: set[str] = set()
    ones: list[np.ndarray] = []
    # Only a file that lists zeros can be told to be incomplete.
    shortest_with_zeros: SolutionFile | None = None
    for solution in solutions:
        if (
            index
            and solution.values
            and index.keys().isdisjoint(solution.values)
            and len(index) > 50
        ):
            raise InputError(f"{solution.path}: names other variables than the files before it")
        names = list(solution.values)
        values = np.array(list(solution.values.values()))
        columns = np.array([index.setdefault(name, len(index)) for name in names], np.int32)
        is_one = np.abs(values - 1) <= INTEGER_TOLERANCE
        not_binary.update(
            names[k] for k in np.flatnonzero(~is_one & (abs(values) > INTEGER_TOLERANCE))
        )
        ones.append(columns[is_one])
        if solution.lists_zeros and (
            shortest_with_zeros is None or len(names) < len(shortest_with_zeros.values)
        ):
            shortest_with_zeros = solution
    if shortest_with_zeros and len(shortest_with_zeros.values) < len(index):
        missing = next(name for name in index if name not in shortest_with_zeros.values)
        raise InputError(
            f"{shortest_with_zeros.path}: lacks '{missing}', which other files list, "
            "so it is truncated or names other variables"
        )
    vectors = np.zeros((len(ones), len(index)), bool)
    for row, columns in zip(vectors, ones, strict=True):
        row[columns] = True
    binary_names = tuple(name for name in index if name not in not_binary)
    return History(
        binary_names,
        vectors[:, [index[name] for name in binary_names]],
        other_names=tuple(sorted(not_binary)),
        unlisted_are_zero=shortest_with_zeros is None,
    )
