"""Publish any run's `Results`: as a table of solves, as a report, and as MLflow runs."""

from collections.abc import Sequence

from ae4bv_bench._plumbing.atomic import write_if_changed
from ae4bv_bench._plumbing.redaction import redact
from ae4bv_bench.errors import InputError
from ae4bv_bench.report.leaderboard_page import leaderboard_page
from ae4bv_bench.report.mlflow_runs import timing_runs
from ae4bv_bench.report.page import Page
from ae4bv_bench.report.results import Results
from ae4bv_bench.report.suite_runs import suite_runs
from ae4bv_bench.report.timing_page import timing_page
from ae4bv_bench.runtime.mlflow_sync import sync_runs
from ae4bv_bench.runtime.progress import say
from ae4bv_bench.runtime.workdir import Workdir


def publish(workdir: Workdir, results: Results, finished: bool = True) -> bool:
    """Returns whether MLflow is up to date. The work directory is the record either way."""
    if finished:
        write_results(workdir, results)
    return sync(workdir, results, finished)


def write_results(workdir: Workdir, results: Results) -> None:
    write_if_changed(workdir.results, results.parquet())
    write_if_changed(workdir.report, page_of([results]).html().encode())


def page_of(runs: Sequence[Results]) -> Page:
    if not any(run.is_suite for run in runs):
        return timing_page(runs)
    if len(runs) > 1:
        raise InputError("a suite's report stands alone; add methods to its work directory instead")
    return leaderboard_page(runs[0])


def sync(workdir: Workdir, results: Results, finished: bool = True) -> bool:
    study = results.findings["study"]
    runs = (
        suite_runs(workdir, results)
        if results.is_suite
        else timing_runs(workdir, results, finished)
    )
    try:
        sync_runs(workdir, results.findings["name"], runs, study["tags"], study["created_ms"])
    except Exception as error:  # Whatever a server does, it must not cost a result.
        cause = redact(" ".join(str(error).split()))[:300]
        advice = f"`ae4bv sync --workdir {workdir.path}`, or " * workdir.is_shared
        say(
            f"MLflow is not up to date ({type(error).__name__}: {cause}). Nothing is lost: "
            f"run {advice}the same command again."
        )
        return False
    return True
