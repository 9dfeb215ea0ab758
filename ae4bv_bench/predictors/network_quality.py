"""The paper's two measures of a network. Neither predicts speed; see docs/method.md."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from ae4bv_bench._plumbing.arrays import Flags
from ae4bv_bench.mip.restriction import Restriction
from ae4bv_bench.predictors.network import Network


def hamming_loss_percent(network: Network, vectors: Flags) -> float:
    """HL: the share of bits that are reconstructed wrongly."""
    return 100 * float(np.mean((network.decoder(vectors).logits() > 0) != vectors))


def inside_percent(restriction: Restriction, vectors: Flags) -> float:
    """PPO: the share of optima inside the polytope."""
    return 100 * float(np.mean([contains(restriction, vector) for vector in vectors]))


def contains(restriction: Restriction, vector: Flags) -> bool:
    """Whether some h satisfies the cuts at this vector: an LP, not a reconstruction."""
    if np.any((vector != restriction.values) & restriction.fixed):
        return False
    cuts = restriction.cuts
    if cuts is None:
        return True
    shift = cuts.on_binaries @ vector.astype(float)
    result = milp(
        np.zeros(len(cuts.latent_lower)),
        constraints=LinearConstraint(cuts.on_latent, cuts.lower - shift, cuts.upper - shift),
        bounds=Bounds(cuts.latent_lower, cuts.latent_upper),
    )
    return bool(result.success)
