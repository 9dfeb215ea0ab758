"""Options that several commands share."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ae4bv_bench.errors import InputError

if TYPE_CHECKING:
    from ae4bv_bench.search.members import WorkerGroup

File = Annotated[Path, Argument(help="An MPS or LP file, packed or not.")]
Solver = Annotated[
    str | None,
    Option(help="gurobi, scip, highs or copt. By default the model's, else Gurobi, else SCIP."),
]
MethodOptions = Annotated[
    list[str] | None, Option("--option", metavar="KEY=VALUE", help="Set an option of the method.")
]
SolverParams = Annotated[
    list[str] | None,
    Option("--param", metavar="NAME=VALUE", help="Set a parameter of the solver, by its own name."),
]
TimeLimit = Annotated[
    float, Option(min=0, metavar="SECONDS", show_default=False, help="For one instance.")
]
Threads = Annotated[
    int | None, Option(min=1, max=1024, help="The cores to use. By default --workers, or all.")
]
GapBudget = Annotated[
    float | None,
    Option(
        min=0,
        metavar="PERCENT",
        help="Stop once past days say that more time is unlikely to gain this much.",
    ),
]
Gap = Annotated[float, Option(min=0, help="The relative gap at which the solver stops.")]
Seed = Annotated[int, Option(min=0, max=2**31 - 1)]
Stable = Annotated[
    float | None,
    Option(
        min=0,
        metavar="PERCENT",
        help="Within this much of the best plan found, change the previous plan least.",
    ),
]
Duals = Annotated[
    bool, Option("--duals", help="Also give duals and reduced costs, with the integers fixed.")
]
Prove = Annotated[bool, Option("--prove", help="Go on to a proof of optimality.")]
Workers = Annotated[
    int | None,
    Option(min=1, max=1024, help="Processes side by side. By default one for each thread."),
]
WorkersAddress = Annotated[
    str | None, Option("--address", help="Run the workers on this Ray cluster.")
]
Deadline = Annotated[
    float,
    Option(min=0, metavar="SECONDS", show_default=False, help="For the whole command."),
]
Log = Annotated[Path | None, Option(metavar="FILE", help="Add the solver's own log to this file.")]
Plugins = Annotated[
    list[Path] | None,
    Option(
        "--plugin",
        metavar="FILE",
        help="A Python file that adds methods, neighbourhoods or predictors.",
    ),
]


def load_plugins(files: list[Path] | None) -> None:
    from ae4bv_bench._plumbing.plugins import load_plugin

    for file in files or []:
        load_plugin(file)


@contextmanager
def worker_group(workers: int | None, address: str | None) -> Iterator["int | WorkerGroup | None"]:
    if address is None:
        yield workers
        return
    from ae4bv_bench.runtime.ray_workers import ray_workers

    with ray_workers(workers or 1, address) as actors:
        yield actors


def check_log(log: Path | None, *others: Path | None) -> None:
    """A log is added to its file, which would spoil any other."""
    if log is None:
        return
    from ae4bv_bench.mip.files import MODEL_KINDS, split_name

    is_other = any(other and other.resolve() == log.resolve() for other in others)
    if is_other or split_name(log)[1] in (*MODEL_KINDS, "sol", "ae4bv"):
        raise InputError(
            f"{log}: names an instance, an answer or a model; give the log its own file"
        )


def parse_options(assignments: list[str] | None) -> dict[str, Any] | None:
    if not assignments:
        return None
    from ae4bv_bench._plumbing.settings import parse_assignments

    return parse_assignments(assignments, "--option")


def parse_params(assignments: list[str] | None) -> dict[str, Any]:
    """Numbers become numbers. All else stays text, which each solver reads in its own way."""
    params: dict[str, Any] = {}
    for assignment in assignments or []:
        name, equals, text = (part.strip() for part in assignment.partition("="))
        if not (name and equals and text):
            raise InputError(f"--param {assignment}: expected NAME=VALUE")
        params[name] = _number(text)
    return params


def _number(text: str) -> Any:
    for kind in (int, float):
        try:
            return kind(text) if abs(kind(text)) < 1e308 else text
        except ValueError:
            continue
    return text
