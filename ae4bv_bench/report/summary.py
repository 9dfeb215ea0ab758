"""One row of statistics for each perturbation, solver and method."""

from collections.abc import Mapping
from math import ceil
from typing import Any

import pandas as pd

from ae4bv_bench.runtime.job_queue import host_of
from ae4bv_bench.solvers.base import Status
from ae4bv_bench.training.confidence import (
    geometric_interval,
    geometric_mean,
    ratio_interval,
    share_lower_bound,
    shifted_geometric_mean,
)

GROUP = ["perturbation", "solver", "method"]
GAP_LEVELS = (0.01, 0.1, 1, 2, 3, 4, 5)


def on_same_days(solves: pd.DataFrame) -> pd.DataFrame:
    """For each solver, the days with the same methods as its last compared day, or else all."""
    kept = []
    for _, cell in solves.groupby("solver", sort=False):
        methods = cell.instance.map(cell.groupby("instance").method.agg(frozenset))
        compared = methods[methods.map(len) > 1]
        kept.append(cell[methods == compared.iloc[-1]] if len(compared) else cell)
    return pd.concat(kept) if kept else solves


def mip_gaps(solves: pd.DataFrame) -> pd.Series:
    """In percent, from each answer to the tightest bound that any solve has for its instance."""
    place = [GROUP[0], "instance"]
    pairs = solves[[*place, "objective"]].reset_index().merge(solves[[*place, "bound"]])
    gaps = 100 * (pairs.objective - pairs.bound).abs() / pairs.objective.abs().clip(lower=1e-6)
    return gaps.groupby(pairs["index"]).min()


def summarise(
    every: pd.DataFrame, results: pd.DataFrame, findings: Mapping[str, Any]
) -> pd.DataFrame:
    """Of the compared `results`. A time-out counts with the time that it took."""
    results = results.assign(mip_gap_percent=mip_gaps(every))
    scenarios = {scenario["label"]: scenario for scenario in findings["scenarios"]}
    budget = findings["experiment"]["selection"]["gap_budget_percent"]
    rows = []
    for (perturbation, solver), cell in results.groupby(GROUP[:2], sort=False):
        plain = cell[(cell.method == "plain") & (cell.status != Status.FAILED)].set_index(
            "instance"
        )
        days = every[(every.perturbation == perturbation) & (every.solver == solver)]
        has_answer = days.objective.notna().groupby(days.instance).any()
        counts = {"all_instances": len(has_answer), "all_answered": int(has_answer.sum())}
        for method, solves in cell.groupby("method", sort=False):
            row = dict(zip(GROUP, (perturbation, solver, method), strict=True)) | counts
            versus = _against_plain(solves.set_index("instance"), plain, scenarios[perturbation])
            rows.append(row | _times(solves) | _losses(solves, budget) | versus)
    return pd.DataFrame(rows).reindex(
        columns=list(dict.fromkeys([*(rows[0] if rows else GROUP), *_VERSUS]))
    )


_VERSUS = (
    "speedup", "speedup_low", "speedup_high", "speedup_is_lower_bound", "time_saved_percent",
    "plain_seconds_to_match", "payback_solves", "split_across_nodes", "sooner", "sooner_low",
    "sooner_high", "sooner_is_lower_bound", "shifted_speedup", "speedup_is_upper_bound",
    "paired_gap_at_limit_percent", "plain_gap_at_limit_percent", "paired_integral_at_limit",
    "plain_integral_at_limit",
)  # fmt: skip


def _times(solves: pd.DataFrame) -> dict[str, Any]:
    seconds = solves.seconds
    return {
        "instances": len(solves),
        "mean_seconds": seconds.mean(),
        "max_seconds": seconds.max(),
        "std_seconds": seconds.std(),
        "shifted_geomean_seconds": shifted_geometric_mean(seconds.to_numpy()),
        "overhead_ms": 1000 * solves.overhead_seconds.mean(),
        "timeouts": int((solves.status == Status.TIME_LIMIT).sum()),
        "fallbacks": int(solves.fallback.sum()),
        "failures": int((solves.status == Status.FAILED).sum()),
        "outside_history": int(solves.outside_history.sum()),
    }


def _losses(solves: pd.DataFrame, budget: float) -> dict[str, Any]:
    gaps = solves.gap_percent
    judged = gaps[gaps.notna() | solves.objective.isna()]  # A lone unproved answer has no loss.
    return {
        "answered_percent": 100 * solves.objective.notna().mean(),
        "mean_gap_percent": gaps.mean(),
        "worst_gap_percent": gaps.max(),
        "mean_mip_gap_percent": solves.mip_gap_percent[solves.objective.notna()].mean(skipna=False),
        "unproved_references": int((~solves.reference_proved).sum()),
        "share_within_budget": share_lower_bound(int((gaps <= budget).sum()), len(gaps)),
        "primal_integral": solves.primal_integral.mean(),
        "integral_at_limit": solves.integral_at_limit.mean(),
        "gap_at_limit_percent": solves.gap_at_limit_percent.mean(),
        "seconds_to_answer": solves.seconds_to_answer.mean(),
    } | {f"within_{level:g}_percent": 100 * (judged <= level).mean() for level in GAP_LEVELS}


def _against_plain(
    solves: pd.DataFrame, plain: pd.DataFrame, scenario: Mapping[str, Any]
) -> dict[str, Any]:
    """Only on the instances that both ran."""
    shared = solves.index.intersection(plain.index)
    if shared.empty or (solves.status == Status.FAILED).all():
        return {}
    solves, plain = solves.loc[shared], plain.loc[shared]
    # Without an answer of its own, a method is no sooner than plain.
    sooner = (solves.plain_seconds_to_match / solves.seconds_to_answer).fillna(1.0).to_numpy(float)
    return _speedups(solves, plain, scenario) | {
        "sooner": geometric_mean(sooner),
        **dict(zip(("sooner_low", "sooner_high"), geometric_interval(sooner), strict=True)),
        "sooner_is_lower_bound": bool(solves.plain_matched.eq(False).any()),
        "paired_gap_at_limit_percent": solves.gap_at_limit_percent.mean(),
        "plain_gap_at_limit_percent": plain.gap_at_limit_percent.mean(),
        "paired_integral_at_limit": solves.integral_at_limit.mean(),
        "plain_integral_at_limit": plain.integral_at_limit.mean(),
        "plain_seconds_to_match": solves.plain_seconds_to_match.mean(),
        "split_across_nodes": int((solves.node.map(host_of) != plain.node.map(host_of)).sum()),
    }


def _speedups(
    solves: pd.DataFrame, plain: pd.DataFrame, scenario: Mapping[str, Any]
) -> dict[str, Any]:
    """None where every run ended at its limit, as the ratio would be one of the limits."""
    plain_late, late = ((side.status == Status.TIME_LIMIT) for side in (plain, solves))
    if plain_late.all() and late.all():
        return {}
    before, after = plain.seconds.to_numpy(), solves.seconds.to_numpy()
    low, high = ratio_interval(before, after)
    saved = before.mean() - after.mean()
    # Optima that came with the history are charged as if `plain` had solved them.
    invested = scenario["spent_seconds"] + scenario["given_optima"] * before.mean()
    return {
        "shifted_speedup": shifted_geometric_mean(before) / shifted_geometric_mean(after),
        "speedup": before.mean() / after.mean(),
        "speedup_low": low,
        "speedup_high": high,
        "speedup_is_lower_bound": bool(plain_late.any() and not late.any()),
        "speedup_is_upper_bound": bool(late.any() and not plain_late.any()),
        "time_saved_percent": 100 * saved / before.mean(),
        "payback_solves": ceil(invested / saved) if saved > 0 else None,
    }
