"""Commands for a user's own files: fit, solve and tighten."""

import json
import sys
import warnings
from math import inf
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from ae4bv_bench.errors import InputError

commands = typer.Typer()

File = Annotated[Path, Argument(help="An MPS or LP file, gzipped or not.")]
Solver = Annotated[
    str | None,
    Option(help="gurobi, scip, highs or copt. By default Gurobi if licensed for it, else SCIP."),
]
MethodOptions = Annotated[
    list[str] | None, Option("--option", metavar="KEY=VALUE", help="Set an option of the method.")
]


@commands.command()
def fit(
    out: Annotated[Path, Option(help="The model file to write.")],
    solutions: Annotated[Path | None, Option(help="A folder of .sol files.")] = None,
    instances: Annotated[Path | None, Option(help="A folder of MPS or LP files.")] = None,
    solver: Solver = None,
    time_budget: Annotated[float, Option(min=1, help="Seconds for learning and choosing.")] = 600,
    gap_budget: Annotated[float, Option(min=0, help="The mean loss to accept, in percent.")] = 0.01,
    time_limit: Annotated[float, Option(min=0.001, help="Seconds for any one solve.")] = 600,
    seed: Annotated[int, Option(min=0, max=2**31 - 1)] = 0,
    address: Annotated[str | None, Option(help="A Ray cluster for the missing solves.")] = None,
) -> None:
    """Learn a model from past instances and solutions, which pair by name."""
    from ae4bv_bench.atomic import check_writable
    from ae4bv_bench.learning.model_file import model_path, save_model
    from ae4bv_bench.study import fitting

    check_writable(model_path(out))
    model = fitting.fit(
        solutions, instances, solver=solver, time_budget=time_budget, gap_budget_percent=gap_budget,
        time_limit=time_limit, seed=seed, workdir=f"{model_path(out)}.solves", address=address,
    )  # fmt: skip
    print(f"Wrote {save_model(model, out)}")
    print(fitting.verdict(model))


@commands.command()
def solve(
    file: File,
    model: Annotated[Path | None, Option(help="A model from `ae4bv fit` or a run.")] = None,
    method: Annotated[str | None, Option(help="By default auto, or plain without a model.")] = None,
    solver: Solver = None,
    time_limit: Annotated[float, Option(min=0, metavar="SECONDS", show_default=False)] = inf,
    threads: Annotated[int, Option(min=1, max=1024)] = 1,
    gap: Annotated[float, Option(min=0, help="The solver's relative gap.")] = 1e-4,
    seed: Annotated[int, Option(min=0)] = 0,
    prove: Annotated[bool, Option("--prove", help="Go on to a proof of optimality.")] = False,
    option: MethodOptions = None,
    out: Annotated[Path | None, Option(help="The .sol file to write.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Solve one instance, with or without a model."""
    from ae4bv_bench import api
    from ae4bv_bench.mip.solution_file import write_solution

    if out:
        _check_output(out, file, model)
    answer = api.solve(
        file, model, method, solver, time_limit=time_limit, threads=threads, gap=gap, seed=seed,
        prove=prove, options=_parse_options(option),
    )  # fmt: skip
    for note in answer.notes:
        print(note, file=sys.stderr)
    if out and answer.values is not None and answer.objective is not None:
        write_solution(out, answer.values, answer.objective, answer.status)
    shown = answer.as_dict()
    if as_json:
        print(json.dumps(shown, allow_nan=False))
    else:
        shown |= {"seconds": f"{answer.seconds:.3f}", "route": " > ".join(answer.route)}
        for name in ("status", "objective", "bound", "seconds", "method", "route", "solver"):
            print(f"{name:<10} {'none' if shown[name] is None else shown[name]}")
    raise typer.Exit(1 if answer.objective is None else 0)


@commands.command()
def tighten(
    file: File,
    model: Annotated[Path, Option(help="A model from `ae4bv fit` or a run.")],
    out: Annotated[Path, Option(help="The MPS or LP file to write.")],
    method: Annotated[str | None, Option(help="By default ae4bv-local, or else ae4bv.")] = None,
    option: MethodOptions = None,
) -> None:
    """Write the tightened problem, for any other solver."""
    from ae4bv_bench import api
    from ae4bv_bench.mip.files import write_mip

    _check_output(out, file, model)
    with warnings.catch_warnings(record=True, action="always") as caught:
        tightened = api.tighten(file, model, method, options=_parse_options(option))
    for warning in caught or []:
        print(f"warning: {warning.message}", file=sys.stderr)
    write_mip(tightened, out)
    rows, columns = tightened.matrix.shape
    free = int((tightened.binary & (tightened.lower < tightened.upper)).sum())
    print(f"Wrote {out}: {rows} rows, {columns} columns, {free} binaries left free.")


def _parse_options(assignments: list[str] | None) -> dict[str, Any] | None:
    if not assignments:
        return None
    from ae4bv_bench.settings import parse_assignments

    return parse_assignments(assignments, "--option")


def _check_output(out: Path, *inputs: Path | None) -> None:
    from ae4bv_bench.atomic import check_writable

    if out.exists() and any(path and path.exists() and out.samefile(path) for path in inputs):
        raise InputError(f"{out}: is also an input, which would be lost; choose another name")
    check_writable(out)
