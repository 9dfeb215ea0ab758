"""Everything learned about one family."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ae4bv_bench._plumbing.arrays import Indices
from ae4bv_bench.history.curves import Curves
from ae4bv_bench.history.expectation import Expectation
from ae4bv_bench.history.fitted import FROM_HISTORY, Fitted
from ae4bv_bench.history.spread import spread_rows
from ae4bv_bench.history.table import NO_DAYS, History

Options = dict[str, Any]


class Yield(NamedTuple):
    """What a member of the search has given on an average day of a series."""

    reward: float = 0.0
    seconds: float = 0.0
    size: float = 0.0


Schedule = Mapping[str, Yield]


@dataclass(frozen=True, eq=False)
class Model:
    """A history, the predictors that were learned, and the options that were chosen.

    `options` has those of each method, by the method's name. A name such as `replay/outside`
    holds the options of one of `auto`'s routes.
    """

    history: History = NO_DAYS
    # The rows of answers that differ from each other as much as possible.
    spread: Indices = field(default_factory=lambda: np.empty(0, int))
    # By their `slot`.
    predictors: dict[str, Fitted] = field(default_factory=dict)
    options: dict[str, Options] = field(default_factory=dict)
    expectation: Expectation | None = None
    # Spent on training and on choosing the options.
    learning_seconds: float = 0.0
    schedule: Schedule = field(default_factory=dict)
    curves: Curves = Curves()
    # Where names do not carry over: the share of the variables that recent answers have used.
    used_share: float | None = None
    # The one with which its options were chosen, and which it uses unless another is named.
    solver: str | None = None

    @classmethod
    def of(cls, history: History) -> "Model":
        return cls(history, spread_rows(history.vectors))

    @property
    def trained(self) -> dict[str, Fitted]:
        """The predictors that were trained on samples, and so hold for any history."""
        held = self.predictors.items()
        return {slot: fitted for slot, fitted in held if not slot.startswith(FROM_HISTORY)}

    def with_predictors(self, predictors: Mapping[str, Fitted]) -> "Model":
        return replace(self, predictors={**self.predictors, **predictors})

    def without_names(self) -> "Model":
        """What still holds for an instance that shares no variables with the history."""
        return replace(self, history=NO_DAYS, spread=np.empty(0, int), predictors=self.trained)
