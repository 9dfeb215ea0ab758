"""The report's tables."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from ae4bv_bench.report.exports import csv_text, latex_text
from ae4bv_bench.results.summary import GAP_LEVELS, GROUP, mip_gaps


class Column(NamedTuple):
    name: str
    head: str
    # A format specification; empty for text.
    spec: str = ""
    # The figure, such as `speedup`, whose time-outs can make this one only a bound.
    bounded_as: str = ""


@dataclass(frozen=True, eq=False)
class Table:
    id: str
    title: str
    caption: str
    columns: list[Column]
    data: pd.DataFrame

    @property
    def heads(self) -> list[str]:
        return [column.head for column in self.columns]

    def rows(self) -> Iterator[tuple[dict[str, Any], list[str]]]:
        """Each row's values, and its cells as text."""
        for record in self.data.to_dict("records"):
            yield record, [_cell(record, column) for column in self.columns]

    def csv(self) -> str:
        """Numbers stay numbers, so a sign such as ≥ has the column before its own."""
        records, columns = self.data.to_dict("records"), {}
        for name, _, _, bounded_as in self.columns:
            if bounded_as:
                columns[f"{name}_relation"] = [relation(row, bounded_as) for row in records]
            columns[name] = self.data[name].tolist()
        return csv_text(pd.DataFrame(columns))

    def latex(self) -> str:
        alignment = "".join("r" if column.spec else "l" for column in self.columns)
        return latex_text(self.heads, [cells for _, cells in self.rows()], alignment)


def _cell(record: dict[str, Any], column: Column) -> str:
    value = record[column.name]
    if pd.isna(value):
        return "–"
    text = format(value, column.spec) if column.spec else str(value)
    return f"{relation(record, column.bounded_as)} {text}".lstrip() if column.bounded_as else text


def relation(record: dict[str, Any], name: str) -> str:
    """How the true figure stands to the one that was measured."""
    signs = {"lower": "≥", "upper": "≤"}
    return "".join(s for side, s in signs.items() if record.get(f"{name}_is_{side}_bound") is True)


def speedup_text(record: dict[str, Any], name: str = "speedup") -> str:
    return _cell(record, Column(name, "", ".1f", name))


WHERE = [Column(name, name.capitalize()) for name in GROUP]
MIP_GAP = Column("mean_mip_gap_percent", "Mean MIP gap (%)", ".2f")


def comparison_table(summary: pd.DataFrame) -> Table:
    columns = [
        *WHERE,
        Column("instances", "Instances", ".0f"),
        Column("mean_seconds", "Mean (s)", ".3f"),
        Column("speedup", "Speed-up", ".1f", "speedup"),
        Column("speedup_low", "95% from", ".1f"),
        Column("speedup_high", "95% to", ".1f"),
        Column("mean_gap_percent", "Mean loss (%)", ".4f"),
        Column("worst_gap_percent", "Worst loss (%)", ".4f"),
        MIP_GAP,
        Column("answered_percent", "Answered (%)", ".0f"),
        Column("timeouts", "Time-outs", ".0f"),
        Column("fallbacks", "Fallbacks", ".0f"),
        Column("failures", "Failed", ".0f"),
    ]
    caption = (
        "Speed-up is the ratio of mean times against plain on the instances that both ran, with an "
        "interval where those are four or more. A time-out counts with the time that it took; ≥ "
        "marks a ratio that plain's time-outs understate, and ≤ one that the method's overstate. "
        "Where all runs timed out there is none. Losses are to the best known objective, and the "
        "MIP gap is to the best proved bound."
    )
    return Table("comparison", "Speed and loss", caption, columns, summary)


def days_table(solves: pd.DataFrame) -> Table:
    columns = [
        Column("instance", "Day"),
        *WHERE[1:],
        Column("status", "Status"),
        Column("objective", "Objective", ".8g"),
        Column("bound", "Bound", ".8g"),
        Column("mip_gap_percent", "MIP gap (%)", ".2f"),
        Column("gap_percent", "Loss (%)", ".4f"),
        Column("seconds", "Time (s)", ".2f"),
    ]
    caption = (
        "Every solve of the series. The MIP gap is to the day's best bound, and the loss to its "
        "best answer. A day with neither a proof nor a second method has no loss."
    )
    data = solves.assign(mip_gap_percent=mip_gaps(solves))
    return Table("days", "Day by day", caption, columns, data)


def timing_table(summary: pd.DataFrame) -> Table:
    columns = [
        *WHERE,
        Column("max_seconds", "Max (s)", ".3f"),
        Column("std_seconds", "Std. dev. (s)", ".3f"),
        Column("shifted_geomean_seconds", "Shifted geo. mean (s)", ".3f"),
        Column("shifted_speedup", "Speed-up by that mean", ".2f", "speedup"),
        Column("time_saved_percent", "Time saved (%)", ".1f", "speedup"),
        Column("overhead_ms", "Outside solver (ms)", ".1f"),
        Column("primal_integral", "Primal integral (s)", ".3f"),
        Column("plain_seconds_to_match", "plain finds as good (s)", ".2f", "sooner"),
        Column("payback_solves", "Pays back after (solves)", ",.0f"),
    ]
    caption = (
        "Much of plain's time goes into its proof, so the table also gives how long it takes just "
        "to find an answer within 0.01% of the method's (its whole time where it never does). "
        "Pay-back counts collection, training and tuning. The geometric mean is shifted by 1 s."
    )
    return Table("timing", "Timing in detail", caption, columns, summary)


def gap_table(summary: pd.DataFrame) -> Table:
    levels = [Column(f"within_{g:g}_percent", f"≤ {g:g}% (%)", ".0f") for g in GAP_LEVELS]
    caption = "The share of instances within each loss. One without an answer is within none."
    return Table("gaps", "Instances within each loss", caption, WHERE + levels, summary)


def size_table(solves: pd.DataFrame) -> Table:
    sizes = ["rows", "columns", "nonzeros", "binaries"]
    heads = {name: name.capitalize() for name in sizes}
    heads |= {f"presolved_{name}": f"Presolved {name}" for name in sizes}
    heads |= {"cuts_applied": "Solver's cuts", "nodes": "Nodes"}
    means = solves.dropna(subset="rows").groupby(GROUP, sort=False)[list(heads)].mean()
    columns = WHERE + [Column(name, head, ",.0f") for name, head in heads.items()]
    caption = "Means of the last MIP that each method gave the solver, where the solver tells them."
    return Table("sizes", "Model sizes and nodes", caption, columns, means.reset_index())


def quality_table(networks: pd.DataFrame) -> Table:
    columns = [
        WHERE[0],
        Column("name", "Network"),
        Column("latent", "Latent size", ".0f"),
        Column("skip", "Skip connections"),
        Column("history_size", "History", ".0f"),
        Column("hl_percent", "HL (%)", ".2f"),
        Column("ppo_percent", "PPO (%)", ".1f"),
        Column("held_out", "Test optima", ".0f"),
        Column("seconds", "Training (s)", ".1f"),
    ]
    caption = (
        "HL is the share of bits reconstructed wrongly; PPO the share of test optima inside the "
        "printed cuts. Good values do not mean a fast solve."
    )
    if "validation_held_out" in networks:
        columns += [
            Column("validation_hl_percent", "HL, validation (%)", ".2f"),
            Column("validation_ppo_percent", "PPO, validation (%)", ".1f"),
            Column("validation_held_out", "Validation answers", ".0f"),
        ]
        caption += (
            " Most validation answers are unproved. A search that the history guides found them,"
            " so they resemble it more than optima would."
        )
    return Table("quality", "Networks", caption, columns, networks)
