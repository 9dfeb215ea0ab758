"""The protocol of a predictor. A predictor is a frozen dataclass whose fields are its settings."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, Self

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.errors import InputError
from ae4bv_bench.history.fitted import FROM_HISTORY, Weights
from ae4bv_bench.history.model import Model
from ae4bv_bench.history.table import History
from ae4bv_bench.predictors.question import Question
from ae4bv_bench.predictors.training import Training

HISTORY_PREDICTORS: dict[str, type["Predictor"]] = {}


class Predictor(ABC):
    """Tells the search which value to expect of each integer variable in the best answer."""

    name: ClassVar[str]
    # What Ray Tune may try for each setting: a pair is a range, and a list has the choices.
    space: ClassVar[Mapping[str, tuple[float, float] | list[Any]]] = {}
    # Whether `fit` trains it on samples. If not, `update` learns from the history alone.
    is_trained: ClassVar[bool] = True
    # If not, it is also asked before the LP and, if it is trained, about parts of the instance.
    needs_lp: ClassVar[bool] = True

    def __init_subclass__(cls) -> None:
        if not cls.is_trained:
            HISTORY_PREDICTORS[cls.name] = cls

    def fit(self, training: Training) -> Weights:
        """Learn from `training.examples()`, and return the arrays that the model file keeps."""
        return {}

    def update(self, weights: Weights, history: History) -> Weights:
        """Called when a series has added an answer to the history.

        A predictor that learns from the history alone is called after every change of it.
        """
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
    def slot(cls) -> str:
        """Its name in a model."""
        return cls.name if cls.is_trained else FROM_HISTORY + cls.name

    @classmethod
    def held_by(cls, model: Model | None) -> tuple[Self, Weights] | None:
        """The predictor with the model's settings, and its weights. None if the model lacks it."""
        fitted = model and model.predictors.get(cls.slot())
        if not (fitted and (fitted.weights or cls.is_trained)):
            return None
        try:
            return cls(**fitted.settings), fitted.weights
        except TypeError as error:
            raise InputError(
                f"the model's {cls.name} has settings that the class lacks; fit it again ({error})"
            ) from None
