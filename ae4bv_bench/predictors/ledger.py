"""The instances that a model has on record: list them, forget one, or set a doubtful one aside."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from ae4bv_bench.history.day import Day
from ae4bv_bench.history.model import Model
from ae4bv_bench.history.table import History
from ae4bv_bench.mip.dates import undated
from ae4bv_bench.mip.files import split_name
from ae4bv_bench.predictors.updating import with_history

_MOST_SET_ASIDE, _SAMPLED_NAMES = 50, 24
# The same oddity on so many days is a change in the series, if few usual days came between.
DAYS_TO_BELIEVE, _MOST_DAYS_BETWEEN = 3, 4


def entries(history: History) -> list[Day]:
    """One for each answer, oldest first, and then those set aside."""
    return [*history.days, *history.set_aside]


def place_of(history: History, instance: str) -> int:
    """Where an instance stands in `entries`: by its name, its file's name, or its number from 1."""
    listed = entries(history)
    for name in (instance, split_name(Path(instance))[0]):
        places = [at for at, entry in enumerate(listed) if entry.name == name != ""]
        if len(places) > 1:
            numbers = ", ".join(f"'#{at + 1}'" for at in places)
            raise ValueError(f"has {len(places)} instances named '{name}'; give one of {numbers}")
        if places:
            return places[0]
    if instance[:1] == "#" and instance[1:].isdecimal() and 0 < int(instance[1:]) <= len(listed):
        return int(instance[1:]) - 1
    raise ValueError(f"has no instance '{instance}'; `ae4bv history` lists them")


def places_of(history: History, keys: Collection[str]) -> list[int]:
    return [at for at, entry in enumerate(entries(history)) if entry.key in keys]


def without(model: Model, places: Collection[int]) -> Model | None:
    """None if no answer would be left."""
    history, count = model.history, len(model.history)
    rows = sorted({at for at in places if at < count})
    if rows and len(rows) == count:
        return None
    aside = tuple(e for at, e in enumerate(history.set_aside, count) if at not in places)
    if aside != history.set_aside:
        model = replace(model, history=replace(history, set_aside=aside))
    return with_history(model, model.history.forgetting(rows)) if rows else model


def with_set_aside(model: Model, entry: Day, names: Sequence[str]) -> Model:
    """`names` are the entry's variables."""
    sample = map(undated, names[:: math.ceil(len(names) / _SAMPLED_NAMES)])
    others = [known for known in model.history.set_aside if known.key != entry.key]
    aside = (*others, replace(entry, variables="\n".join(sample)))[-_MOST_SET_ASIDE:]
    return replace(model, history=replace(model.history, set_aside=aside))


def is_lasting(history: History, entry: Day, names: Sequence[str]) -> bool:
    """Whether this entry's oddity has come often enough of late to be believed."""
    usual, present = history.days[:-_MOST_DAYS_BETWEEN], {"", *map(undated, names)}
    since = usual[-1].learned if usual else ""
    alike = {
        other.key
        for other in history.set_aside
        if other.doubt == entry.doubt and other.learned > since
        if 2 * len(present.intersection(own := other.variables.split("\n"))) >= len(set(own))
    }
    return len(alike | {entry.key}) >= DAYS_TO_BELIEVE
