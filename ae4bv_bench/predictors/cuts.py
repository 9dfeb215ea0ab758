"""Turn a decoder into linear constraints on the binaries."""

from typing import Literal

import numpy as np
from scipy import sparse

from ae4bv_bench._plumbing.arrays import Flags, Floats
from ae4bv_bench.mip.restriction import Cuts, Restriction
from ae4bv_bench.predictors.network import Decoder

Split = Literal["zero", "decoded", "recorded"]
Region = Literal["box", "rotated", "hull"]

_SCRIPT_COORDINATES = 10


def agreement(vectors: Flags) -> Restriction:
    """Fix the binaries on which all these optima agree."""
    return Restriction(np.all(vectors == vectors[0], axis=0), vectors[0])


def printed_cuts(decoder: Decoder, latent_lower: float = -np.inf) -> Restriction:
    """The paper's (8) and (9): `M (u - 1) <= W h + a <= M u`, with h free and one M."""
    big_m = np.abs(decoder.logits()).max()
    return _big_m_cuts(decoder, -big_m, big_m, latent_lower)


def script_cuts(decoder: Decoder) -> Restriction:
    """The cuts that the authors' solver script builds, which suit a `rectified` network only.

    They take the first ten coordinates of h, keep h >= 0, give every row the sum of the first ten
    biases, and have one M for each side.
    """
    kept, logits = _SCRIPT_COORDINATES, decoder.logits()
    bias = np.full_like(decoder.bias, decoder.bias[:kept].sum())
    changed = Decoder(decoder.weights[:, :kept], bias, decoder.codes[:, :kept])
    return _big_m_cuts(changed, min(logits.min(), 0), max(logits.max(), 0), latent_lower=0.0)


def _big_m_cuts(decoder: Decoder, least: float, most: float, latent_lower: float) -> Restriction:
    bits, latent = decoder.weights.shape
    zero = np.zeros(bits)
    at_zero, at_one = (zero + least, zero), (zero, zero + most)
    bounds = (np.full(latent, latent_lower), np.full(latent, np.inf))
    cuts = _switched_ranges(np.ones(bits, bool), decoder, at_zero, at_one, bounds)
    return Restriction(np.zeros(bits, bool), np.zeros(bits, bool), cuts)


def tight_cuts(
    decoder: Decoder,
    vectors: Flags,
    split: Split = "zero",
    region: Region = "box",
    keep: int | None = None,
) -> Restriction:
    """Cuts no wider than these optima need. `decoder.codes` holds their codes, row for row.

    `split` sets where a logit may lie for each value of its bit: on that side of zero; in the
    range seen for bits decoded to that value; or in the range seen for bits recorded with it,
    which keeps every given optimum feasible. Row `keep` stays feasible in any case.
    """
    agreed = agreement(vectors)
    free = ~agreed.fixed
    if not free.any():
        return agreed
    decoder = Decoder(decoder.weights[free], decoder.bias[free], decoder.codes)
    if region == "rotated":
        decoder = _principal_axes(decoder)
    logits = decoder.logits()
    ones = vectors[:, free] if split == "recorded" else logits > 0
    if keep is not None:
        ones[keep] = vectors[keep, free]
    at_zero, at_one = _range_where(logits, ~ones), _range_where(logits, ones)
    if split == "zero":
        at_zero = (at_zero[0], np.maximum(at_zero[1], 0))
        at_one = (np.minimum(at_one[0], 0), at_one[1])
    bounds = (decoder.codes.min(axis=0), decoder.codes.max(axis=0))
    cuts = _switched_ranges(free, decoder, at_zero, at_one, bounds)
    if region == "hull":
        cuts = _within_hull(cuts, decoder.codes)
    return Restriction(agreed.fixed, agreed.values, cuts)


Range = tuple[Floats, Floats]


def _range_where(logits: Floats, chosen: Flags) -> Range:
    """Each column's range over the chosen rows, or just zero where none is chosen."""
    seen = chosen.any(axis=0)
    masked = np.where(chosen, logits, np.nan)
    lowest, highest = np.fmin.reduce(masked), np.fmax.reduce(masked)
    return np.where(seen, lowest, 0.0), np.where(seen, highest, 0.0)


def _switched_ranges(
    free: Flags, decoder: Decoder, at_zero: Range, at_one: Range, latent: Range
) -> Cuts:
    """Two rows a free bit, which hold its logit in `at_zero` or `at_one` by the bit's value."""
    bits = np.flatnonzero(free)
    slopes = np.concatenate([at_zero[0] - at_one[0], at_zero[1] - at_one[1]])
    places = (np.arange(len(slopes)), np.tile(bits, 2))
    unbounded = np.full(len(bits), np.inf)
    return Cuts(
        on_binaries=sparse.csr_array((slopes, places), shape=(len(slopes), len(free))),
        on_latent=np.vstack([decoder.weights, decoder.weights]),
        lower=np.concatenate([at_zero[0] - decoder.bias, -unbounded]),
        upper=np.concatenate([unbounded, at_zero[1] - decoder.bias]),
        latent_lower=latent[0],
        latent_upper=latent[1],
    )


def _principal_axes(decoder: Decoder) -> Decoder:
    """The same logits in coordinates along which the codes are uncorrelated: a snugger box."""
    centred = decoder.codes - decoder.codes.mean(axis=0)
    _, axes = np.linalg.eigh(centred.T @ centred)
    return Decoder(decoder.weights @ axes, decoder.bias, decoder.codes @ axes)


def _within_hull(cuts: Cuts, codes: Floats) -> Cuts:
    """Make h a convex combination of the codes, with one new column for each code's weight."""
    points, latent = codes.shape
    rows, bits = cuts.on_binaries.shape
    sides = np.append(np.zeros(latent), 1.0)
    return Cuts(
        on_binaries=sparse.vstack([cuts.on_binaries, sparse.csr_array((latent + 1, bits))], "csr"),
        on_latent=np.block(
            [
                [cuts.on_latent, np.zeros((rows, points))],
                [-np.eye(latent), codes.T],
                [np.zeros((1, latent)), np.ones((1, points))],
            ]
        ),
        lower=np.concatenate([cuts.lower, sides]),
        upper=np.concatenate([cuts.upper, sides]),
        latent_lower=np.concatenate([cuts.latent_lower, np.zeros(points)]),
        latent_upper=np.concatenate([cuts.latent_upper, np.ones(points)]),
    )
