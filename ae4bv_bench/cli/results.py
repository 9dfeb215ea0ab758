"""Commands that look at a run: status, report, ui, sync and export."""

from collections import defaultdict
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

commands = typer.Typer()

Folder = Annotated[Path | None, Option(help="By default the newest under runs/.")]


@commands.command()
def status(workdir: Folder = None) -> None:
    """Show how far a run is, its failures and the time left."""
    from ae4bv_bench.runtime.progress import time_left
    from ae4bv_bench.runtime.store import Store
    from ae4bv_bench.runtime.workdir import Workdir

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
    from ae4bv_bench._plumbing.atomic import write_atomically
    from ae4bv_bench.report.publisher import page_of
    from ae4bv_bench.report.results import read_results
    from ae4bv_bench.runtime.workdir import Workdir

    named = [*(workdirs or []), *([workdir] if workdir else [])]
    folders = [Workdir(path) for path in named] or [Workdir.existing(None)]
    page = page_of([read_results(folder.results) for folder in folders])
    out = out or (folders[0].report if len(folders) == 1 else Path("comparison.html"))
    write_atomically(out, page.html())
    print(f"Wrote {out}")
    if tables:
        for name, exports in page.exports.items():
            for ending, export in exports.items():
                write_atomically(tables / f"{name}.{ending}", export.text)


@commands.command()
def ui(workdir: Folder = None, port: Annotated[int, Option(min=1, max=65535)] = 5000) -> None:
    """Browse a run in the MLflow UI, on this machine only."""
    from ae4bv_bench.runtime.ui import serve_ui
    from ae4bv_bench.runtime.workdir import Workdir

    serve_ui(Workdir.existing(workdir), port)


@commands.command()
def sync(workdir: Folder = None) -> None:
    """Bring MLflow up to date with a finished run."""
    from ae4bv_bench.report import publisher
    from ae4bv_bench.report.results import read_results
    from ae4bv_bench.runtime.workdir import Workdir

    folder = Workdir.existing(workdir)
    with folder.locked():
        if not publisher.sync(folder, read_results(folder.results)):
            raise typer.Exit(1)
    print("MLflow is up to date.")


@commands.command()
def export(
    name: Annotated[str, Argument(help="The registered model: the experiment's name.")],
    out: Annotated[Path, Option(help="The model file to write.")],
    version: Annotated[int | None, Option(min=1, help="By default the newest.")] = None,
    workdir: Annotated[Path | None, Option(help="A run, or a folder of runs; else runs/.")] = None,
) -> None:
    """Fetch a model from the MLflow model registry."""
    from ae4bv_bench.history.model_file import save_model
    from ae4bv_bench.runtime.mlflow_registry import load_registered

    print(f"Wrote {save_model(load_registered(name, version, workdir), out)}")
