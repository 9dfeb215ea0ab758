"""The statistics of timings and of the course of a solve."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ae4bv_bench.arrays import Floats
from ae4bv_bench.mip.check import gap_percent
from ae4bv_bench.solvers.base import PROOF_GAP

# Points of (seconds, primal bound, dual bound).
Course = Sequence[Sequence[Any]]
_RESAMPLES = 2000


def shifted_geometric_mean(seconds: Floats, shift: float = 1.0) -> float:
    """The field's usual summary: neither a few slow solves nor many trivial ones dominate it."""
    return float(np.exp(np.mean(np.log(seconds + shift))) - shift)


def ratio_interval(numerators: Floats, denominators: Floats) -> tuple[float, float]:
    """A 95% bootstrap interval for the ratio of means. Instances are resampled as pairs."""
    random = np.random.default_rng(0)
    ratios = []
    for _ in range(_RESAMPLES):
        chosen = random.integers(len(numerators), size=len(numerators))
        ratios.append(numerators[chosen].sum() / denominators[chosen].sum())
    low, high = np.quantile(ratios, [0.025, 0.975])
    return float(low), float(high)


def primal_integral(course: Course, reference: float, maximize: bool) -> float:
    """Seconds weighted by the incumbent's relative gap, which is 1 until there is one."""
    total, since, gap = 0.0, 0.0, 1.0
    for seconds, primal, _ in course:
        total += gap * (seconds - since)
        since = seconds
        if primal is not None:
            gap = min(gap_percent(primal, reference, maximize) / 100, 1.0)
    return total


def seconds_to_reach(course: Course, target: float, maximize: bool) -> float | None:
    """When the incumbent first came as close to the target as a proof asks for."""
    for seconds, primal, _ in course:
        if primal is not None and gap_percent(primal, target, maximize) <= 100 * PROOF_GAP:
            return float(seconds)
    return None
