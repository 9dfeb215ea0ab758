"""Commands that look at a run: status, report, ui, sync and export."""

from collections import defaultdict
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from ae4bv_bench.errors import InputError

if TYPE_CHECKING:
    from ae4bv_bench.results.table import Results

commands = typer.Typer()

Folder = Annotated[Path | None, Option(help="By default the newest under runs/.")]


@commands.command()
def status(workdir: Folder = None) -> None:
    """Show how far a run is, its failures and the time left."""
    from ae4bv_bench.tracking.progress import time_left
    from ae4bv_bench.tracking.store import Store
    from ae4bv_bench.tracking.workdir import Workdir

    folder = Workdir.existing(workdir)
    running = folder.is_running()
    with closing(Store(folder.store)) as store:
        stages = store.all("progress").values()
        failed = [record for record in store.failed_solves().values() if "not_run" not in record]
        state = (
            "running" if running else store.get("state", "run") or "stopped; run it again to resume"
        )
        print(f"{folder.path}: {state}\n{store.count('solve')} solves stored, {len(failed)} failed")
    for stage in stages:
        left = (
            "" if stage["done"] == stage["total"] else f", {time_left(stage.get('seconds_left'))}"
        )
        print(f"  {stage['stage']}: {stage['done']}/{stage['total']}{left}")
    by_cause = defaultdict(list)
    for record in failed:
        cause = " ".join(record["notes"])
        by_cause[record["method"], record["solver"], cause].append(record["instance"])
    for (method, solver, cause), instances in by_cause.items():
        print(f"  failed {len(instances)}x: {method} with {solver}, as on {instances[-1]}: {cause}")


@commands.command()
def report(
    workdirs: Annotated[list[Path] | None, Argument(help="Several are compared.")] = None,
    workdir: Folder = None,
    out: Annotated[Path | None, Option(help="By default the run's report.html.")] = None,
    tables: Annotated[Path | None, Option(help="Also write CSV and LaTeX to this folder.")] = None,
) -> None:
    """Build the dashboard of one run, or compare several."""
    from ae4bv_bench.atomic import write_atomically
    from ae4bv_bench.report.page import Merged, render_report, sections
    from ae4bv_bench.report.tables import Table
    from ae4bv_bench.results.table import read_results
    from ae4bv_bench.tracking.workdir import Workdir

    named = [*(workdirs or []), *([workdir] if workdir else [])]
    folders = [Workdir(path) for path in named] or [Workdir.existing(None)]
    runs = [read_results(folder.results) for folder in folders]
    out = out or (folders[0].report if len(runs) == 1 else Path("comparison.html"))
    if any(run.is_suite for run in runs):
        _report_suite(runs, out, tables)
        return
    write_atomically(out, render_report(runs))
    print(f"Wrote {out}")
    if tables is None:
        return
    for section in sections(Merged.of(runs)):
        if isinstance(section, Table):
            write_atomically(tables / f"{section.id}.csv", section.csv())
            write_atomically(tables / f"{section.id}.tex", section.latex())


def _report_suite(runs: list["Results"], out: Path, tables: Path | None) -> None:
    from ae4bv_bench.atomic import write_atomically
    from ae4bv_bench.suite.leaderboard import Leaderboard
    from ae4bv_bench.suite.page import grid_exports, render_leaderboard
    from ae4bv_bench.suite.tables import by_series, ranking

    if len(runs) > 1:
        raise InputError("a suite's report stands alone; add methods to its work directory instead")
    write_atomically(out, render_leaderboard(runs[0]))
    print(f"Wrote {out}")
    if tables:
        board = Leaderboard.of(runs[0])
        for grid in [ranking(board), *by_series(board)]:
            for ending, text in grid_exports(grid).items():
                write_atomically(tables / f"{grid.id}.{ending}", text)


@commands.command()
def ui(workdir: Folder = None, port: Annotated[int, Option(min=1, max=65535)] = 5000) -> None:
    """Browse a run in the MLflow UI, on this machine only."""
    from ae4bv_bench.tracking.ui import serve_ui
    from ae4bv_bench.tracking.workdir import Workdir

    serve_ui(Workdir.existing(workdir), port)


@commands.command()
def sync(workdir: Folder = None) -> None:
    """Bring MLflow up to date with a finished run."""
    from ae4bv_bench.pipeline.publishing import publish
    from ae4bv_bench.results.table import read_results
    from ae4bv_bench.suite.publishing import publish_suite
    from ae4bv_bench.tracking.workdir import Workdir

    folder = Workdir.existing(workdir)
    with folder.locked():
        run = read_results(folder.results)
        if not (publish_suite(folder, run) if run.is_suite else publish(folder, run, True)):
            raise typer.Exit(1)
    print("MLflow is up to date.")


@commands.command()
def export(
    name: Annotated[str, Argument(help="The registered model: the tuned experiment's name.")],
    out: Annotated[Path, Option(help="The model file to write.")],
    version: Annotated[int | None, Option(min=1, help="By default the newest.")] = None,
    workdir: Folder = None,
) -> None:
    """Fetch a model from the MLflow model registry."""
    from ae4bv_bench.learning.model_file import save_model
    from ae4bv_bench.tracking.mlflow_client import load_registered

    print(f"Wrote {save_model(load_registered(name, version, workdir), out)}")
