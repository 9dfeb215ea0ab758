"""The protocol of a method. A method is a frozen dataclass whose fields are its options."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, fields
from itertools import product
from typing import Any, ClassVar

import numpy as np

from ae4bv_bench._plumbing.arrays import Indices
from ae4bv_bench.history.model import Model, Options
from ae4bv_bench.mip.restriction import Restriction
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.decoder import decoders_of
from ae4bv_bench.search.case import Case
from ae4bv_bench.search.guided_run import Search

# The network that the paper specifies. Every other network of a model serves the tight cuts.
PAPER = "paper"
# The smallest network for the tight cuts, and the only one that a series trains for them.
SMALL = "d3"
# The network that won a Ray Tune search.
TUNED = "tuned"


# Marks an option that came after keys were first stored. They hold it only where it is set.
LATER = {"is_later": True}


class Method(ABC):
    name: ClassVar[str]
    needs_parameters: ClassVar[bool] = False
    # Whether it learns from a series' answers, and whether it can run before there are any.
    uses_history: ClassVar[bool] = True
    starts_cold: ClassVar[bool] = False
    # Whether the original problem is solved when the method ends without an answer.
    falls_back: ClassVar[bool] = True
    # Files that it reads, such as weights, from its own file's folder. Editing one times it anew.
    data_files: ClassVar[Sequence[str]] = ()
    # It asks the first of these that the model holds. A series learns those that it can.
    predictors: ClassVar[Sequence[type[Predictor]]] = ()
    # The cuts' network that a series has to train for it.
    cut_network: ClassVar[str | None] = None

    @abstractmethod
    def run(self, search: Search) -> None:
        """Take steps on the search, which keeps the best checked answer."""

    @classmethod
    def trained_predictor(cls) -> type[Predictor] | None:
        """The one that has to be trained on samples for it."""
        return next((kind for kind in cls.predictors if kind.is_trained), None)

    @classmethod
    def candidates(cls, model: Model) -> list[Options]:
        """The options worth timing on validation instances, the likely fastest first."""
        return []


@dataclass(frozen=True)
class Tightening(Method):
    """Replay `starts` past optima, then look for a better answer in a tightened problem."""

    starts: int = 0

    @abstractmethod
    def restriction(self, case: Case, start: int | None) -> Restriction:
        """What to add to the instance. `start` is the row of the best replayed optimum."""

    def prepare(self, search: Search) -> Restriction:
        rows = search.case.promising(self.starts, near=self.needs_parameters)
        return self.restriction(search.case, search.replay(rows))

    def run(self, search: Search) -> None:
        search.solve_tightened(self.prepare(search))


def with_start(rows: Indices, start: int | None) -> Indices:
    """The start comes first, so that a tightened problem built on these rows can hold it."""
    return rows if start is None else np.append(start, rows[rows != start])


def grid(**choices: Iterable[Any]) -> list[Options]:
    return [dict(zip(choices, values, strict=True)) for values in product(*choices.values())]


def tight_networks(model: Model) -> list[str]:
    """The networks for tight cuts, smallest latent size first."""
    names = [name for name in decoders_of(model) if name != PAPER] or list(decoders_of(model))
    return sorted(names, key=lambda name: decoders_of(model)[name].weights.shape[1])


def options_of(method: Method) -> Options:
    """As keys and results record them."""
    known: Any = method
    unset = {f.name for f in fields(known) if f.metadata == LATER and not getattr(method, f.name)}
    return {name: value for name, value in asdict(known).items() if name not in unset}
