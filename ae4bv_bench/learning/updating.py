"""Keep a model up to date. The history is bounded, so a late day costs what an early one does."""

from collections.abc import Sequence
from dataclasses import replace
from time import perf_counter

import numpy as np
from scipy.special import expit

from ae4bv_bench.arrays import Flags, Floats, Indices
from ae4bv_bench.learning import history_edits as edits
from ae4bv_bench.learning.casebook import Entry, Lesson
from ae4bv_bench.learning.guide import train_guide
from ae4bv_bench.learning.history import History, HistoryCollector
from ae4bv_bench.learning.model import Model
from ae4bv_bench.learning.network import Decoder
from ae4bv_bench.learning.spread import spread_rows
from ae4bv_bench.learning.tree import grow_tree
from ae4bv_bench.mip.problem import Mip

# A model that was fitted on more keeps that many.
MOST_ANSWERS = 150


def first_model(mip: Mip, lesson: Lesson, entry: Entry) -> Model:
    collector = HistoryCollector()
    collector.add(mip, lesson.values[mip.binary[mip.integer]] > 0.5, mip.name, lesson, entry)
    history = collector.history()
    return Model(history, {}, spread_rows(history.vectors))


def with_answer(model: Model, mip: Mip, lesson: Lesson, entry: Entry) -> Model:
    """An instance that the model knows keeps the better of its two answers."""
    began, history, count = perf_counter(), model.history, len(model.history.vectors)
    dropped = None if entry.objective is None else history.row_of(entry.key)
    if dropped is not None and _gain(mip, history.entries[dropped], entry) <= 0:
        return model
    if dropped is None and count >= MOST_ANSWERS:
        dropped = edits.most_dispensable(history)
    after = edits.appended(history, mip, lesson, entry, dropped)
    kept = np.flatnonzero(np.arange(count) != dropped)
    # A model holds no encoder, so a new code is sought through the decoder, from a near one.
    sources = np.append(kept, _nearest_row(history, after) if model.decoders else 0)
    grown = _following(model, after, sources, changed=-1)
    return replace(
        grown,
        guide=grown.guide or model.guide,
        learning_seconds=model.learning_seconds + perf_counter() - began,
    )


def with_better_answer(model: Model, mip: Mip, lesson: Lesson, entry: Entry) -> Model:
    """The instance keeps its place in the history. Of an equal answer, only its gap is taken."""
    if entry.objective is None or (row := model.history.row_of(entry.key)) is None:
        return model
    old = model.history.entries[row]
    gaps = [gap for gap in (old.gap_percent, entry.gap_percent) if gap is not None]
    new = replace(old, objective=entry.objective, gap_percent=min(gaps, default=None))
    if (gain := _gain(mip, old, new)) < 0 or new == old:
        return model
    history = edits.with_entry(model.history, row, new)
    if not gain:
        return replace(model, history=history)
    history = edits.with_values(history, row, mip, lesson)
    return _following(model, history, np.arange(len(history.vectors)), changed=row)


def without_answers(model: Model, rows: Sequence[int]) -> Model:
    """At least one answer must remain. The cuts' networks keep their weights."""
    kept = np.delete(np.arange(len(model.history.vectors)), rows)
    return _following(model, edits.without_rows(model.history, rows), kept)


def _gain(mip: Mip, old: Entry, new: Entry) -> float:
    """Zero where the two objectives differ only by rounding."""
    assert old.objective is not None and new.objective is not None
    gain = mip.sign * (old.objective - new.objective)
    return gain if abs(gain) > 1e-9 * abs(old.objective) else 0.0


def _following(
    model: Model, history: History, sources: Indices, changed: int | None = None
) -> Model:
    """What was learned follows the history. Each row takes the code of its row in `sources`."""
    places, decoders = _places(model.history, history), {}
    for name, old in model.decoders.items():
        # A new binary's logit is constant.
        weights = np.pad(old.weights, ((0, 1), (0, 0)))[places]
        bias = np.where(places < 0, 2.0 * history.vectors[-1] - 1, np.append(old.bias, 0)[places])
        decoder = decoders[name] = Decoder(weights, bias, old.codes[sources])
        if changed is not None:
            start = decoder.codes[changed]
            decoder.codes[changed] = _best_code(decoder, history.vectors[changed], start)
    space = history.space
    return replace(
        model,
        history=history,
        decoders=decoders,
        spread=spread_rows(history.vectors),
        tree=grow_tree(space.features, history.vectors) if model.tree and space else model.tree,
        guide=train_guide(history.recent, model.guide.settings if model.guide else None),
    )


def _places(before: History, after: History) -> Indices:
    """For each binary, its earlier column or -1."""
    index = {name: at for at, name in enumerate(before.binary_names)}
    return np.array([index.get(name, -1) for name in after.binary_names], int)


def _nearest_row(before: History, after: History) -> int:
    """Of the earlier answers, the one most like the latest."""
    places = _places(before, after)
    apart = before.vectors[:, places[places >= 0]] != after.vectors[-1, places >= 0]
    return int(apart.sum(axis=1).argmin())


def _best_code(decoder: Decoder, vector: Flags, start: Floats) -> Floats:
    """The likeliest code near `start`. Each step minimises a bound on the logistic loss."""
    weights, code = decoder.weights, start
    pull = 1 / (decoder.codes.var(axis=0) + 1e-6)
    inverse = np.linalg.inv(weights.T @ weights / 4 + np.diag(pull))
    for _ in range(30):
        slope = weights.T @ (expit(weights @ code + decoder.bias) - vector) + pull * (code - start)
        code = code - inverse @ slope
    return code
