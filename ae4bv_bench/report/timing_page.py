"""The sections of the report of an experiment, a fit or a series, or of several side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ae4bv_bench.report import anytime, learning_figures, timing_figures
from ae4bv_bench.report import timing_tables as tables
from ae4bv_bench.report.additions import additions_table
from ae4bv_bench.report.days import changes_by_day, days_table
from ae4bv_bench.report.figure import Figure
from ae4bv_bench.report.page import Page
from ae4bv_bench.report.results import Results
from ae4bv_bench.report.summary import GROUP
from ae4bv_bench.report.table import Table
from ae4bv_bench.report.verdict import verdicts

# A series' days mostly end at their time limit, so statistics of solve times say nothing there.
_FOR_RESEARCHERS = ("times", "profiles", "tradeoff", "timing", "instances")


@dataclass(frozen=True, eq=False)
class Merged:
    """Several runs as one. With more than one, a perturbation's label names its run."""

    solves: pd.DataFrame
    compared: pd.DataFrame
    summary: pd.DataFrame
    scenarios: list[dict[str, Any]]

    @classmethod
    def of(cls, runs: Sequence[Results]) -> "Merged":
        names = [run.findings["name"] for run in runs]
        if len(set(names)) < len(names):
            names = [f"{name} ({number})" for number, name in enumerate(names, 1)]
        solves, compared, summaries, scenarios = [], [], [], []
        for name, run in zip(names, runs, strict=True):
            prefix = f"{name}: " if len(runs) > 1 else ""
            relabel = {"perturbation": lambda frame, p=prefix: frame.perturbation.map(p.__add__)}
            solves.append(run.solves.assign(**relabel))
            compared.append(run.compared.assign(**relabel))
            summaries.append(run.summary.assign(**relabel))
            selection = run.findings["experiment"]["selection"] | {"kind": run.findings.get("kind")}
            scenarios += [
                s | selection | {"label": prefix + s["label"]} for s in run.findings["scenarios"]
            ]
        frames = (pd.concat(own, ignore_index=True) for own in (solves, compared, summaries))
        return cls(next(frames), next(frames), next(frames), scenarios)

    @property
    def networks(self) -> pd.DataFrame:
        return pd.DataFrame(
            network
            | {"perturbation": scenario["label"], "latent": network["settings"]["latent"]}
            | {"skip": "yes" if network["settings"]["skip"] else "no"}
            for scenario in self.scenarios
            for network in scenario["networks"]
        )


def _sections(merged: Merged) -> list[Table | Figure]:
    """In the page's order. Those without data are left out."""
    solves, summary, scenarios = merged.compared, merged.summary, merged.scenarios
    found: list[Table | Figure] = []
    if len(solves):
        tradeoff = timing_figures.speed_against_gap(summary, scenarios[0]["gap_budget_percent"])
        comparison, is_anytime = tables.comparison_table(summary), anytime.is_anytime(summary)
        days = merged.solves.dropna(subset="history")
        found += [days_table(days), changes_by_day(days), anytime.gain_by_history(days)]
        found += (
            [anytime.gap_over_time(solves), anytime.anytime_table(summary)] if is_anytime else []
        )
        found += [
            *([additions_table(solves), comparison] if is_anytime else [tradeoff, comparison]),
            tables.methods_table(solves),
            tables.instances_table(solves),
            timing_figures.time_boxes(solves),
            timing_figures.bound_trajectories(merged.solves),
            timing_figures.performance_profiles(solves),
            tables.timing_table(summary),
            tables.gap_table(summary),
            tables.size_table(solves),
        ]
    if len(networks := merged.networks):
        found.append(tables.quality_table(networks))
        found += learning_figures.quality_curves(networks.dropna(subset="hl_percent"))
    found += [
        learning_figures.tuning_trials(scenarios),
        learning_figures.latent_space(scenarios),
        learning_figures.gantt_chart(scenarios),
    ]
    return [s for s in found if len(s.traces if isinstance(s, Figure) else s.rows)]


def timing_page(runs: Sequence[Results]) -> Page:
    merged = Merged.of(runs)
    told = {
        "runs": [run.findings for run in runs],
        "verdicts": list(verdicts(merged.summary, merged.scenarios)),
    }
    title = ", ".join(run.findings["name"] for run in runs)
    sections, filters = (
        _sections(merged),
        {name: merged.solves[name].unique().tolist() for name in GROUP},
    )
    if len(runs) == 1 and runs[0].findings.get("kind") == "series":
        sections = [_for_planners(own) for own in sections if own.id not in _FOR_RESEARCHERS]
        del filters["perturbation"]
    return Page("report.html.j2", title, sections, told | {"filters": filters})


def _for_planners(section: Table | Figure) -> Table | Figure:
    return section.without("perturbation") if isinstance(section, Table) else section
