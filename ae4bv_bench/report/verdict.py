"""The report's opening: which method to use, how much faster, at what loss, how sure."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pandas as pd

from ae4bv_bench.history.expectation import Expectation
from ae4bv_bench.methods.auto import Auto
from ae4bv_bench.report.anytime import is_anytime
from ae4bv_bench.report.summary import GROUP
from ae4bv_bench.report.table import speedup_text
from ae4bv_bench.solvers.base import PROOF_GAP
from ae4bv_bench.training.objectives import WORTHWHILE_SPEEDUP

_TOO_FEW = "too few instances for an interval"
_FLATTERED = (
    "This is the best method on the test instances themselves, so its figures may flatter it."
)


@dataclass(frozen=True)
class Verdict:
    perturbation: str
    solver: str
    advice: str
    # Each is a figure, what it is, and how sure it is.
    figures: list[tuple[str, str, str]]
    cautions: list[str]
    # The one that it advises, if any.
    method: str = ""


def _use(
    label: str,
    solver: str,
    method: str,
    figures: list[tuple[str, str, str]],
    cautions: list[str],
    route: str = "",
) -> Verdict:
    advice = f"Use {method}" + f", which runs {route}" * bool(route)
    return Verdict(label, solver, advice, figures, cautions, method)


def verdicts(summary: pd.DataFrame, scenarios: list[dict[str, Any]]) -> Iterator[Verdict]:
    by_label = {scenario["label"]: scenario for scenario in scenarios}
    for (label, solver), cell in summary.groupby(GROUP[:2], sort=False):
        rows = cell.dropna(subset="sooner").fillna({"speedup": 1.0}).to_dict("records")
        scenario, rivals = by_label[label], [row for row in rows if row["method"] != "plain"]
        if scenario.get("kind") == "series":
            yield _series_verdict(label, solver, cell.to_dict("records"), scenario)
        elif scenario.get("kind") == "fit":
            yield _fit_verdict(label, solver, Expectation(**scenario["model"]["expectation"]))
        elif rivals and not cell.answered_percent.any():
            why = "Raise the time limit, and check that the instances are feasible."
            yield Verdict(label, solver, "No method found an answer", [], [why])
        elif rivals:
            by_speed = partial(_verdict, scenario=scenario)
            judge = partial(_anytime_verdict if is_anytime(cell) else by_speed, label, solver)
            yield _for_the_model(judge, rows, scenario["model"])


def _route(model: dict[str, Any]) -> str:
    return Auto(**model["options"].get(Auto.name, {})).inside.partition("/")[0]


def _for_the_model(
    judge: Callable[[list[dict[str, Any]]], Verdict],
    rows: list[dict[str, Any]],
    model: dict[str, Any],
) -> Verdict:
    """Only what the model does is advised. The tests can confirm that, but must not choose it."""
    own = (Auto.name, route := _route(model))
    if (best := judge(rows)).method in own:
        return best
    how = f"To run {best.method} with this model, pass --method {best.method.partition('/')[0]}."
    confirmed = judge([row for row in rows if row["method"] in (*own, "plain")])
    if confirmed.method in own:
        figures = "".join(f", {figure} {meaning}" for figure, meaning, _ in best.figures[:2])
        better = (
            f"On the tests {best.method} did better{figures}. The model runs {route}, because "
            f"validation chose that, and more validation instances may choose otherwise. {how}"
        )
        return replace(confirmed, cautions=[better, *confirmed.cautions])
    why = f"Validation chose {route}, which these tests do not confirm."
    if not model["expectation"]:
        why = "Without instances.validation, no method was chosen for the model."
    advice = f"{best.method} did best, but the model runs {route}"
    return replace(best, advice=advice, cautions=[f"{why} {how}", *best.cautions])


def ranks(cell: pd.DataFrame, budget: float) -> pd.Series:
    """One solver's methods, by how good their answers are where the limit ends their runs."""
    if is_anytime(cell) or cell.speedup.isna().all():
        return _behind_plain(cell).rank(method="min")
    is_safe = (cell.answered_percent == 100) & (cell.mean_gap_percent <= budget)
    return (cell.speedup.rank(ascending=False) + len(cell) * ~is_safe).rank(method="min")


def _behind_plain(row: Any) -> Any:
    """On the instances that both ran."""
    own = row["paired_integral_at_limit"] + row["paired_gap_at_limit_percent"]
    return own - row["plain_integral_at_limit"] - row["plain_gap_at_limit_percent"]


def _fit_verdict(label: str, solver: str, expected: Expectation) -> Verdict:
    if expected.method == "plain":
        return _use(label, solver, "plain", [], [str(expected)])
    if expected.plain_gap_percent is not None:
        when = f"after {expected.time_limit:.3g} s, like the search"
        speed = (f"{expected.plain_gap_percent:.4f}%", "mean loss of plain", when)
    elif expected.sooner is not None:
        speed = (f"≥ {expected.sooner:.1f}×", "sooner than plain", "to an equal answer")
    elif not expected.is_timed:
        speed = ("Unknown", "speed-up", "no proof ended within the limit")
    else:
        low = expected.speedup_low
        speed = (
            f"{'≥ ' * expected.speedup_is_lower_bound}{expected.speedup:.1f}×",
            "as fast as plain",
            _TOO_FEW if low is None else f"the 95% interval starts at {low:.1f}",
        )
    worst = f"worst {expected.worst_gap_percent:.4f}% of {expected.instances} held-out instances"
    figures = [speed, (f"{expected.mean_gap_percent:.4f}%", "mean loss", worst)]
    note = "The tables show the race on the latest instances, which losing methods left early."
    return _use(label, solver, Auto.name, figures, [str(expected), note], expected.method)


def _anytime_verdict(label: str, solver: str, rows: list[dict[str, Any]]) -> Verdict:
    best = min(rows, key=_behind_plain)
    if best is _plain(rows):
        why = "No method had better answers over the time limit than the solver alone."
        return _use(label, solver, "plain", [], [why])
    figures = [
        _sooner(best),
        (
            f"{best['paired_gap_at_limit_percent']:.3f}%",
            "mean loss at the limit",
            f"plain has {best['plain_gap_at_limit_percent']:.3f}%",
        ),
        (
            f"{best['paired_integral_at_limit']:.2f} s",
            "primal integral",
            f"plain has {best['plain_integral_at_limit']:.2f} s",
        ),
        *_mip_gap(best),
    ]
    return _use(label, solver, best["method"], figures, [_FLATTERED, *_cautions(best)])


def _series_verdict(
    label: str, solver: str, rows: list[dict[str, Any]], scenario: dict[str, Any]
) -> Verdict:
    own = rows[0]
    count = own["all_instances"]
    figures = [
        *_mip_gap(own),
        (f"{own['mean_seconds']:.2f} s", "solving an instance", f"with {own['method']}"),
        (
            f"{scenario['spent_seconds'] / count:.2f} s",
            "learning from it",
            "not part of the solving time",
        ),
    ]
    cautions = ["No baseline was timed; --compare-every N measures the gain over plain and rens."]
    if pd.notna(own["sooner"]):
        plain = _plain(rows)
        loss = (
            f"{own['paired_gap_at_limit_percent']:.2f}%",
            "mean loss at the limit",
            f"plain has {plain['gap_at_limit_percent']:.2f}% on {plain['instances']} compared days",
        )
        figures = [loss, _sooner(own), *figures]
        cautions = [
            "Methods are compared only on the days that all of them ran. A loss is against the "
            "day's best answer, which is the one that was delivered. No answer counts as 100%."
        ]
    cautions = [*scenario.get("no_help", []), *cautions]
    answered = (f"{own['all_answered']} of {count}", "instances have an answer", "")
    return Verdict(label, solver, _whether_it_helps(rows), [*figures, answered], cautions)


def _whether_it_helps(rows: list[dict[str, Any]]) -> str:
    """It must beat both the solver alone and the search without a history."""
    own, *baselines = rows
    if pd.isna(own["sooner"]) or not baselines:
        return "Whether learning helps has not been measured yet"
    days = f"on the {own['instances']} compared {'days' if own['instances'] > 1 else 'day'}"
    ahead = min(row["gap_at_limit_percent"] for row in baselines) - own["gap_at_limit_percent"]
    if abs(ahead) > 100 * PROOF_GAP:
        return f"Learning {'helped' if ahead > 0 else 'did not help'} {days}"
    if own["sooner_low"] > 1 and own is min(rows, key=lambda row: row["integral_at_limit"]):
        return f"Learning gave equal answers sooner {days}"
    return f"Learning made no clear difference {days}"


def _mip_gap(row: dict[str, Any]) -> list[tuple[str, str, str]]:
    """A loss of zero only says that no other method did better."""
    gap = row["mean_mip_gap_percent"]
    figure = (f"{gap:.2f}%", "mean MIP gap", "how far the answers may be from the optimum")
    return [figure] if pd.notna(gap) else []


def _plain(rows: list[dict[str, Any]]) -> dict[str, Any]:
    return next(row for row in rows if row["method"] == "plain")


def _interval(row: dict[str, Any], name: str) -> str:
    low, high = row[f"{name}_low"], row[f"{name}_high"]
    return _TOO_FEW if pd.isna(low) else f"95% interval {low:.1f} to {high:.1f}"


def _verdict(
    label: str, solver: str, rows: list[dict[str, Any]], scenario: dict[str, Any]
) -> Verdict:
    budget = scenario["gap_budget_percent"]
    faster = [
        row
        for row in rows
        if row["answered_percent"] == 100 and row["speedup"] >= WORTHWHILE_SPEEDUP
    ]
    safe = [row for row in faster if row["mean_gap_percent"] <= budget]
    # A time limit or a wide MIP gap can put the solver alone over the budget too.
    plain = _plain(rows)
    no_worse = [
        row
        for row in faster
        if row["instances"] == plain["instances"]
        and row["mean_gap_percent"] <= plain["mean_gap_percent"]
    ]
    expectation = scenario["model"]["expectation"]
    cautions, route = [], ""
    # Validation chose `auto`, so its test figures are unbiased; those of the best of many are not.
    best = next((row for row in safe if row["method"] == "auto" and expectation), None)
    if best:
        # Outside the history it takes another route.
        route = "" if best["outside_history"] else expectation["method"]
    elif chosen := [row for row in safe if row["method"] == _route(scenario["model"])]:
        best = chosen[0]
    elif safe:
        best = max(safe, key=lambda row: row["speedup"])
        cautions.append(
            "This is the fastest method within the loss budget on the test instances themselves, "
            "so its figures may flatter it."
        )
    elif no_worse:
        best = max(no_worse, key=lambda row: row["speedup"])
        cautions.append(
            f"The loss budget of {budget:g}% is missed by every faster method, and by plain, which "
            f"lost {plain['mean_gap_percent']:.4f}%. This is the fastest method that lost no more "
            "on the test instances themselves, so its figures may flatter it."
        )
    elif best := _answering_more(rows):
        answered = (
            f"{best['answered_percent']:.0f}%",
            "of the instances answered",
            f"plain answered {plain['answered_percent']:.0f}%",
        )
        cautions = [_FLATTERED, *_cautions(best)]
        return _use(label, solver, best["method"], [answered, _loss(best)], cautions)
    elif rivals := [row for row in rows if row["method"] != "plain"]:
        cautions.append(_why_plain(rivals, budget))
    plain_too = f" So is plain's loss of {plain['mean_gap_percent']:.4f}%."
    cautions += [
        f"auto lost {row['mean_gap_percent']:.4f}% on average, which is over the budget."
        + plain_too * (plain["mean_gap_percent"] > budget)
        for row in rows
        if row["method"] == "auto" and row["mean_gap_percent"] > budget
    ]
    if best is None:
        return _use(label, solver, "plain", [], cautions)
    cautions += _cautions(best)
    return _use(label, solver, best["method"], _figures(best, budget), cautions, route)


def _answering_more(rows: list[dict[str, Any]]) -> dict[str, Any] | None:
    """The best method that beats plain by answering where it does not, which counts as 100%."""
    plain = _plain(rows)
    better = [
        row
        for row in rows
        if row["instances"] == plain["instances"]
        and row["answered_percent"] > plain["answered_percent"]
        and row["gap_at_limit_percent"] < plain["gap_at_limit_percent"]
    ]
    # Among losses that print alike, the fastest wins.
    better.sort(key=lambda row: (round(row["gap_at_limit_percent"], 4), -row["speedup"]))
    return better[0] if better else None


def _why_plain(rivals: list[dict[str, Any]], budget: float) -> str:
    fastest = max(rivals, key=lambda row: row["speedup"])
    if fastest["speedup"] < WORTHWHILE_SPEEDUP:
        return "No method was clearly faster than the solver alone."
    flaw = f"lost {fastest['mean_gap_percent']:.4f}% on average"
    if fastest["answered_percent"] < 100:
        flaw = f"answered only {fastest['answered_percent']:.0f}% of the instances"
    return (
        f"No faster method answered every instance within the loss budget of {budget:g}%. "
        f"The fastest, {fastest['method']}, {flaw}."
    )


def _sooner(row: dict[str, Any]) -> tuple[str, str, str]:
    if row["sooner"] >= 1:
        times = f"{speedup_text(row, 'sooner')}×"
        return times, "sooner than plain to an equal answer", _interval(row, "sooner")
    later = {"later_low": 1 / row["sooner_high"], "later_high": 1 / row["sooner_low"]}
    times = f"{'≤ ' * bool(row['sooner_is_lower_bound'])}{1 / row['sooner']:.1f}×"
    return times, "later than plain to an equal answer", _interval(later, "later")


def _loss(row: dict[str, Any]) -> tuple[str, str, str]:
    worst = f"worst {row['worst_gap_percent']:.4f}% of {row['instances']} test instances"
    return f"{row['mean_gap_percent']:.4f}%", "mean loss", worst


def _figures(row: dict[str, Any], budget: float) -> list[tuple[str, str, str]]:
    interval = _interval(row, "speedup")
    return [
        (f"{speedup_text(row)}×", "as fast as plain", interval),
        _loss(row),
        (
            f"≥ {int(100 * row['share_within_budget'])}%",
            f"of new instances within {budget:g}%",
            "with 95% confidence",
        ),
    ]


def _cautions(row: dict[str, Any]) -> Iterator[str]:
    counts = {
        "unproved_references": "have no proved optimum, so their loss may be larger",
        "outside_history": "lie outside what the history covers",
        "split_across_nodes": "were timed on another machine than plain",
    }
    for name, meaning in counts.items():
        if row[name]:
            yield f"{row[name]:.0f} of the instances {meaning}."
