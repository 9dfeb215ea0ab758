"""The tables of an experiment, a fit or a series."""

import pandas as pd

from ae4bv_bench.methods.registry import description
from ae4bv_bench.report.summary import GAP_LEVELS, GROUP
from ae4bv_bench.report.table import Column, Table

WHERE = [Column(name, name.capitalize()) for name in GROUP]
MIP_GAP = Column("mean_mip_gap_percent", "Mean MIP gap (%)", ".2f")
# More would make the page slow to open.
_MOST_ROWS = 2000


def methods_table(solves: pd.DataFrame) -> Table:
    methods = solves[["method"]].drop_duplicates()
    methods["description"] = [description(label.partition("/")[0]) for label in methods.method]
    columns = [Column("method", "Method"), Column("description", "What it does")]
    return Table.of_frame("methods", "The methods", "", columns, methods)


def instances_table(solves: pd.DataFrame) -> Table:
    columns = [
        Column("instance", "Instance"),
        *WHERE,
        Column("status", "Status"),
        Column("seconds", "Time (s)", ".3f"),
        Column("objective", "Objective", ".8g"),
        Column("gap_percent", "Loss (%)", ".4f"),
        Column("route", "Route"),
    ]
    caption = "Click a column's head to sort by it."
    if len(solves) > _MOST_ROWS:
        worst = solves.groupby(GROUP)[["seconds", "gap_percent"]].rank(
            "first", ascending=False, na_option="top"
        )
        caption += (
            f" Of {len(solves):,} solves, these are each method's slowest and those that lost most."
            " results.parquet has all."
        )
        solves = solves.loc[worst.min(axis=1).nsmallest(_MOST_ROWS).index.sort_values()]
    shown = solves[[column.name for column in columns]]
    return Table.of_frame("instances", "Each instance", caption, columns, shown)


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
    return Table.of_frame("comparison", "Speed and loss", caption, columns, summary)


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
    return Table.of_frame("timing", "Timing in detail", caption, columns, summary)


def gap_table(summary: pd.DataFrame) -> Table:
    levels = [Column(f"within_{g:g}_percent", f"≤ {g:g}% (%)", ".0f") for g in GAP_LEVELS]
    caption = "The share of instances within each loss. One without an answer is within none."
    return Table.of_frame("gaps", "Instances within each loss", caption, WHERE + levels, summary)


def size_table(solves: pd.DataFrame) -> Table:
    sizes = ["rows", "columns", "nonzeros", "binaries"]
    heads = {name: name.capitalize() for name in sizes}
    heads |= {f"presolved_{name}": f"Presolved {name}" for name in sizes}
    heads |= {"cuts_applied": "Solver's cuts", "nodes": "Nodes"}
    means = solves.dropna(subset="rows").groupby(GROUP, sort=False)[list(heads)].mean()
    columns = WHERE + [Column(name, head, ",.0f") for name, head in heads.items()]
    caption = "Means of the last MIP that each method gave the solver, where the solver tells them."
    return Table.of_frame("sizes", "Model sizes and nodes", caption, columns, means.reset_index())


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
    return Table.of_frame("quality", "Networks", caption, columns, networks)
