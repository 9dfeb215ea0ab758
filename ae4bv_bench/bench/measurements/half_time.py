"""A method of a finished suite against what the solver alone had at half of the time limit."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ae4bv_bench.bench.measurements.suite_runs import runs_of
from ae4bv_bench.bench.suite.scoring import gap_within
from ae4bv_bench.errors import InputError
from ae4bv_bench.report.leaderboard import BASELINE
from ae4bv_bench.report.leaderboard_tables import figure
from ae4bv_bench.report.results import read_results
from ae4bv_bench.runtime.workdir import Workdir


def against_half_time(workdir: Path, method: str) -> Iterator[dict[str, Any]]:
    """Mean primal gaps in percent, for each series."""
    results = read_results(Workdir.existing(workdir).results)
    solves = results.solves[results.solves.not_run.isna()]
    if not (results.is_suite and (solves.method == method).any()):
        raise InputError(f"{workdir}: holds no suite that ran {method}")
    terms = results.findings["experiment"]
    plain = {run.series: run.tests for run in runs_of(workdir, BASELINE) if run.terms == terms}
    for series, own in solves[solves.method == method].groupby("series", sort=False):
        references, half = own.set_index("instance").reference, terms["limits"]["time_limit"] / 2
        gaps = [
            gap_within(record, references[record["instance"]], half) for record in plain[series]
        ]
        yield {
            "Series": series,
            method: figure(own.gap_at_limit_percent.mean()),
            f"{BASELINE} at half of the time": figure(float(np.mean(gaps))),
        }
