"""The command that solves a folder of instances in order."""

import json
import sys
from contextlib import ExitStack
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from ae4bv_bench._plumbing.deadline import DeadlineReached, enforced, set_deadline
from ae4bv_bench._plumbing.missing import needing_full_install
from ae4bv_bench._plumbing.numerals import gap_text, objective_text
from ae4bv_bench.cli import options as shared
from ae4bv_bench.errors import InputError

if TYPE_CHECKING:
    from ae4bv_bench.daily.series_training import SeriesTraining

commands = typer.Typer()


@commands.command()
def series(
    folder: Annotated[Path, Argument(help="MPS or LP files, taken in natural name order.")],
    out: Annotated[Path, Option(help="The folder for solutions, the report and MLflow's runs.")],
    model: Annotated[Path | None, Option(help="Made if missing. By default in --out.")] = None,
    method: Annotated[
        str | None, Option(help="By default auto: knn-search, or fit's choice.")
    ] = None,
    solver: shared.Solver = None,
    time_limit: shared.TimeLimit = inf,
    first_time_limit: Annotated[
        float | None, Option(min=0, metavar="SECONDS", help="Until there is a first answer.")
    ] = None,
    threads: shared.Threads = None,
    gap: shared.Gap = 1e-4,
    seed: shared.Seed = 0,
    prove: shared.Prove = False,
    option: shared.MethodOptions = None,
    param: shared.SolverParams = None,
    compare_every: Annotated[
        int, Option(min=0, metavar="N", help="Also time plain and rens on every Nth instance.")
    ] = 0,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object an instance.")] = False,
    duals: shared.Duals = False,
    workers: shared.Workers = None,
    address: shared.WorkersAddress = None,
    deadline: shared.Deadline = inf,
    log: shared.Log = None,
    plugin: shared.Plugins = None,
    training_budget: Annotated[
        float,
        Option(
            min=0, metavar="SECONDS", help="After solving, train a predictor where that is due."
        ),
    ] = 0,
    predictor: Annotated[
        list[str] | None, Option(metavar="NAME", help="Which to train. By default ae4bv-graph.")
    ] = None,
    share: Annotated[
        bool,
        Option("--share", help="Send the results and the model to MLFLOW_TRACKING_URI's server."),
    ] = False,
    stable: shared.Stable = None,
    gap_budget: shared.GapBudget = None,
) -> None:
    """Solve a folder in order, learning from each answer. Run again, it solves only new files."""
    from ae4bv_bench.daily.series_run import SeriesRun

    set_deadline(deadline)
    shared.check_log(log, model)
    settings: dict[str, Any] = {"method": method, "solver": solver, "time_limit": time_limit}
    settings |= {"gap": gap, "seed": seed, "prove": prove, "duals": duals, "threads": threads}
    settings |= {"stable_percent": stable, "gap_budget_percent": gap_budget}
    run = SeriesRun(folder, out, model, settings, first_time_limit, compare_every, is_shared=share)
    run.withdraw_outdated()
    settings |= {"options": shared.parse_options(option), "params": shared.parse_params(param)}
    try:
        with ExitStack() as stack:
            with enforced():
                shared.load_plugins(plugin)
                run.training = _training(training_budget, predictor or [], address)
                group = stack.enter_context(shared.worker_group(workers, address))
                settings |= {"workers": group, "log": log}
            for solved in run.solve_new():
                _show(solved, as_json)
    except DeadlineReached:
        print("The deadline has come. The same command solves what is left.", file=sys.stderr)
        raise typer.Exit(1) from None
    if run.unanswered:
        print(
            f"{len(run.unanswered)} instances have no answer, such as {run.unanswered[0]}. "
            "Where time ran out, a longer --first-time-limit helps a cold start.",
            file=sys.stderr,
        )
    raise typer.Exit(2 if run.refused else 1 if run.unanswered else 0)


def _training(seconds: float, names: list[str], address: str | None) -> "SeriesTraining | None":
    if not seconds:
        if names:
            raise InputError("--predictor needs a --training-budget")
        return None
    with needing_full_install():
        from ae4bv_bench.daily.series_training import SeriesTraining

    return SeriesTraining(seconds, names, address)


def _show(solved: dict[str, Any], as_json: bool) -> None:
    for note in solved["notes"]:
        print(f"{solved['instance']}: {note}", file=sys.stderr)
    print(json.dumps(solved, allow_nan=False) if as_json else day_line(solved), flush=True)


def day_line(solved: dict[str, Any]) -> str:
    objective = solved["objective"]
    found = "no answer" if objective is None else f"objective {objective_text(objective)}"
    if (gap := solved.get("mip_gap_percent")) is not None:
        found += f", MIP gap {gap_text(gap)}"
    if solved.get("changes") is not None:
        found += f", {solved['changes']} changes"
    if solved.get("saved_seconds") is not None:
        found += ", stopped by the gap budget"
    line = "{instance}: {status}, {}, {seconds:.2f} s, then {learning_seconds:.2f} s of learning"
    lines = [line.format(found, **solved)]
    for method, own in solved.get("comparison", {}).items():
        value = "no answer" if own["objective"] is None else objective_text(own["objective"])
        lines.append(f"  {method}: {own['status']}, {value}, {own['seconds']:.2f} s")
    return "\n".join(lines)


@commands.command()
def improve(
    folder: Annotated[Path, Argument(help="The MPS or LP files that the model has learned from.")],
    model: Annotated[Path, Option(help="A model file, or the folder that holds one.")],
    time_budget: Annotated[float, Option(min=1, help="Seconds for this run.")] = 3600,
    solver: shared.Solver = None,
    address: Annotated[
        str | None, Option(help="A Ray cluster; by default an embedded Ray.")
    ] = None,
    workdir: Annotated[
        Path | None, Option(help="By default MODEL.improve, beside the model.")
    ] = None,
) -> None:
    """Spend idle time on better answers to past instances. Solves may go on meanwhile."""
    from ae4bv_bench.daily import improve as improving

    gains = improving.improve(
        folder, model, time_budget=time_budget, solver=solver, address=address, workdir=workdir
    )
    for name, (before, after) in gains.items():
        print(f"{name}: from {objective_text(before)} to {objective_text(after)}")
    print(f"{len(gains)} answers are better than before.")


@commands.command()
def history(
    model: Annotated[Path, Argument(help="A model file, or the folder that holds one.")],
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
    forget: Annotated[
        list[str] | None,
        Option(
            metavar="INSTANCE", help="Remove an instance, by its name or a number such as '#3'."
        ),
    ] = None,
) -> None:
    """List the instances that a model has learned from, with the gap of each answer."""
    from ae4bv_bench.daily.series import Series
    from ae4bv_bench.history.model_file import load_model
    from ae4bv_bench.predictors.ledger import entries
    from ae4bv_bench.report.table import plain_table

    loaded = load_model(model)
    if forget:
        Series(model).forget(*forget)
        print(f"Forgot {', '.join(forget)}.", file=sys.stderr)
        loaded = load_model(model)
    listed = list(enumerate(entries(loaded.history), 1))
    if as_json:
        rows = [
            {"number": number, "instance": entry.name or None, "objective": entry.objective}
            | {"gap_percent": entry.gap_percent, "learned": entry.learned or None}
            | {"made": entry.made, "set_aside": entry.doubt or None}
            for number, entry in listed
        ]
        print(json.dumps({"model": str(model), "instances": rows}, allow_nan=False))
        return
    cells = (
        (
            entry.name or "(no name)",
            f"#{number}",
            entry.learned[:16].replace("T", " ") or "-",
            "unknown" if entry.objective is None else objective_text(entry.objective),
            "unknown" if entry.gap_percent is None else f"{entry.gap_percent:.3g}",
            "set aside" if entry.doubt else "made by fit" if entry.made else "learned",
        )
        for number, entry in listed
    )
    heads = ("Instance", "Number", "Date (UTC)", "Objective", "MIP gap %", "State")
    print(plain_table(heads, cells))
    for number, entry in listed:
        if entry.doubt:
            print(f"{entry.name} (#{number}) was set aside, as {entry.doubt}.")
