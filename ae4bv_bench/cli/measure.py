"""Commands that benchmark the framework itself."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from ae4bv_bench.cli.suite import Changes, Data, SuiteName, SuiteWorkdir
from ae4bv_bench.errors import InputError

commands = typer.Typer(help="Benchmark the framework itself.", no_args_is_help=True)
_Finished = Annotated[Path, typer.Argument(help="The work directory of a finished suite.")]
# The search's settings that act on every series.
_GENERAL = (
    "hope", "solver_hope", "solver_patience", "memory", "step", "stall_share", "aimed_use", "noise",
)  # fmt: skip


@commands.command()
def survival(count: Annotated[int, Option(min=20)] = 10_000) -> None:
    """Solve small instances on two Ray nodes, and kill one midway."""
    from ae4bv_bench.bench.measurements.survival import measure_survival

    _print(measure_survival(count))


@commands.command()
def efficiency(count: Annotated[int, Option(min=1)] = 100, solver: str = "gurobi") -> None:
    """Compare the actors with a bare multiprocessing pool, on solves of about a second."""
    from ae4bv_bench.bench.measurements.efficiency import measure_efficiency

    _print(measure_efficiency(count, solver))


@commands.command()
def scaling(
    instances: Annotated[int, Option(min=2)] = 1000,
    binaries: Annotated[int, Option(min=10)] = 500,
    factor: Annotated[int, Option(min=2)] = 10,
) -> None:
    """Learn from files at one size, then with more instances, then with more binaries."""
    from ae4bv_bench.bench.measurements.scaling import measure_scaling

    sizes = [(instances, binaries), (factor * instances, binaries), (instances, factor * binaries)]
    _print_rows([measure_scaling(*size) for size in sizes])


@commands.command()
def reading(
    file: Annotated[Path, typer.Argument(help="An MPS or LP file.")],
    factor: Annotated[int, Option(min=2, help="How much larger the second size is.")] = 10,
) -> None:
    """Time our readers against HiGHS's, on this instance and on a larger one made of its copies."""
    from ae4bv_bench.bench.measurements.reading import measure_reading

    _print_rows(measure_reading(file, [1, factor]))


@commands.command()
def promises(
    workdir: Annotated[Path, Option(help="For the series and their models.")] = Path(
        "runs/promises"
    ),
    time_budget: Annotated[float, Option(min=1, help="Seconds for each `fit`.")] = 120,
    solver: str = "gurobi",
    history: Annotated[int, Option(min=8)] = 60,
    later: Annotated[int, Option(min=1)] = 15,
) -> None:
    """Hold what `fit` expects against what `auto` then delivers, on two series that move."""
    from ae4bv_bench.bench.measurements.promises import measure_promises

    _print_rows(measure_promises(workdir, solver, time_budget, history, later))


@commands.command()
def workers(
    workdir: _Finished,
    count: Annotated[int, Option(min=2, help="How many workers.")] = 16,
    method: str = "ae4bv-search",
) -> None:
    """Estimate what more workers would gain, by replaying the steps that one worker took."""
    from ae4bv_bench.bench.measurements.more_workers import estimate_workers

    _print_rows(estimate_workers(workdir, method, count))


@commands.command()
def half_time(
    workdir: _Finished,
    method: str = "rens",
) -> None:
    """Compare a method's primal gap with that of the solver alone at half of the time limit."""
    from ae4bv_bench.bench.measurements.half_time import against_half_time

    _print_rows(against_half_time(workdir, method))


@commands.command()
def gap_budget(
    workdir: _Finished,
    percent: Annotated[float, Option(min=0, help="The budget.")] = 0.1,
    method: str = "knn-search",
    slowdown: Annotated[
        float,
        Option(min=1, help="A drift: from the middle test on, answers take this much longer."),
    ] = 1,
) -> None:
    """Estimate what stopping early would save and lose, by replaying days that ran in full."""
    from ae4bv_bench.bench.measurements.early_stops import replayed_stops
    from ae4bv_bench.bench.measurements.suite_runs import runs_of

    _print_rows(replayed_stops(run, percent, slowdown) for run in runs_of(workdir, method))


@commands.command()
def members(workdir: _Finished, method: str = "knn-search") -> None:
    """Show each neighbourhood's share of the time and of the gains in a finished suite."""
    from ae4bv_bench.bench.measurements.member_shares import member_shares
    from ae4bv_bench.bench.measurements.suite_runs import runs_of

    _print_rows(member_shares(runs_of(workdir, method)))


@commands.command()
def settings(
    name: SuiteName,
    data: Data = None,
    workdir: SuiteWorkdir = None,
    changes: Changes = None,
    setting: Annotated[
        list[str] | None, Option(help="Tune this one. By default eight that act on every series.")
    ] = None,
    trials: Annotated[int, Option(min=1)] = 24,
) -> None:
    """Tune the search on a suite's learning days, and judge that on each series left out."""
    from ae4bv_bench._plumbing.settings import parse_assignments
    from ae4bv_bench.bench.measurements.tuned_settings import tuned_settings
    from ae4bv_bench.bench.suite.settings import load_suite

    suite = load_suite(name, parse_assignments(changes or [], "--set"))
    _print_rows(tuned_settings(suite, setting or _GENERAL, trials, data, workdir))


@commands.command()
def deadlines(
    file: Annotated[Path, typer.Argument(help="An MPS or LP file.")],
    seconds: Annotated[list[float], Option(min=0.1, help="A deadline; may be repeated.")],
    copies: Annotated[int, Option(min=1, help="How many times as large to make it.")] = 1,
    solver: str = "highs",
    workers: Annotated[int, Option(min=1)] = 2,
) -> None:
    """Time whole `solve` commands against their deadlines, and read their peak memory."""
    from ae4bv_bench.bench.measurements.deadlines import measure_deadlines

    _print_rows(measure_deadlines(file, copies, seconds, solver, workers))


@commands.command()
def swap(
    side: Annotated[int, Option(min=2, help="The model has the square of this in columns.")] = 100,
    days: Annotated[int, Option(min=2)] = 12,
) -> None:
    """Time our solvers for Pyomo, PuLP and CVXPY against their own HiGHS, on an easy model."""
    from importlib.util import find_spec

    from ae4bv_bench.bench.measurements.swap import measure_swap

    if missing := [name for name in ("pyomo", "pulp", "cvxpy") if not find_spec(name)]:
        raise InputError(f"this needs more packages; run `pip install {' '.join(missing)}`")
    _print_rows(measure_swap(side, days))


def _print_rows(measured: Iterable[dict[str, Any]]) -> None:
    from ae4bv_bench.report.table import plain_table

    rows = list(measured)
    print(plain_table(list(rows[0]), ([str(value) for value in row.values()] for row in rows)))


def _print(figures: dict[str, Any]) -> None:
    for name, value in figures.items():
        print(f"{name}: {value}")
