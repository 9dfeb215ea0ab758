"""Keep a model up to date. The history is bounded, so a late day costs what an early one does."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from time import perf_counter
from typing import Any, cast

import numpy as np

from ae4bv_bench.history.day import Day, DayRow, Observation
from ae4bv_bench.history.fitted import FROM_HISTORY, Fitted
from ae4bv_bench.history.model import Model
from ae4bv_bench.history.spread import spread_rows
from ae4bv_bench.history.table import History
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.predictors.base import HISTORY_PREDICTORS, Predictor
from ae4bv_bench.predictors.decoder import with_decoders
from ae4bv_bench.predictors.denoiser import Denoiser
from ae4bv_bench.predictors.network import Network

# A model that has more keeps that many. Each day rewrites all values, so they are bounded too.
MOST_ANSWERS, MOST_VALUES, _LEAST_ANSWERS = 150, 3_000_000, 10


def with_history(model: Model, history: History, *joining: Predictor) -> Model:
    """What was learned from the history follows it."""
    blank = {own.slot(): Fitted(asdict(cast(Any, own)), {}) for own in joining}
    predictors = dict(model.trained)
    for slot, fitted in (blank | model.predictors).items():
        kind: Any = HISTORY_PREDICTORS.get(slot.removeprefix(FROM_HISTORY).partition("/")[0])
        if kind and slot not in predictors:
            weights = kind(**fitted.settings).update(fitted.weights, history)
            predictors |= {slot: replace(fitted, weights=weights)} if weights else {}
    return replace(
        model, history=history, spread=spread_rows(history.vectors), predictors=predictors
    )


def assemble_model(
    history: History, networks: Mapping[str, Network], *predictors: Predictor
) -> Model:
    seconds = sum(network.seconds for network in networks.values())
    model = with_history(Model(learning_seconds=seconds), history, Denoiser(), *predictors)
    return with_networks(model, networks, history.binary_names)


def with_networks(
    model: Model, networks: Mapping[str, Network], trained_on: Sequence[str]
) -> Model:
    """`trained_on` names the networks' binaries. The history may now have others."""
    vectors, names = model.history.vectors, model.history.binary_names
    decoders = {
        name: own.decoder_over(vectors, names, trained_on) for name, own in networks.items()
    }
    return with_decoders(model, decoders)


def with_answer(
    model: Model, mip: Mip, observation: Observation, day: Day, *joining: Predictor
) -> Model:
    """An instance that the model knows keeps the better of its two answers."""
    began, history = perf_counter(), model.history
    dropped = None if day.objective is None else history.row_of(day.key)
    if dropped is not None and _gain(mip, history.days[dropped], day) <= 0:
        return model
    room = max(MOST_VALUES // len(observation.values), _LEAST_ANSWERS)
    if dropped is None and len(history) >= min(room, MOST_ANSWERS):
        dropped = history.most_dispensable()
    history = history.append([(mip, observation, day)], mip)
    if dropped is not None:
        history = history.only(np.arange(len(history)) != dropped)
    grown = with_history(model, history, *joining)
    return replace(grown, learning_seconds=model.learning_seconds + perf_counter() - began)


def with_better_answer(model: Model, mip: Mip, observation: Observation, day: Day) -> Model:
    """The instance keeps its place in the history. Of an equal answer, only its gap is taken."""
    history = model.history
    if day.objective is None or (row := history.row_of(day.key)) is None:
        return model
    old = history.days[row]
    gaps = [gap for gap in (old.gap_percent, day.gap_percent) if gap is not None]
    new = replace(old, objective=day.objective, gap_percent=min(gaps, default=None))
    if (gain := _gain(mip, old, new)) < 0 or new == old:
        return model
    if not gain:
        return replace(model, history=history.with_answer(row, new))
    answer = DayRow.of(history.aligned(mip), observation, new)
    return with_history(model, history.with_answer(row, new, answer))


def _gain(mip: Mip, old: Day, new: Day) -> float:
    """Zero where the two objectives differ only by rounding."""
    assert old.objective is not None and new.objective is not None
    gain = mip.sign * (old.objective - new.objective)
    return gain if abs(gain) > 1e-9 * abs(old.objective) else 0.0
