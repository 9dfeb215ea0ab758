"""A predictor at work on one instance, as the search sees it."""

from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.errors import InputError
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.life_cycle import asked
from ae4bv_bench.predictors.neighbours import Neighbours
from ae4bv_bench.predictors.question import Question


class Prediction:
    """Arrays have an entry per integer variable. `prices` are reduced costs as signed ranks."""

    def __init__(
        self,
        question: Question,
        predictor: Predictor,
        weights: Any = None,
        warn: Callable[[str], None] = lambda note: None,
        rest: float = 0.0,
    ) -> None:
        """A trained predictor rests for `rest` times as long as it took."""
        self._rest = rest
        self.question, self.predictor = question, predictor
        self.relaxed, self.prices = question.relaxed, question.prices
        self._weights, self._warn = weights, warn
        self._expected: Floats | None = None
        self._rests_until = 0.0

    def expected(self, incumbent: Floats | None) -> Floats:
        """`incumbent` is a point of the whole problem."""
        began = perf_counter()
        if self._expected is not None and began < self._rests_until:
            return self._expected
        self._expected = self._asked(self.question, incumbent)
        if self.predictor.is_trained and incumbent is not None:
            self._rests_until = perf_counter() + self._rest * (perf_counter() - began)
        return self._expected

    @property
    def is_blind(self) -> bool:
        """Whether it has nothing to go by yet."""
        return self.predictor.needs_lp and self.question.is_before_lp

    def of_part(self, part: Mip) -> Floats | None:
        """For the part's integer variables. None unless the predictor was trained on parts."""
        if self.predictor.needs_lp or not self.predictor.is_trained:
            return None
        return self._asked(Question(part, None, self.question.history), None)

    def past_answers(self, incumbent: Floats | None) -> Floats:
        """The most promising first. NaN where one lacked the variable."""
        if (past := self.question.past) is None:
            return np.empty((0, len(self.relaxed)))
        return past.values[past.nearest(self.question.integers(incumbent))]

    def _asked(self, question: Question, incumbent: Floats | None) -> Floats:
        try:
            return asked(self.predictor, self._weights, question, incumbent)
        except InputError as error:  # A fault in a model or a plugin must not cost the answer.
            self._warn(f"warning: {error}. The search went on without it.")
            self.predictor, self._weights = Neighbours(), {}
            return asked(self.predictor, None, question, incumbent)
