"""Add one answer to a model. The history is bounded, so a late day costs what an early one does."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from time import perf_counter

import numpy as np
from scipy.special import expit

from ae4bv_bench.arrays import Flags, Floats
from ae4bv_bench.learning.casebook import Casebook, Entry, Lesson, at_places
from ae4bv_bench.learning.guide import train_guide
from ae4bv_bench.learning.history import History, HistoryCollector, names_where
from ae4bv_bench.learning.model import Model
from ae4bv_bench.learning.network import Decoder
from ae4bv_bench.learning.parameters import ParameterCollector, ParameterSpace
from ae4bv_bench.learning.spread import spread_rows
from ae4bv_bench.learning.tree import Tree, grow_tree
from ae4bv_bench.mip.problem import Mip

# A model that was fitted on more keeps that many.
MOST_ANSWERS = 150
# When today shares less than this with the layout of the parameters, today's becomes the layout.
_LEAST_LAID_OUT = 0.8


def first_model(mip: Mip, lesson: Lesson, entry: Entry) -> Model:
    collector = HistoryCollector()
    collector.add(mip, lesson.values[mip.binary[mip.integer]] > 0.5, mip.name, lesson, entry)
    history = collector.history()
    return Model(history, {}, spread_rows(history.vectors))


def with_answer(model: Model, mip: Mip, lesson: Lesson, entry: Entry) -> Model:
    """An instance that the model knows keeps the better of its two answers."""
    began, history = perf_counter(), model.history
    book, count = history.recent, len(history.vectors)
    dropped = _most_dispensable(history) if count >= MOST_ANSWERS else None
    for at, known in enumerate(book.entries):
        if known.key == entry.key and known.objective is not None and entry.objective is not None:
            if mip.sign * (known.objective - entry.objective) <= 1e-9 * abs(known.objective):
                return model
            dropped = count - len(book) + at
    kept = np.arange(count + 1) != dropped
    today = Casebook.of([(entry, names_where(mip, mip.integer), lesson)])
    book = book.joined(today).only(kept[-len(book) - 1 :])
    names, vectors, sightings = _with_vector(history, mip, lesson)
    decoders = {name: _extended(decoder, vectors) for name, decoder in model.decoders.items()}
    history = replace(
        history,
        binary_names=names,
        vectors=vectors,
        space=history.space and _with_position(history.space, mip, dropped),
        sightings=sightings,
        casebook=book,
    )
    grown = _keeping(replace(model, history=history, decoders=decoders), kept)
    return replace(
        grown,
        guide=grown.guide or model.guide,
        learning_seconds=model.learning_seconds + perf_counter() - began,
    )


def with_better_answer(model: Model, mip: Mip, lesson: Lesson, entry: Entry) -> Model:
    """The instance keeps its place in the history. Of an equal answer, only its gap is taken."""
    history, book = model.history, model.history.recent
    at = next((at for at, known in enumerate(book.entries) if known.key == entry.key), None)
    if at is None or entry.objective is None or (old := book.entries[at]).objective is None:
        return model
    gain, least = mip.sign * (old.objective - entry.objective), 1e-9 * abs(old.objective)
    gaps = [gap for gap in (old.gap_percent, entry.gap_percent) if gap is not None]
    new = replace(old, objective=entry.objective, gap_percent=min(gaps, default=None))
    if gain < -least or new == old:
        return model
    book = replace(book, entries=(*book.entries[:at], new, *book.entries[at + 1 :]))
    if gain <= least:
        return replace(model, history=replace(history, casebook=book))
    mip, row = history.aligned(mip), len(history.vectors) - len(book) + at
    today = Casebook.of([(new, names_where(mip, mip.integer), lesson)])
    matrices = {name: getattr(book, name).copy() for name in ("values", "shares")}
    for name, matrix in matrices.items():
        matrix[at] = at_places(getattr(today, name)[0], today.places(book.names))
    bits, vectors = (
        at_places(today.values[0], today.places(history.binary_names)),
        history.vectors.copy(),
    )
    vectors[row] = np.where(np.isnan(bits), vectors[row], bits > 0.5)
    decoders = {}
    for name, decoder in model.decoders.items():
        codes = decoder.codes.copy()
        codes[row] = _best_code(decoder, vectors[row], codes[row])
        decoders[name] = Decoder(decoder.weights, decoder.bias, codes)
    history = replace(history, vectors=vectors, casebook=replace(book, **matrices))
    return _keeping(replace(model, history=history, decoders=decoders), np.ones(len(vectors), bool))


def without_answers(model: Model, rows: Sequence[int]) -> Model:
    """At least one answer must remain. The cuts' networks keep their weights."""
    history = model.history
    kept = ~np.isin(np.arange(len(history.vectors)), rows)
    sightings = history.sightings
    history = replace(
        history,
        space=history.space and history.space.without(rows),
        sightings=None if sightings is None else np.minimum(sightings, kept.sum()),
        casebook=history.casebook and history.casebook.only(kept[-len(history.casebook) :]),
    )
    return _keeping(replace(model, history=history), kept)


def _keeping(model: Model, kept: Flags) -> Model:
    """Drops the other answers, which the casebook and the parameter space have already lost."""
    history, names = model.history, model.history.binary_names
    # A variable that none of the recent answers has is gone for good.
    alive = history.casebook.places(names) >= 0 if history.casebook else np.ones(len(names), bool)
    history = replace(
        history,
        binary_names=tuple(compress(names, alive)),
        vectors=history.vectors[kept][:, alive],
        sightings=None if history.sightings is None else history.sightings[alive],
    )
    return replace(
        model,
        history=history,
        decoders={
            name: Decoder(decoder.weights[alive], decoder.bias[alive], decoder.codes[kept])
            for name, decoder in model.decoders.items()
        },
        spread=spread_rows(history.vectors),
        tree=model.tree and _regrown(model, history),
        guide=train_guide(history.recent, model.guide.settings if model.guide else None),
    )


def _most_dispensable(history: History) -> int:
    """A made instance; else, of the older half, the answer most like another one."""
    book, vectors = history.recent, history.vectors
    for at, entry in enumerate(book.entries):
        if entry.made:
            return len(vectors) - len(book) + at
    packed = np.packbits(vectors, axis=1)
    older = range(min(len(vectors) // 2, MOST_ANSWERS))
    return min(older, key=lambda r: np.bitwise_count(packed[r + 1 :] ^ packed[r]).sum(1).min())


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


def _extended(decoder: Decoder, vectors: Flags) -> Decoder:
    """A model holds no encoder, so the new code is sought through the decoder."""
    known = len(decoder.bias)
    past, vector = vectors[:-1, :known], vectors[-1, :known]
    code = _best_code(decoder, vector, decoder.codes[(past != vector).sum(axis=1).argmin()])
    weights = np.pad(decoder.weights, ((0, vectors.shape[1] - known), (0, 0)))
    bias = np.append(decoder.bias, 2.0 * vectors[-1, known:] - 1)
    return Decoder(weights, bias, np.vstack([decoder.codes, code]))


def _best_code(decoder: Decoder, vector: Flags, start: Floats) -> Floats:
    """The likeliest code near `start`. Each step minimises a bound on the logistic loss."""
    weights, code = decoder.weights, start
    pull = 1 / (decoder.codes.var(axis=0) + 1e-6)
    inverse = np.linalg.inv(weights.T @ weights / 4 + np.diag(pull))
    for _ in range(30):
        slope = weights.T @ (expit(weights @ code + decoder.bias) - vector) + pull * (code - start)
        code = code - inverse @ slope
    return code


def _regrown(model: Model, history: History) -> Tree | None:
    return grow_tree(history.space.features, history.vectors) if history.space else model.tree
