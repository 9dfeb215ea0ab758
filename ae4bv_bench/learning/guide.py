"""The denoising autoencoder that guides a search: from an LP relaxation to the likely answer.

Thirty answers cannot train a deep encoder, so this one is linear and fitted in closed form. What
they can train is a small network that all variables share, as each of them is an example for it.
It turns what the decoder says of a variable, and its LP value and price, into a probability.
"""

import warnings
from dataclasses import dataclass
from functools import cached_property
from time import perf_counter

import numpy as np
from scipy.special import expit

from ae4bv_bench.arrays import Flags, Floats
from ae4bv_bench.learning.casebook import Casebook
from ae4bv_bench.workers.pool import in_worker

LEAST_LESSONS = 4
_FOLDS = 8
_MOST_EXAMPLES = 20_000


@dataclass(frozen=True)
class GuideSettings:
    latent: int = 16
    layers: int = 1
    width: int = 16
    # Ridge penalty on the latent coordinates, relative to their mean variance.
    shrinkage: float = 1.0


@dataclass(frozen=True, eq=False)
class Denoiser:
    """`centre` is the mean relaxation. One decoder gives the answer, one the relaxation's error."""

    centre: Floats
    encoder: Floats
    answer_mean: Floats
    answer_weights: Floats
    error_mean: Floats
    error_weights: Floats
    error_size: Floats

    def encode(self, points: Floats) -> Floats:
        return np.nan_to_num(points - self.centre) @ self.encoder

    def inputs(self, codes: Floats, relaxed: Floats, prices: Floats) -> Floats:
        """For the shared network: the last axis has what is known of one variable."""
        share = np.clip(self.answer_mean, 0, 1)
        columns = np.broadcast_arrays(
            relaxed + self.error_mean + codes @ self.error_weights,
            self.answer_mean + codes @ self.answer_weights,
            relaxed, prices, np.abs(relaxed - relaxed.round()) > 1e-6, share,
            np.log(share + 0.01) / 3, np.log(1.01 - share) / 3,
            self.error_size, np.sqrt(self.error_size),
        )  # fmt: skip
        return np.stack(columns, axis=-1, dtype=np.float32)


@dataclass(frozen=True, eq=False)
class Guide:
    """Over the integer variables `names`. `layers` holds weights with the bias as last row."""

    names: tuple[str, ...]
    denoiser: Denoiser
    layers: tuple[Floats, ...]
    settings: GuideSettings
    lessons: int
    seconds: float

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: at for at, name in enumerate(self.names)}

    def decode(self, code: Floats, relaxed: Floats, prices: Floats) -> Floats:
        """Each variable's expected value: a probability, but for general integers."""
        hidden = inputs = self.denoiser.inputs(code, relaxed, prices)
        for layer in self.layers[:-1]:
            hidden = np.maximum(hidden @ layer[:-1] + layer[-1], 0)
        linear: Floats = inputs[:, :2].mean(axis=1)
        if not self.layers:
            return linear
        logits = (hidden @ self.layers[-1][:-1] + self.layers[-1][-1])[:, 0]
        chances: Floats = expit(logits)
        return np.where(_is_bit(relaxed, self.denoiser.answer_mean), chances, linear)


def train_guide(book: Casebook, settings: GuideSettings | None = None) -> Guide | None:
    """None while too few answers came with their relaxation."""
    began, settings = perf_counter(), settings or GuideSettings()
    usable = np.count_nonzero(~np.isnan(book.relaxed + book.shares), axis=1) > 0
    if usable.sum() < LEAST_LESSONS:
        return None
    book = book.only(usable)
    relaxed, prices = _filled(book.relaxed), np.nan_to_num(book.prices)
    answers = np.where(np.isnan(book.shares), relaxed, book.shares)
    # The shared network must see the decoder as it is on new instances, so each row is held out.
    inputs, folds = [], np.array_split(np.arange(len(book)), min(_FOLDS, len(book)))
    for rows in folds:
        other = _fit(np.delete(relaxed, rows, 0), np.delete(answers, rows, 0), settings)
        inputs.append(other.inputs(other.encode(relaxed[rows]), relaxed[rows], prices[rows]))
    known = _is_bit(relaxed, answers.max(axis=0)) & (answers >= 0) & ~np.isnan(book.shares)
    layers = _train_shared(np.concatenate(inputs)[known], answers[known], settings)
    denoiser = _fit(relaxed, answers, settings)
    return Guide(book.names, denoiser, layers, settings, len(book), perf_counter() - began)


def _is_bit(relaxed: Floats, usual: Floats) -> np.ndarray:
    return (np.minimum(relaxed, usual) > -1e-6) & (np.maximum(relaxed, usual) < 1 + 1e-6)


def _filled(matrix: Floats) -> Floats:
    missing = np.isnan(matrix)
    mean = np.nansum(matrix, axis=0) / np.maximum((~missing).sum(axis=0), 1)
    return np.where(missing, mean, matrix).astype(np.float32)


def _fit(relaxed: Floats, answers: Floats, settings: GuideSettings) -> Denoiser:
    """A linear autoencoder's best encoder spans the principal axes, found here row by row."""
    centre, errors = relaxed.mean(axis=0), answers - relaxed
    centred = relaxed - centre
    variances, axes = np.linalg.eigh(centred @ centred.T)
    variances, axes = np.maximum(variances[-settings.latent :], 1e-4), axes[:, -settings.latent :]

    def decoder(targets: Floats, shrinkage: float) -> Floats:
        gain = np.sqrt(variances) / (variances + shrinkage * variances.mean())
        weights: Floats = (axes * gain).T @ (targets - targets.mean(axis=0))
        return weights

    return Denoiser(
        centre, centred.T @ axes / np.sqrt(variances),
        answers.mean(axis=0), decoder(answers, 0.3 * settings.shrinkage),
        errors.mean(axis=0), decoder(errors, settings.shrinkage), np.abs(errors).mean(axis=0),
    )  # fmt: skip


def _train_shared(inputs: Floats, targets: Floats, settings: GuideSettings) -> tuple[Floats, ...]:
    random = np.random.default_rng(0)
    labels = random.random(len(targets)) < targets
    # Most variables are never in doubt, and a weighted sample of those says as much as all.
    is_plain = (np.abs(inputs[:, :3] - labels[:, None]) < 1e-3).all(axis=1)
    counts = np.where(is_plain, 4 * is_plain.sum(), len(labels) - is_plain.sum())
    chance = np.minimum(_MOST_EXAMPLES / np.maximum(counts, 1), 1)
    kept = random.random(len(labels)) < chance
    if len(set(labels[kept].tolist())) < 2:
        return ()
    return in_worker(_fitted_layers, inputs[kept], labels[kept], 1 / chance[kept], settings)


def _fitted_layers(
    inputs: Floats, labels: Flags, weights: Floats, settings: GuideSettings
) -> tuple[Floats, ...]:
    from sklearn.neural_network import MLPClassifier  # Slow to import, and not needed to solve.

    network = MLPClassifier(
        (settings.width,) * settings.layers, solver="lbfgs", alpha=1, max_iter=100, random_state=0
    )
    with warnings.catch_warnings(action="ignore"):  # The iteration limit is the time budget.
        network.fit(inputs.astype(float), labels, sample_weight=weights)
    pairs = zip(network.coefs_, network.intercepts_, strict=True)
    return tuple(np.vstack([weights, bias]).astype(np.float32) for weights, bias in pairs)
