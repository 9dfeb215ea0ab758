"""Means of timings, and how sure a figure from a few instances is."""

from collections.abc import Sequence
from math import inf, nan

import numpy as np
from scipy import stats

from ae4bv_bench._plumbing.arrays import Floats

LEAST_FOR_AN_INTERVAL = 4


def ratio_interval(numerators: Floats, denominators: Floats) -> tuple[float, float]:
    """A 95% interval for the ratio of means of paired times; NaN for too few pairs.

    The logarithm's standard error is the jackknife's, or that of the pairs' own ratios if larger.
    Solve times have long tails that a small sample rarely shows, so Student's t gets fewer
    degrees of freedom than usual. A seeded simulation in the tests holds it to its coverage.
    """
    count = len(numerators)
    if count < LEAST_FOR_AN_INTERVAL:
        return nan, nan
    without_one = np.log((numerators.sum() - numerators) / (denominators.sum() - denominators))
    error = max(
        without_one.std() * np.sqrt(count - 1), stats.sem(np.log(numerators / denominators))
    )
    reach = np.exp(stats.t.ppf(0.975, 0.6 * (count - 1)) * error * (1 + 0.5 / np.sqrt(count)))
    ratio = numerators.sum() / denominators.sum()
    return float(ratio / reach), float(ratio * reach)


def geometric_mean(ratios: Floats) -> float:
    return float(stats.gmean(ratios))


def geometric_interval(ratios: Floats) -> tuple[float, float]:
    """Student's 95% interval for the geometric mean; NaN for too few."""
    low, high = np.exp(mean_interval(np.log(ratios)))
    return float(low), float(high)


def mean_interval(values: Floats) -> tuple[float, float]:
    """Student's 95% interval for the mean; NaN for too few."""
    if len(values) < LEAST_FOR_AN_INTERVAL:
        return nan, nan
    reach = stats.t.ppf(0.975, len(values) - 1) * stats.sem(values)
    return float(values.mean() - reach), float(values.mean() + reach)


def cautious_gap(gaps: Sequence[float], count: int = 0, candidates: int = 1) -> float:
    """The mean plus some standard errors, with zeros for instances not yet run, up to `count`.

    Losses are rare and large, so a candidate chosen by its bare mean would often have been lucky.
    It is two standard errors for one candidate, and more for the best of many.
    """
    padded = np.pad(np.array(gaps, float), (0, max(count - len(gaps), 0)))
    if not len(padded):
        return inf
    errors = max(2.0, float(stats.norm.isf(0.05 / candidates)))
    return float(padded.mean() + errors * padded.std() / np.sqrt(len(padded)))


def share_lower_bound(successes: int, trials: int, candidates: int = 1) -> float:
    """Clopper-Pearson at 95%, made stricter for having picked the best of several candidates."""
    test = stats.binomtest(int(successes), trials, alternative="greater")
    return float(test.proportion_ci(1 - 0.05 / candidates).low)


def shifted_geometric_mean(seconds: Floats, shift: float = 1.0) -> float:
    """The field's usual summary: neither a few slow solves nor many trivial ones dominate it."""
    return float(stats.gmean(seconds + shift) - shift)
