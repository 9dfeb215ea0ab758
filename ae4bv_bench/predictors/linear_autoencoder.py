"""A linear autoencoder from LP relaxations to answers, fitted in closed form."""

from dataclasses import dataclass

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats


@dataclass(frozen=True, eq=False)
class LinearAutoencoder:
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


def fit_linear(
    relaxed: Floats, answers: Floats, latent: int, shrinkage: float
) -> LinearAutoencoder:
    """A linear autoencoder's best encoder spans the principal axes, found here row by row."""
    centre, errors = relaxed.mean(axis=0), answers - relaxed
    centred = relaxed - centre
    variances, axes = np.linalg.eigh(centred @ centred.T)
    variances, axes = np.maximum(variances[-latent:], 1e-4), axes[:, -latent:]

    def decoder(targets: Floats, penalty: float) -> Floats:
        gain = np.sqrt(variances) / (variances + penalty * variances.mean())
        weights: Floats = (axes * gain).T @ (targets - targets.mean(axis=0))
        return weights

    return LinearAutoencoder(
        centre, centred.T @ axes / np.sqrt(variances),
        answers.mean(axis=0), decoder(answers, 0.3 * shrinkage),
        errors.mean(axis=0), decoder(errors, shrinkage), np.abs(errors).mean(axis=0),
    )  # fmt: skip
