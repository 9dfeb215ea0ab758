"""The report's opening: which method to use, how much faster, at what loss, how sure."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ae4bv_bench.report.tables import speedup_text
from ae4bv_bench.results.summary import GROUP
from ae4bv_bench.validation.race import WORTHWHILE_SPEEDUP


@dataclass(frozen=True)
class Verdict:
    perturbation: str
    solver: str
    advice: str
    # Each is a figure, what it is, and how sure it is.
    figures: list[tuple[str, str, str]]
    cautions: list[str]


def verdicts(summary: pd.DataFrame, scenarios: list[dict[str, Any]]) -> Iterator[Verdict]:
    by_label = {scenario["label"]: scenario for scenario in scenarios}
    for (label, solver), cell in summary.groupby(GROUP[:2], sort=False):
        rows = [row for row in cell.to_dict("records") if pd.notna(row["speedup"])]
        if any(row["method"] != "plain" for row in rows):
            yield _verdict(label, solver, rows, by_label[label])


def _verdict(
    label: str, solver: str, rows: list[dict[str, Any]], scenario: dict[str, Any]
) -> Verdict:
    budget = scenario["gap_budget_percent"]
    safe = [
        row
        for row in rows
        if row["mean_gap_percent"] <= budget
        and row["answered_percent"] == 100
        and row["speedup"] >= WORTHWHILE_SPEEDUP
    ]
    expectation = scenario["model"]["expectation"]
    cautions = []
    # Validation chose `auto`, so its test figures are unbiased; those of the best of many are not.
    best = next((row for row in safe if row["method"] == "auto" and expectation), None)
    if best:
        advice = f"Use auto, which runs {expectation['method']}"
    elif safe:
        best = max(safe, key=lambda row: row["speedup"])
        advice = f"Use {best['method']}"
        cautions.append(
            "This is the fastest method within the gap budget on the test instances themselves, "
            "so its figures may flatter it."
        )
    else:
        best = max(
            (row for row in rows if row["method"] != "plain"), key=lambda row: row["speedup"]
        )
        advice = f"Use plain: no method was clearly faster within the gap budget of {budget:g}%"
        cautions.append(f"The figures are those of the fastest method, {best['method']}.")
    return Verdict(label, solver, advice, _figures(best, budget), cautions + list(_cautions(best)))


def _figures(row: dict[str, Any], budget: float) -> list[tuple[str, str, str]]:
    interval = f"95% interval {row['speedup_low']:.1f} to {row['speedup_high']:.1f}"
    worst = f"worst {row['worst_gap_percent']:.4f}% of {row['instances']} test instances"
    return [
        (f"{speedup_text(row)}×", "as fast as plain", interval),
        (f"{row['mean_gap_percent']:.4f}%", "mean loss", worst),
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
