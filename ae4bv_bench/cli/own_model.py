"""Commands for a user's own files: fit, solve and tighten."""

import json
import sys
import warnings
from contextlib import ExitStack, redirect_stdout
from math import inf
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Option

from ae4bv_bench._plumbing.deadline import (
    SOLVING_SHARE,
    DeadlineReached,
    enforced,
    seconds_left,
    set_deadline,
)
from ae4bv_bench._plumbing.interrupts import Interrupted
from ae4bv_bench._plumbing.numerals import gap_text, objective_text
from ae4bv_bench.cli import options as shared
from ae4bv_bench.cli.options import File, MethodOptions, Solver
from ae4bv_bench.daily.stale import stale_path, withheld
from ae4bv_bench.errors import InputError

if TYPE_CHECKING:
    from ae4bv_bench.learner import Learner
    from ae4bv_bench.mip.problem import Mip
    from ae4bv_bench.search.answer import Answer

commands = typer.Typer()

_UNKNOWN = dict.fromkeys(("speedup", "speedup_low", "gap_percent"))


@commands.command()
def fit(
    out: Annotated[Path, Option(help="The model file to write.")],
    solutions: Annotated[Path | None, Option(help="A folder of solution files.")] = None,
    instances: Annotated[Path | None, Option(help="A folder of MPS or LP files.")] = None,
    solver: Solver = None,
    time_budget: Annotated[float, Option(min=1, help="Seconds for all stages together.")] = 600,
    gap_budget: Annotated[float, Option(min=0, help="The mean loss to accept, in percent.")] = 0.01,
    time_limit: Annotated[float, Option(min=0.001, help="Seconds for any one solve.")] = 600,
    seed: shared.Seed = 0,
    address: Annotated[
        str | None, Option(help="A Ray cluster; by default an embedded Ray.")
    ] = None,
    workdir: Annotated[
        Path | None, Option(help="By default MODEL.solves, beside the model.")
    ] = None,
    threads: Annotated[int, Option(min=1, max=1024, help="For each solve.")] = 1,
    gap: shared.Gap = 1e-4,
    prove: Annotated[bool, Option("--prove", help="Tune for the time to a proof.")] = False,
    param: shared.SolverParams = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
    predictor: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Also tune and train this predictor, such as ae4bv-graph."),
    ] = None,
    plugin: shared.Plugins = None,
) -> None:
    """Learn a model from past instances and solutions, which pair by name."""
    from ae4bv_bench._plumbing.atomic import check_writable
    from ae4bv_bench.daily import fit as fitting
    from ae4bv_bench.history.model_file import model_path, save_model
    from ae4bv_bench.methods.auto import Auto

    check_writable(path := model_path(out))
    shared.load_plugins(plugin)
    workdir = workdir or Path(f"{path}.solves")
    with redirect_stdout(sys.stderr):  # Whatever Ray prints must stay out of the JSON.
        model = fitting.fit(
            solutions, instances, solver=solver, time_budget=time_budget, seed=seed, gap=gap,
            address=address, gap_budget_percent=gap_budget, time_limit=time_limit, workdir=workdir,
            threads=threads, prove=prove, params=shared.parse_params(param), name=path.stem,
            predictors=predictor or (),
        )  # fmt: skip
    told = sys.stderr if as_json else sys.stdout
    print(f"Wrote {save_model(model, out)} and {workdir / 'report.html'}", file=told)
    print(fitting.verdict(model), file=told)
    if as_json:
        unvalidated = {
            "method": model.options.get("auto", {}).get("inside", Auto.inside)
        } | _UNKNOWN
        promise = model.expectation.promise() if model.expectation else unvalidated
        print(json.dumps(promise | {"model": str(path), "workdir": str(workdir)}, allow_nan=False))


@commands.command()
def solve(
    file: File,
    model: Annotated[Path | None, Option(help="A model from `ae4bv fit` or a run.")] = None,
    method: Annotated[str | None, Option(help="By default auto, or plain without a model.")] = None,
    solver: Solver = None,
    time_limit: shared.TimeLimit = inf,
    threads: shared.Threads = None,
    gap: shared.Gap = 1e-4,
    seed: Annotated[int, Option(min=0)] = 0,
    prove: shared.Prove = False,
    option: MethodOptions = None,
    out: Annotated[Path | None, Option(help="The .sol file to write.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
    learn: Annotated[bool, Option("--learn", help="Add the answer to the model.")] = False,
    param: shared.SolverParams = None,
    duals: shared.Duals = False,
    workers: shared.Workers = None,
    address: shared.WorkersAddress = None,
    deadline: shared.Deadline = inf,
    log: shared.Log = None,
    plugin: shared.Plugins = None,
    start: Annotated[
        Path | None, Option(help="A solution file to begin from. It may be partial or infeasible.")
    ] = None,
    stable: shared.Stable = None,
    gap_budget: shared.GapBudget = None,
) -> None:
    """Solve one instance, with or without a model."""
    set_deadline(deadline)
    if out:
        _check_output(out, file, model)
    shared.check_log(log, file, model, out)
    settings: dict[str, Any] = {"method": method, "solver": solver, "log": log}
    settings |= {"threads": threads, "gap": gap, "seed": seed, "prove": prove, "duals": duals}
    settings |= {"stable_percent": stable, "gap_budget_percent": gap_budget}
    settings["on_answer"] = _show_answer if sys.stderr.isatty() else None
    with withheld(out), ExitStack() as stack:
        try:
            with enforced():
                from ae4bv_bench import api
                from ae4bv_bench.adapters import adapt
                from ae4bv_bench.daily.answer_file import keep_if_current

                problem = adapt(file)
                if out:
                    keep_if_current(out, problem.mip)
                # Where it is also the output, it has just been set aside.
                is_aside = start and out and not start.exists() and start.resolve() == out.resolve()
                settings["start"] = stale_path(out) if out and is_aside else start
                shared.load_plugins(plugin)
                series = _series(model) if learn else None
                settings["options"] = shared.parse_options(option)
                settings["params"] = shared.parse_params(param)
                settings["workers"] = stack.enter_context(shared.worker_group(workers, address))
                share = SOLVING_SHARE if learn or duals else 1
                settings["time_limit"] = min(time_limit, share * seconds_left())
                answer = (
                    series.answer(problem, **settings)
                    if series
                    else api.solve(problem, model, **settings)
                )
        except Interrupted as interrupt:
            if interrupt.answer:
                _deliver(problem.mip, interrupt.answer, out, as_json)
            raise
        except DeadlineReached:
            _deliver_nothing(as_json, method=method, solver=solver)
            raise typer.Exit(1) from None
        _deliver(problem.mip, answer, out, as_json)
    if series:  # Last, so that a fault here cannot cost the answer.
        told = len(answer.notes)
        try:
            with enforced():
                series.learn(problem.mip, answer, method)
        except DeadlineReached:
            answer.notes.append("warning: the answer stands, but the deadline cut learning short.")
        sys.stderr.writelines(f"{note}\n" for note in answer.notes[told:])
    raise typer.Exit(1 if answer.objective is None else 0)


def _series(model: Path | None) -> "Learner":
    from ae4bv_bench._plumbing.atomic import check_writable
    from ae4bv_bench.learner import Learner

    if model is None:
        raise InputError("--learn needs --model, the file to add to; it is made if missing")
    series = Learner(model)
    check_writable(series.path)
    return series


def _deliver_nothing(as_json: bool, **asked: str | None) -> None:
    """The deadline has passed, perhaps before the solving code was imported."""
    print("The deadline came before the solve could begin.", file=sys.stderr)
    shown = {"status": "time_limit", "objective": None, "bound": None, "seconds": 0.0} | asked
    shown |= dict.fromkeys(("mip_gap_percent", "changes", "conflict"))
    print(json.dumps(shown) if as_json else "status     time_limit\nobjective  none")


def _deliver(mip: "Mip", answer: "Answer", out: Path | None, as_json: bool) -> None:
    """The file is written first, and the result is printed even if that fails."""
    from ae4bv_bench.daily.answer_file import price_lines, store_answer

    try:
        if out and (told := store_answer(out, mip, answer, keep_better=answer.interrupted)):
            answer.notes.append(told)
    finally:
        sys.stderr.writelines(f"{note}\n" for note in answer.notes)
        shown = answer.as_dict()
        if as_json:
            print(json.dumps(shown, allow_nan=False))
        else:
            shown |= {"seconds": f"{answer.seconds:.3f}", "route": " > ".join(answer.route)}
            shown["mip gap"] = gap_text(answer.mip_gap_percent)
            shown["stopped by"] = answer.stop_reason
            names = ["status", "objective", "bound", "mip gap", "changes"]
            for name in (*names, "seconds", "stopped by", "method", "route", "solver"):
                print(f"{name:<10} {'none' if shown[name] is None else shown[name]}")
            sys.stdout.writelines(f"{line}\n" for line in price_lines(answer))


def _show_answer(seconds: float, objective: float) -> None:
    print(f"{seconds:8.2f} s  {objective_text(objective)}", file=sys.stderr)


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
        tightened = api.tighten(file, model, method, options=shared.parse_options(option))
    for warning in caught or []:
        print(f"warning: {warning.message}", file=sys.stderr)
    write_mip(tightened, out)
    rows, columns = tightened.matrix.shape
    free = int((tightened.binary & (tightened.lower < tightened.upper)).sum())
    print(f"Wrote {out}: {rows} rows, {columns} columns, {free} binaries left free.")


def _check_output(out: Path, *inputs: Path | None) -> None:
    from ae4bv_bench._plumbing.atomic import check_writable

    if out.exists() and any(path and path.exists() and out.samefile(path) for path in inputs):
        raise InputError(f"{out}: is also an input, which would be lost; choose another name")
    check_writable(out)
