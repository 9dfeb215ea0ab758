"""The protocol of a predictor. A predictor is a frozen dataclass whose fields are its settings."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, Self

from ae4bv_bench.arrays import Floats
from ae4bv_bench.errors import InputError
from ae4bv_bench.learning.fitted import Weights
from ae4bv_bench.learning.history import History
from ae4bv_bench.learning.model import Model
from ae4bv_bench.learning.question import Question
from ae4bv_bench.predictors.training import Training


class Predictor(ABC):
    """Tells the search which value to expect of each integer variable in the best answer."""

    name: ClassVar[str]
    # What Ray Tune may try for each setting: a pair is a range, and a list has the choices.
    space: ClassVar[Mapping[str, tuple[float, float] | list[Any]]] = {}
    # Whether `fit` trains it on samples. If not, it takes what it needs from the history.
    is_trained: ClassVar[bool] = True
    # If not, it is also asked before the LP and, if it is trained, about parts of the instance.
    needs_lp: ClassVar[bool] = True

    def fit(self, training: Training) -> Weights:
        """Learn from `training.examples()`, and return the arrays that the model file keeps."""
        return {}

    def update(self, weights: Weights, history: History) -> Weights:
        """Called when a series has added an answer to the history."""
        return weights

    @abstractmethod
    def predict(self, weights: Any, question: Question, incumbent: Floats | None) -> Floats:
        """An expected value for each integer variable. For a binary, that is its chance to be 1.

        Args:
            weights: What `fit` returned.
            question: The instance, its LP relaxation and the past answers.
            incumbent: The best point of the whole problem so far, or None.
        """

    @classmethod
    def held_by(cls, model: Model | None) -> tuple[Self, Any] | None:
        """The predictor with the model's settings, and its weights. None if the model lacks it."""
        if not (fitted := model and model.predictors.get(cls.name)):
            return None
        try:
            return cls(**fitted.settings), fitted.weights
        except TypeError as error:
            raise InputError(
                f"the model's {cls.name} has settings that the class lacks; fit it again ({error})"
            ) from None
