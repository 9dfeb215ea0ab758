"""The command that solves a folder of instances in order."""

import json
import sys
from math import inf
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from ae4bv_bench.cli import options as shared

commands = typer.Typer()


@commands.command()
def series(
    folder: Annotated[Path, Argument(help="MPS or LP files, taken in natural name order.")],
    out: Annotated[Path, Option(help="The folder for solutions, the report and MLflow's runs.")],
    model: Annotated[Path | None, Option(help="Made if missing. By default in --out.")] = None,
    method: Annotated[
        str | None, Option(help="By default auto: ae4bv-search, or fit's choice.")
    ] = None,
    solver: shared.Solver = None,
    time_limit: shared.TimeLimit = inf,
    first_time_limit: Annotated[
        float | None, Option(min=0, metavar="SECONDS", help="Until there is a first answer.")
    ] = None,
    threads: shared.Threads = 1,
    gap: shared.Gap = 1e-4,
    seed: shared.Seed = 0,
    prove: shared.Prove = False,
    option: shared.MethodOptions = None,
    param: shared.SolverParams = None,
    compare_every: Annotated[
        int, Option(min=0, metavar="N", help="Also time plain and rens on every Nth instance.")
    ] = 0,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object an instance.")] = False,
) -> None:
    """Solve a folder in order, learning from each answer. Run again, it solves only new files."""
    from ae4bv_bench.pipeline.series import SeriesRun

    settings = {"method": method, "solver": solver, "time_limit": time_limit, "threads": threads}
    settings |= {"gap": gap, "seed": seed, "prove": prove}
    given = {"options": shared.parse_options(option), "params": shared.parse_params(param)}
    run = SeriesRun(folder, out, model, {**settings, **given}, first_time_limit, compare_every)
    for solved in run.solve_new():
        for note in solved["notes"]:
            print(f"{solved['instance']}: {note}", file=sys.stderr)
        line = (
            "{instance}: {status}, objective {objective}, {seconds:.2f} s, "
            "then {learning_seconds:.2f} s of learning"
        )
        print(json.dumps(solved, allow_nan=False) if as_json else line.format(**solved), flush=True)
    if run.unanswered:
        print(
            f"{len(run.unanswered)} instances have no answer, such as {run.unanswered[0]}. "
            "A longer --first-time-limit helps a cold start.",
            file=sys.stderr,
        )
    raise typer.Exit(2 if run.refused else 1 if run.unanswered else 0)
