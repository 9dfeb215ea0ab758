"""The history: one table of past days, oldest first, whose variables may come and go."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Floats, Indices
from ae4bv_bench.history.day import Day, DayRow, Observation
from ae4bv_bench.history.parameters import ParameterCollector, ParameterSpace
from ae4bv_bench.mip.problem import Mip, is_same_problem
from ae4bv_bench.mip.spelling import with_names_of

# Only the latest days keep their hints, which take a hundred times the room of their bits.
RECENT_DAYS = 300
HINTS = ("shares", "relaxed", "prices")
# A variable that came lately stays free until this many days have had it.
LEAST_SIGHTINGS = 3
# When today shares less than this with the layout of the parameters, today's becomes the layout.
_LEAST_LAID_OUT = 0.8
_MOST_COMPARED = 150


@dataclass(frozen=True, eq=False)
class History:
    """A row for each of `days`, and a column for each integer variable in `names`.

    NaN is where a day lacked the variable. The hints are an `Observation`'s, for the last rows.

    Without instances there is no `space`, and `names` is a guess: every variable that was always
    0 or 1. The instance at hand settles which of them are binaries.
    """

    days: tuple[Day, ...]
    names: tuple[str, ...]
    # Whether the variable was a binary on some day.
    binary: Flags
    values: Floats
    shares: Floats
    relaxed: Floats
    prices: Floats
    space: ParameterSpace | None = None
    other_names: tuple[str, ...] = ()
    unlisted_are_zero: bool = False
    # Instances that looked like mistakes. They are on record, and nothing was learned from them.
    set_aside: tuple[Day, ...] = ()

    def __len__(self) -> int:
        return len(self.days)

    @property
    def is_nameless(self) -> bool:
        """It holds no answer, as its instances have no variables in common."""
        return not self.days

    @cached_property
    def binary_names(self) -> tuple[str, ...]:
        return tuple(compress(self.names, self.binary))

    @cached_property
    def vectors(self) -> Flags:
        """The binaries as bits. Where a day lacked one, it has its usual value."""
        ones, seen = (self.values == 1)[:, self.binary], self._seen_bits()
        vectors: Flags = ones | ~seen & (2 * ones.sum(axis=0) > seen.sum(axis=0))
        return vectors

    @cached_property
    def settled(self) -> Flags:
        """The binaries that were seen often enough to be fixed."""
        settled: Flags = self._seen_bits().sum(axis=0) >= min(LEAST_SIGHTINGS, len(self))
        return settled

    @property
    def first_recent(self) -> int:
        """The row at which the hints begin."""
        return len(self) - len(self.shares)

    @property
    def recent(self) -> "History":
        """The days that have their hints, without their parameters."""
        first = self.first_recent
        return replace(self, days=self.days[first:], values=self.values[first:], space=None)

    def places(self, names: Sequence[str]) -> Indices:
        """Each name's column, or -1."""
        return np.arange(len(names)) if names == self.names else places_in(self._index, names)

    def aligned(self, mip: Mip) -> Mip:
        """The instance under the dates and the punctuation that the history's names have."""
        if self.space is None:
            return with_names_of(mip, self.names + self.other_names)
        return self.space.layout.aligned(mip)

    def row_of(self, key: str) -> int | None:
        """The last answer to this instance, if its objective is known."""
        known = ((row, day) for row, day in enumerate(self.days) if day.objective is not None)
        return max((row for row, day in known if is_same_problem(day.key, key)), default=None)

    def append(self, answers: Iterable[tuple[Mip, Observation, Day]], latest: Mip) -> "History":
        """`latest` is the last of these instances, and so the most like the next."""
        parameters = self._parameters(latest)

        def rows() -> Iterator[DayRow]:
            for mip, observation, day in answers:
                if parameters:
                    parameters.add(mip := parameters.layout.aligned(mip))
                yield DayRow.of(mip, observation, day)

        grown = self.with_rows(rows())
        return replace(grown, space=parameters.space() if parameters else None)

    def with_rows(self, rows: Iterable[DayRow], recent: int = RECENT_DAYS) -> "History":
        """As `append`, for answers whose instances are not at hand."""
        table, days, answers = replace(self, binary=self.binary.copy()), [], []
        hinted: deque[tuple[Indices, Observation]] = deque(maxlen=recent)
        for row in rows:
            if (places := table.places(row.names)).min(initial=0) < 0:
                names = (*table.names, *compress(row.names, places < 0))
                binary = np.append(table.binary, row.binary[places < 0])
                places = (table := replace(table, names=names, binary=binary)).places(row.names)
            table.binary[places] |= row.binary
            days.append(row.day)
            answers.append((places, row.observation.values.round().astype(np.float32)))
            hinted.append((places, row.observation))
        width = len(table.names)
        absent = 0.0 if self.unlisted_are_zero else np.nan
        hints = {
            name: _grown(
                getattr(self, name), [(at, _hint(seen, name)) for at, seen in hinted], width
            )
            for name in HINTS
        }
        return replace(
            table,
            days=(*self.days, *days),
            values=_grown(self.values, answers, width, absent),
            **{name: matrix[-recent:] for name, matrix in hints.items()},  # type: ignore[arg-type]
        )

    def with_answer(self, row: int, day: Day, answer: DayRow | None = None) -> "History":
        """Another entry for a row, and perhaps another answer. Its relaxation stays as it is."""
        values, shares = self.values.copy(), self.shares.copy()
        if answer:
            places = places_in(answer.names, self.names)
            values[row] = at_places(answer.observation.values.round(), places)
            if row >= self.first_recent:
                shares[row - self.first_recent] = at_places(
                    _hint(answer.observation, "shares"), places
                )
        days = (*self.days[:row], day, *self.days[row + 1 :])
        return replace(self, days=days, values=values, shares=shares)

    def only(self, kept: Flags) -> "History":
        """These days, and the variables that they have."""
        values = self.values[kept]
        used = np.count_nonzero(~np.isnan(values), axis=0) > 0
        hints = {name: getattr(self, name)[kept[self.first_recent :]][:, used] for name in HINTS}
        return replace(
            self,
            days=tuple(compress(self.days, kept)),
            names=tuple(compress(self.names, used)),
            binary=self.binary[used],
            values=values[:, used],
            space=self.space and self.space.only(kept),
            **hints,
        )

    def forgetting(self, rows: Sequence[int]) -> "History":
        """No number stays that only these days had."""
        rest = replace(self, space=None).only(~np.isin(np.arange(len(self)), rows))
        return replace(rest, space=self.space and self.space.without(rows, set(rest.names)))

    def most_dispensable(self) -> int:
        """A made instance; else, of the older half, the answer most like another one."""
        for row, day in enumerate(self.days):
            if day.made:
                return row
        packed = np.packbits(self.vectors, axis=1)
        older = range(min(len(packed) // 2, _MOST_COMPARED))
        return min(older, key=lambda r: np.bitwise_count(packed[r + 1 :] ^ packed[r]).sum(1).min())

    @cached_property
    def _index(self) -> dict[str, int]:
        return {name: at for at, name in enumerate(self.names)}

    def _seen_bits(self) -> Flags:
        seen: Flags = ((self.values == 0) | (self.values == 1))[:, self.binary]
        return seen

    def _parameters(self, latest: Mip) -> ParameterCollector | None:
        if (space := self.space) is None:
            return None if self.days else ParameterCollector(latest)
        shared = np.sum(space.layout.column_order(latest) >= 0)
        is_laid_out = shared >= _LEAST_LAID_OUT * len(latest.column_names)
        is_laid_out &= latest.maximize == space.layout.maximize
        return ParameterCollector(space if is_laid_out else space.laid_out_as(latest))


_NO_NUMBERS = np.empty((0, 0), np.float32)
NO_DAYS = History((), (), np.empty(0, bool), _NO_NUMBERS, _NO_NUMBERS, _NO_NUMBERS, _NO_NUMBERS)


def places_in(known: Sequence[str] | Mapping[str, int], names: Sequence[str]) -> Indices:
    """Each name's place among the known ones, or -1."""
    if known == names:
        return np.arange(len(names))
    index = known if isinstance(known, Mapping) else {name: at for at, name in enumerate(known)}
    return np.array([index.get(name, -1) for name in names], int)


def at_places(matrix: Floats, places: Indices) -> Floats:
    """The matrix's columns in this order, with NaN where a place is -1."""
    chosen = matrix[..., places]
    chosen[..., places < 0] = np.nan
    return chosen


def _hint(observation: Observation, name: str) -> Floats:
    known: Floats | None = getattr(observation, name)
    otherwise = observation.values if name == "shares" else np.full(len(observation.values), np.nan)
    return otherwise if known is None else known


def _grown(
    matrix: Floats, rows: Sequence[tuple[Indices, Floats]], width: int, absent: float = np.nan
) -> Floats:
    grown = np.full((len(matrix) + len(rows), width), absent, np.float32)
    grown[: len(matrix), : matrix.shape[1]] = matrix
    for target, (places, values) in zip(grown[len(matrix) :], rows, strict=True):
        target[places] = values
    return grown
