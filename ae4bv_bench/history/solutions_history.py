"""A history from solution files alone."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ae4bv_bench._plumbing.arrays import Indices
from ae4bv_bench.errors import InputError
from ae4bv_bench.history.day import Day, DayRow, Observation
from ae4bv_bench.history.table import NO_DAYS, History
from ae4bv_bench.mip.solution_file import SolutionFile
from ae4bv_bench.mip.tolerances import INTEGER_TOLERANCE


class _Listing(NamedTuple):
    """A file's variables as packed bits over all names met so far, and those of them at 1."""

    path: Path
    listed: bytes
    lists_zeros: bool
    ones: Indices


def history_from_solutions(solutions: Iterable[SolutionFile]) -> History:
    index: dict[str, int] = {}
    not_binary: set[int] = set()
    listings = []
    for solution in solutions:
        columns = np.array([index.setdefault(name, len(index)) for name in solution.values], int)
        values = np.array(list(solution.values.values()))
        is_one = np.abs(values - 1) <= INTEGER_TOLERANCE
        not_binary.update(columns[~is_one & (np.abs(values) > INTEGER_TOLERANCE)].tolist())
        listed = np.packbits(np.bincount(columns)).tobytes()
        listings.append(_Listing(solution.path, listed, solution.lists_zeros, columns[is_one]))
    names = list(index)
    _check_same_variables(listings, names)
    vectors = np.zeros((len(listings), len(names)), bool)
    for row, listing in zip(vectors, listings, strict=True):
        row[listing.ones] = True
    binaries = [column for column in range(len(names)) if column not in not_binary]
    kept, is_binary = tuple(names[column] for column in binaries), np.ones(len(binaries), bool)
    return replace(
        NO_DAYS.with_rows(
            DayRow(Day(), kept, is_binary, Observation(1.0 * row[binaries])) for row in vectors
        ),
        other_names=tuple(names[column] for column in sorted(not_binary)),
        unlisted_are_zero=not any(listing.lists_zeros for listing in listings),
    )


def _check_same_variables(listings: list[_Listing], names: list[str]) -> None:
    """Only files that list zeros show what a whole solution holds; the usual one is the measure."""
    complete = Counter(listing.listed for listing in listings if listing.lists_zeros)
    if not complete:
        return

    def unpacked(listed: bytes) -> np.ndarray:
        return np.unpackbits(np.frombuffer(listed, np.uint8), count=len(names)).astype(bool)

    usual = unpacked(max(complete, key=lambda listed: (complete[listed], unpacked(listed).sum())))
    for listing in listings:
        own = unpacked(listing.listed)
        if (extra := own & ~usual).any():
            raise InputError(
                f"{listing.path}: names other variables than the other files, "
                f"such as '{names[extra.argmax()]}'"
            )
        if listing.lists_zeros and (missing := usual & ~own).any():
            raise InputError(
                f"{listing.path}: is truncated: it lacks '{names[missing.argmax()]}', "
                "which the other files list"
            )
