"""Train a predictor, ask it, and score it. Every predictor goes through these."""

import sys
from collections.abc import Iterable
from dataclasses import asdict, replace
from time import perf_counter
from typing import Any

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.errors import InputError
from ae4bv_bench.history.fitted import Fitted
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.question import Question
from ae4bv_bench.predictors.training import Training
from ae4bv_bench.predictors.training_set import Example


def trained(predictor: Predictor, training: Training) -> Fitted:
    if torch := sys.modules.get("torch"):
        torch.manual_seed(training.seed)
    settings: Any = predictor
    training.data = replace(training.data, asks_parts=not predictor.needs_lp)
    began = perf_counter()
    try:
        weights = {str(name): np.asarray(own) for name, own in predictor.fit(training).items()}
    except InputError:
        raise
    except Exception as error:  # It can be a user's code.
        raise _fault(predictor, f"cannot be trained: {type(error).__name__}: {error}") from None
    for name, array in weights.items():
        if array.dtype.hasobject:
            raise _fault(predictor, f"gave the weight '{name}', which is no array of numbers")
    seconds = (perf_counter() - began) * training.workers
    return Fitted(asdict(settings), weights, len(training.data.train), seconds, training.losses)


def asked(
    predictor: Predictor, weights: Any, question: Question, incumbent: Floats | None
) -> Floats:
    try:
        expected = np.asarray(predictor.predict(weights, question, incumbent), float)
    except Exception as error:
        raise _fault(predictor, f"failed: {type(error).__name__}: {error}") from None
    if expected.shape != question.relaxed.shape or not np.isfinite(expected).all():
        count = len(question.relaxed)
        raise _fault(predictor, f"must give a finite number for each of {count} integer variables")
    return expected


def brier_score(predictor: Predictor, weights: Any, tests: Iterable[Example]) -> float:
    """The mean squared error. No variable counts for more than 1."""
    scores = []
    for question, incumbent, answer, _ in tests:
        errors = (asked(predictor, weights, question, incumbent) - answer)[question.movable]
        scores.append(np.minimum(errors**2, 1).sum() / max(len(errors), 1))
    return float(np.mean(scores))


def _fault(predictor: Predictor, cause: str) -> InputError:
    return InputError(f"the predictor {predictor.name} {cause}")
