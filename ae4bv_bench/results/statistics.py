"""The statistics of timings."""

import numpy as np

from ae4bv_bench.arrays import Floats


def shifted_geometric_mean(seconds: Floats, shift: float = 1.0) -> float:
    """The field's usual summary: neither a few slow solves nor many trivial ones dominate it."""
    return float(np.exp(np.mean(np.log(seconds + shift))) - shift)
