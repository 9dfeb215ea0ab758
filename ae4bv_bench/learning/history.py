"""Past answers, oldest first, with their instances' parameters where those are known."""

import re
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ae4bv_bench.arrays import Flags, Floats, Indices
from ae4bv_bench.errors import InputError
from ae4bv_bench.learning.casebook import MOST_LESSONS, Casebook, Entry, Lesson, at_places
from ae4bv_bench.learning.fingerprint import Layout, OtherFamilyError
from ae4bv_bench.learning.parameters import ParameterCollector, ParameterSpace
from ae4bv_bench.mip.dates import with_dates_of
from ae4bv_bench.mip.problem import Mip, is_same_problem

# A variable that came lately stays free until this many answers have had it.
LEAST_SIGHTINGS = 3
_NUMBERED = re.compile(r"[xCv]\d+")
SHIFTING_LABELS = (
    "its variables are only numbered and the numbers change, so a name may not mean the same "
    "every day; write your own names, in Pyomo with symbolic_solver_labels=True"
)


@dataclass(frozen=True, eq=False)
class History:
    """`vectors` has a row per answer and a column per name in `binary_names`.

    The last answers are also kept in full, which takes 128 times the room of their bits in a
    file. `history_edits` keeps the two in step, and a row's number is always that of `vectors`.

    Without instances there is no `space`, and `binary_names` is a guess: every variable that
    was always 0 or 1. The instance at hand settles which of them are binaries. Where variables
    come and go, `sightings` counts the answers that had each; the others hold its usual value.
    """

    binary_names: tuple[str, ...]
    vectors: Flags
    space: ParameterSpace | None = None
    other_names: tuple[str, ...] = ()
    unlisted_are_zero: bool = False
    sightings: Indices | None = None
    casebook: Casebook | None = None
    # Instances that looked like mistakes. They are on record, and nothing was learned from them.
    set_aside: tuple[Entry, ...] = ()

    @property
    def is_nameless(self) -> bool:
        """It holds no answer, as its instances have no variables in common."""
        return not len(self.vectors)

    def aligned(self, mip: Mip) -> Mip:
        """The instance under the dates that the history's names have."""
        if self.space is None:
            return with_dates_of(mip, self.binary_names + self.other_names)
        return self.space.layout.aligned(mip)

    @cached_property
    def recent(self) -> Casebook:
        return self.casebook or Casebook.of_vectors(self.binary_names, self.vectors)

    @property
    def first_recent(self) -> int:
        """The row at which `recent` begins."""
        return len(self.vectors) - len(self.recent)

    @property
    def entries(self) -> tuple[Entry, ...]:
        """One for each row. Those before `recent` are blank."""
        return (Entry(),) * self.first_recent + self.recent.entries

    def row_of(self, key: str) -> int | None:
        """The last answer to this instance, if its objective is known."""
        known = ((row, e) for row, e in enumerate(self.entries) if e.objective is not None)
        return max((row for row, entry in known if is_same_problem(entry.key, key)), default=None)

    def values(self, rows: Indices, names: Sequence[str], most: int) -> Floats:
        """The first so many of these answers that are kept in full. NaN is unknown."""
        own = rows[rows >= self.first_recent][:most] - self.first_recent
        return at_places(self.recent.values[own], self.recent.places(names))

    @property
    def settled(self) -> Flags:
        """The binaries that were seen often enough to be fixed."""
        if self.sightings is None:
            return np.ones(len(self.binary_names), bool)
        return self.sightings >= min(LEAST_SIGHTINGS, len(self.vectors))


NAMELESS = History((), np.empty((0, 0), bool))


def names_where(mip: Mip, chosen: Flags) -> tuple[str, ...]:
    return tuple(mip.column_names[j] for j in np.flatnonzero(chosen).tolist())


def has_shifting_labels(names: Sequence[str], others: Sequence[str]) -> bool:
    if names == others or sum(not _NUMBERED.fullmatch(name) for name in names) > 1:
        return False
    return set(names) != set(others)


class HistoryCollector:
    """Takes solved instances one at a time. `reference` lays their parameters out."""

    def __init__(self, reference: Mip | None = None) -> None:
        self._parameters = ParameterCollector(reference) if reference else None
        self._previous: tuple[Layout, str] | None = None
        self._index: dict[str, int] = {}
        self._not_binary: set[str] = set()
        self._names: tuple[str, ...] = ()
        self._places: Indices = np.empty(0, int)
        self._packed: list[tuple[np.ndarray, np.ndarray]] = []
        self._lessons: deque[tuple[Entry, Sequence[str], Lesson]] = deque(maxlen=MOST_LESSONS)
        self.warnings: list[str] = []

    def admit(self, mip: Mip, source: str) -> ParameterCollector:
        """Refuse an instance that shares too little with the one before it."""
        self._parameters = self._parameters or ParameterCollector(mip)
        mip = self._parameters.layout.aligned(mip)
        if self._previous:
            layout, before = self._previous
            try:
                layout.check(mip)
            except OtherFamilyError as error:
                raise InputError(f"{source}: is of another family than {before}: {error}") from None
            if not self.warnings and has_shifting_labels(mip.column_names, layout.column_names):
                self.warnings.append(f"{source}: {SHIFTING_LABELS}")
        self._previous = (Layout.of(mip), source)
        if not mip.integer.any():
            raise InputError(
                f"{source}: has no binary variables or other integers, so there is nothing to learn"
            )
        return self._parameters

    def add(
        self,
        mip: Mip,
        binaries: Flags,
        source: str,
        lesson: Lesson | None = None,
        entry: Entry | None = None,
    ) -> None:
        """`binaries` holds the answer's values of the instance's binaries, in its own order."""
        parameters = self.admit(mip, source)
        parameters.add(mip := parameters.layout.aligned(mip))
        if (names := names_where(mip, mip.integer)) != self._names:
            self._names = names
            self._places = np.array([self._index.setdefault(n, len(self._index)) for n in names])
        is_binary = mip.binary[mip.integer]
        self._not_binary.update(names_where(mip, mip.integer & ~mip.binary))
        ones, present = np.zeros((2, len(self._index)), bool)
        ones[self._places[is_binary]], present[self._places] = binaries, True
        self._packed.append((np.packbits(ones), np.packbits(present)))
        lesson = lesson or Lesson(np.where(is_binary, ones[self._places], np.nan))
        self._lessons.append((entry or Entry(), self._names, lesson))

    def history(self, count: int | None = None) -> History:
        """The first `count` instances; by default all of them."""
        if self._parameters is None or not self._packed:
            raise InputError("there is no answer to learn from; raise the time limit")
        rows, width = self._packed[:count], len(self._index)
        ones, present = (
            np.array([np.unpackbits(row, count=width) for row in side], bool)
            for side in zip(*rows, strict=True)
        )
        sightings = present.sum(axis=0)
        ones |= ~present & (2 * ones.sum(axis=0) > sightings)
        kept = np.array([name not in self._not_binary for name in self._index]) & (sightings > 0)
        lessons = list(self._lessons)[: max(len(self._lessons) - len(self._packed) + len(rows), 0)]
        return History(
            tuple(name for name, is_kept in zip(self._index, kept, strict=True) if is_kept),
            ones[:, kept],
            self._parameters.space(count),
            sightings=None if present[:, kept].all() else sightings[kept],
            casebook=Casebook.of(lessons) if lessons else None,
        )
