"""The denoising autoencoder that guides a search: from an LP relaxation to the likely answer.

Thirty answers cannot train a deep encoder, so this one is linear. What they can train is a small
network that all variables share, as each of them is an example for it. It turns what the decoder
says of a variable, and its LP value and price, into a probability.
"""

import json
import warnings
from dataclasses import dataclass, fields
from functools import partial

import numpy as np
from scipy.special import expit

from ae4bv_bench._plumbing.arrays import Flags, Floats, Indices
from ae4bv_bench.history.fitted import Weights, packed_names
from ae4bv_bench.history.table import History, places_in
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.linear_autoencoder import LinearAutoencoder, fit_linear
from ae4bv_bench.predictors.lp import from_lp
from ae4bv_bench.predictors.question import Question
from ae4bv_bench.workers.pool import in_worker

LEAST_DAYS = 4
_FOLDS = 8
_MOST_EXAMPLES = 20_000


@dataclass(frozen=True)
class Denoiser(Predictor):
    """Decodes the relaxation's latent point, moved halfway to that of the incumbent."""

    name, is_trained = "denoiser", False
    space = {"latent": (2, 32), "layers": (1, 2), "width": (8, 32), "shrinkage": (0.1, 10.0)}

    latent: int = 16
    layers: int = 1
    width: int = 16
    # Ridge penalty on the latent coordinates, relative to their mean variance.
    shrinkage: float = 1.0

    def update(self, weights: Weights, history: History) -> Weights:
        """It has none while too few answers came with their relaxation."""
        usable = np.count_nonzero(~np.isnan(history.relaxed + history.shares), axis=1) > 0
        if usable.sum() < LEAST_DAYS:
            return {}
        days = history.recent.only(usable)
        relaxed, prices = _filled(days.relaxed), np.nan_to_num(days.prices)
        answers = np.where(np.isnan(days.shares), relaxed, days.shares)
        fit = partial(fit_linear, latent=self.latent, shrinkage=self.shrinkage)
        # The shared network must see the decoder as on a new instance, so each row is held out.
        inputs, folds = [], np.array_split(np.arange(len(days)), min(_FOLDS, len(days)))
        for rows in folds:
            other = fit(np.delete(relaxed, rows, 0), np.delete(answers, rows, 0))
            inputs.append(other.inputs(other.encode(relaxed[rows]), relaxed[rows], prices[rows]))
        known = _is_bit(relaxed, answers.max(axis=0)) & (answers >= 0) & ~np.isnan(days.shares)
        shape = (self.width,) * self.layers
        layers = _train_shared(np.concatenate(inputs)[known], answers[known], shape)
        named = {f"layer{at}": layer for at, layer in enumerate(layers)}
        return vars(fit(relaxed, answers)) | named | {"names": packed_names(days.names)}

    def predict(self, weights: Weights, question: Question, incumbent: Floats | None) -> Floats:
        places = question.once(_places, weights["names"].item())
        known, centre, relaxed = places >= 0, weights["centre"], question.relaxed

        def laid_out(values: Floats, otherwise: Floats) -> Floats:
            spread = otherwise.copy()
            spread[places[known]] = values[known]
            return spread

        integers = question.integers(incumbent)
        point = relaxed if integers is None else (relaxed + integers) / 2
        prices = laid_out(question.prices, 0 * centre)
        own = decoded(weights, laid_out(point, centre), laid_out(relaxed, centre), prices)
        return np.where(known, own[places], from_lp(question))


def decoded(weights: Weights, point: Floats, relaxed: Floats, prices: Floats) -> Floats:
    """Each variable's expected value: a probability, but for general integers."""
    linear = LinearAutoencoder(*(weights[own.name] for own in fields(LinearAutoencoder)))
    hidden = inputs = linear.inputs(linear.encode(point), relaxed, prices)
    guess: Floats = inputs[:, :2].mean(axis=1)
    # Each has its bias as the last row.
    layers = [weights[name] for at in range(len(weights)) if (name := f"layer{at}") in weights]
    if not layers:
        return guess
    for layer in layers[:-1]:
        hidden = np.maximum(hidden @ layer[:-1] + layer[-1], 0)
    chances: Floats = expit((hidden @ layers[-1][:-1] + layers[-1][-1])[:, 0])
    return np.where(_is_bit(relaxed, linear.answer_mean), chances, guess)


def _places(question: Question, names: bytes) -> Indices:
    return places_in(json.loads(names), question.names)


def _is_bit(relaxed: Floats, usual: Floats) -> np.ndarray:
    return (np.minimum(relaxed, usual) > -1e-6) & (np.maximum(relaxed, usual) < 1 + 1e-6)


def _filled(matrix: Floats) -> Floats:
    missing = np.isnan(matrix)
    mean = np.nansum(matrix, axis=0) / np.maximum((~missing).sum(axis=0), 1)
    return np.where(missing, mean, matrix).astype(np.float32)


def _train_shared(inputs: Floats, targets: Floats, shape: tuple[int, ...]) -> tuple[Floats, ...]:
    random = np.random.default_rng(0)
    labels = random.random(len(targets)) < targets
    # Most variables are never in doubt, and a weighted sample of those says as much as all.
    is_plain = (np.abs(inputs[:, :3] - labels[:, None]) < 1e-3).all(axis=1)
    counts = np.where(is_plain, 4 * is_plain.sum(), len(labels) - is_plain.sum())
    chance = np.minimum(_MOST_EXAMPLES / np.maximum(counts, 1), 1)
    kept = random.random(len(labels)) < chance
    if len(set(labels[kept].tolist())) < 2:
        return ()
    return in_worker(_fitted_layers, inputs[kept], labels[kept], 1 / chance[kept], shape)


def _fitted_layers(
    inputs: Floats, labels: Flags, weights: Floats, shape: tuple[int, ...]
) -> tuple[Floats, ...]:
    from sklearn.neural_network import MLPClassifier  # Slow to import, and not needed to solve.

    network = MLPClassifier(shape, solver="lbfgs", alpha=1, max_iter=100, random_state=0)
    with warnings.catch_warnings(action="ignore"):  # The iteration limit is the time budget.
        network.fit(inputs.astype(float), labels, sample_weight=weights)
    pairs = zip(network.coefs_, network.intercepts_, strict=True)
    return tuple(np.vstack([weights, bias]).astype(np.float32) for weights, bias in pairs)
