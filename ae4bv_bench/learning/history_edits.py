"""Add, improve and drop a history's answers. Nothing else changes a history's rows."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from ae4bv_bench.arrays import Flags
from ae4bv_bench.learning.casebook import Casebook, Entry, Lesson, at_places
from ae4bv_bench.learning.history import History, names_where
from ae4bv_bench.learning.parameters import ParameterCollector, ParameterSpace
from ae4bv_bench.mip.problem import Mip

# When today shares less than this with the layout of the parameters, today's becomes the layout.
_LEAST_LAID_OUT = 0.8
_MOST_COMPARED = 150


def appended(
    history: History, mip: Mip, lesson: Lesson, entry: Entry, dropped: int | None
) -> History:
    """The answer becomes the last row, and the row `dropped` leaves."""
    today = Casebook.of([(entry, names_where(mip, mip.integer), lesson)])
    names, vectors, sightings = _with_vector(history, mip, lesson)
    grown = replace(
        history,
        binary_names=names,
        vectors=vectors,
        space=history.space and _with_position(history.space, mip, dropped),
        sightings=sightings,
        casebook=history.recent.joined(today),
    )
    return _only(grown, np.arange(len(vectors)) != dropped)


def with_entry(history: History, row: int, entry: Entry) -> History:
    entries = list(history.recent.entries)
    entries[row - history.first_recent] = entry
    return replace(history, casebook=replace(history.recent, entries=tuple(entries)))


def with_values(history: History, row: int, mip: Mip, lesson: Lesson) -> History:
    """Another answer to the row's instance, whose relaxation stays as it is."""
    book, mip = history.recent, history.aligned(mip)
    today = Casebook.of([(Entry(), names_where(mip, mip.integer), lesson)])
    matrices = {name: getattr(book, name).copy() for name in ("values", "shares")}
    for name, matrix in matrices.items():
        own = at_places(getattr(today, name)[0], today.places(book.names))
        matrix[row - history.first_recent] = own
    bits = at_places(today.values[0], today.places(history.binary_names))
    vectors = history.vectors.copy()
    vectors[row] = np.where(np.isnan(bits), vectors[row], bits > 0.5)
    return replace(history, vectors=vectors, casebook=replace(book, **matrices))


def without_rows(history: History, rows: Sequence[int]) -> History:
    kept, sightings = ~np.isin(np.arange(len(history.vectors)), rows), history.sightings
    sightings = None if sightings is None else np.minimum(sightings, kept.sum())
    rest = _only(replace(history, sightings=sightings), kept)
    return replace(rest, space=rest.space and rest.space.without(rows, set(rest.recent.names)))


def most_dispensable(history: History) -> int:
    """A made instance; else, of the older half, the answer most like another one."""
    for row, entry in enumerate(history.entries):
        if entry.made:
            return row
    packed = np.packbits(history.vectors, axis=1)
    older = range(min(len(packed) // 2, _MOST_COMPARED))
    return min(older, key=lambda r: np.bitwise_count(packed[r + 1 :] ^ packed[r]).sum(1).min())


def _only(history: History, kept: Flags) -> History:
    """It leaves the parameter space as it is."""
    names = history.binary_names
    book = history.casebook and history.casebook.only(kept[history.first_recent :])
    # A variable that none of the recent answers has is gone for good.
    alive = book.places(names) >= 0 if book else np.ones(len(names), bool)
    return replace(
        history,
        binary_names=tuple(compress(names, alive)),
        vectors=history.vectors[kept][:, alive],
        sightings=None if history.sightings is None else history.sightings[alive],
        casebook=book,
    )


def _with_vector(
    history: History, mip: Mip, lesson: Lesson
) -> tuple[tuple[str, ...], Flags, np.ndarray]:
    index = {name: at for at, name in enumerate(history.binary_names)}
    known, count = len(index), len(history.vectors)
    places = [index.setdefault(name, len(index)) for name in names_where(mip, mip.binary)]
    vector = np.pad(history.vectors.mean(axis=0) > 0.5, (0, len(index) - known))
    vector[places] = lesson.values[mip.binary[mip.integer]] > 0.5
    earlier = np.tile(vector[known:] & (not history.unlisted_are_zero), (count, 1))
    sightings = np.full(known, count) if history.sightings is None else history.sightings
    sightings = np.pad(sightings, (0, len(index) - known))
    sightings[places] += 1
    return tuple(index), np.vstack([np.hstack([history.vectors, earlier]), vector]), sightings


def _with_position(space: ParameterSpace, mip: Mip, dropped: int | None) -> ParameterSpace:
    if np.sum(space.layout.column_order(mip) >= 0) < _LEAST_LAID_OUT * len(mip.column_names):
        space = space.laid_out_as(mip)
    collector = ParameterCollector(space)
    collector.add(mip)
    if dropped is not None:
        collector.forget(dropped)
    return collector.space()
