"""Recent answers in full: general integers, near-best answers, gaps and LP relaxations."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np

from ae4bv_bench.arrays import Flags, Floats, Indices

MOST_LESSONS = 300
MATRICES = ("values", "shares", "relaxed", "prices")


@dataclass(frozen=True, eq=False)
class Lesson:
    """What one solved instance teaches. Each array has an entry per integer variable."""

    values: Floats
    # The mean of the best answer and those nearly as good.
    shares: Floats | None = None
    # The LP relaxation's values, and its reduced costs as signed ranks from -1 to 1.
    relaxed: Floats | None = None
    prices: Floats | None = None


@dataclass(frozen=True)
class Entry:
    """Which instance a row is of. `gap_percent` is against a valid bound, if there is one."""

    key: str = ""
    objective: float | None = None
    gap_percent: float | None = None
    # Made by mixing past instances, and so never used to validate.
    made: bool = False
    name: str = ""
    # When a series learned it, in ISO format and UTC.
    learned: str = ""
    # Why it looks like a mistake, if it does.
    doubt: str = ""


@dataclass(frozen=True, eq=False)
class Casebook:
    """A row for each of the history's last answers, and a column per name. NaN is unknown."""

    names: tuple[str, ...]
    entries: tuple[Entry, ...]
    values: Floats
    shares: Floats
    relaxed: Floats
    prices: Floats

    def __len__(self) -> int:
        return len(self.entries)

    @cached_property
    def _index(self) -> dict[str, int]:
        return {name: at for at, name in enumerate(self.names)}

    def places(self, names: Sequence[str]) -> Indices:
        """Each name's column, or -1."""
        return np.array([self._index.get(name, -1) for name in names], int)

    @classmethod
    def of(cls, lessons: Sequence[tuple[Entry, Sequence[str], Lesson]]) -> "Casebook":
        index: dict[str, int] = {}
        places = [[index.setdefault(name, len(index)) for name in names] for _, names, _ in lessons]
        matrices = {
            name: np.full((len(lessons), len(index)), np.nan, np.float32) for name in MATRICES
        }
        for row, (columns, (_, _, lesson)) in enumerate(zip(places, lessons, strict=True)):
            matrices["shares"][row, columns] = lesson.values
            for name, matrix in matrices.items():
                if (known := getattr(lesson, name)) is not None:
                    matrix[row, columns] = known
        return cls(tuple(index), tuple(entry for entry, _, _ in lessons), **matrices)

    @classmethod
    def of_vectors(cls, names: tuple[str, ...], vectors: Flags) -> "Casebook":
        """For a history that holds binaries alone."""
        values = vectors[-MOST_LESSONS:].astype(np.float32)
        unknown = np.full_like(values, np.nan)
        return cls(names, (Entry(),) * len(values), values, values, unknown, unknown)

    def joined(self, later: "Casebook") -> "Casebook":
        names = tuple(dict.fromkeys(self.names + later.names))
        parts = [(book, book.places(names)) for book in (self, later)]
        matrices = {
            name: np.vstack([at_places(getattr(book, name), places) for book, places in parts])
            for name in MATRICES
        }
        return Casebook(names, self.entries + later.entries, **matrices)

    def rows(self, rows: Flags) -> "Casebook":
        matrices = {name: getattr(self, name)[rows] for name in MATRICES}
        return Casebook(self.names, tuple(compress(self.entries, rows)), **matrices)

    def only(self, rows: Flags) -> "Casebook":
        """Names that none of these rows has are dropped."""
        book = self.rows(rows)
        used = np.count_nonzero(~np.isnan(book.values), axis=0) > 0
        matrices = {name: getattr(book, name)[:, used] for name in MATRICES}
        return Casebook(tuple(compress(self.names, used)), book.entries, **matrices)


def at_places(matrix: Floats, places: Indices) -> Floats:
    """The matrix's columns in this order, with NaN where a place is -1."""
    chosen = matrix[..., places]
    chosen[..., places < 0] = np.nan
    return chosen


def price_ranks(reduced_costs: Floats) -> Floats:
    """Ranks carry over from day to day, where the size of a reduced cost does not."""
    size = np.abs(reduced_costs)
    ordered = np.sort(size[size > 1e-9])
    ranks: Floats = np.searchsorted(ordered, size, "right") / max(len(ordered), 1)
    return np.sign(reduced_costs) * ranks
