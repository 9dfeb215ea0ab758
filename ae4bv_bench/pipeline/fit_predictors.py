"""The part of `fit` that makes samples, and trains predictors on them."""

from collections.abc import Sequence
from dataclasses import replace

from ae4bv_bench.digest import digest
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.stages.collect import Collected
from ae4bv_bench.stages.predictors import Learned, learn_predictor
from ae4bv_bench.stages.samples import Material, Samples, make_samples, origins_of
from ae4bv_bench.stages.site import Budget, Site, Terms
from ae4bv_bench.validation.race import rounded_down

_SAMPLING_SHARE = 0.55
_MOST_SAMPLES, _MOST_TRIALS = 3000, 24
# A sample's solve gets the user's limit, but no more than leaves room for so many of them.
_LEAST_SAMPLES = 60


def fit_predictors(
    site: Site,
    material: Material,
    collected: Collected | None,
    kinds: Sequence[type[Predictor]],
    terms: Terms,
    whole_budget: float,
    budget: Budget,
) -> tuple[Samples, list[Learned]]:
    """`collected` has the history, where names carry over."""
    each = min(terms.limits.time_limit, rounded_down(whole_budget / _LEAST_SAMPLES / 2))
    samples = make_samples(
        site, material, terms, _MOST_SAMPLES, each, budget.share(_SAMPLING_SHARE)
    )
    data = samples.training_set(collected.history.recent if collected else None)
    if collected:
        data = replace(data, origins=samples.origins | origins_of(collected.made, collected.train))
    key = digest(samples.key, collected and collected.key, whole_budget)
    return samples, [
        learn_predictor(site, kind, data, key, _MOST_TRIALS, budget.share(1 / (len(kinds) - at)))
        for at, kind in enumerate(kinds)
    ]
