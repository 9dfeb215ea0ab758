"""From the timings of a route and of `plain` on the same instances to what may be expected."""

from collections.abc import Mapping
from dataclasses import replace
from math import isnan

import numpy as np

from ae4bv_bench.history.expectation import Expectation
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.training.confidence import cautious_gap, ratio_interval, share_lower_bound
from ae4bv_bench.training.outcome import Outcome


def estimate(
    method: str,
    own: Mapping[int, Outcome],
    plain: Mapping[int, Outcome],
    budget_percent: float,
    candidates: int = 1,
    usual_loss: float = 0.0,
) -> Expectation:
    """`usual_loss` is how much this method loses when it does, as far as its rivals showed."""
    gaps = [outcome.gap_percent for outcome in own.values()]
    both = sorted(own.keys() & plain.keys())
    before, after = (np.array([side[i].seconds for i in both or side]) for side in (plain, own))
    timed_out = [any(side[i].timed_out for i in both or side) for side in (plain, own)]
    low = ratio_interval(before, after)[0] if both else float("nan")
    share = share_lower_bound(sum(gap <= budget_percent for gap in gaps), len(gaps), candidates)
    # Even with no loss in sight, this share of instances may have one, of a size not yet seen.
    unseen = 1 - share_lower_bound(len(gaps), len(gaps), candidates)
    loss = max(usual_loss, *gaps, 10 * budget_percent)
    return Expectation(
        method=method,
        gap_budget_percent=budget_percent,
        instances=len(own),
        mean_seconds=float(np.mean([outcome.seconds for outcome in own.values()])),
        mean_gap_percent=float(np.mean(gaps)),
        worst_gap_percent=max(gaps),
        share_within_budget=share,
        speedup=float(before.mean() / after.mean()),
        plain_instances=len(before),
        speedup_is_lower_bound=timed_out[0] and not timed_out[1],
        speedup_low=None if isnan(low) else low,
        candidates=candidates,
        keeps_budget=max(cautious_gap(gaps, 0, candidates), sum(gaps) / len(gaps) + unseen * loss)
        <= budget_percent,
    )


def proof_estimate(
    method: str,
    own: Mapping[int, Outcome],
    plain: Mapping[int, Outcome],
    budget_percent: float,
    candidates: int,
) -> Expectation:
    """An instance that neither side proved tells nothing of the time to a proof."""
    told = [i for i in own if not (own[i].timed_out and plain[i].timed_out)]
    used = {i: own[i] for i in told or own}
    found = estimate(method, used, {i: plain[i] for i in used}, budget_percent, candidates)
    return replace(found, proves=True, unfinished=len(own) - len(told), plain_instances=len(told))


def baseline_words(solver: str, limits: Limits) -> str:
    params = " ".join(f"{name}={value}" for name, value in limits.params.items())
    threads = f"{limits.threads} thread{'s' * (limits.threads > 1)}"
    return f"{solver}, {threads}, limit {limits.time_limit:g} s, {params or 'default parameters'}"
