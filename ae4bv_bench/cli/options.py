"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ae4bv_bench.errors import InputError

File = Annotated[Path, Argument(help="An MPS or LP file, packed or not.")]
Solver = Annotated[
    str | None,
    Option(help="gurobi, scip, highs or copt. By default Gurobi if licensed for it, else SCIP."),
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
Threads = Annotated[int, Option(min=1, max=1024, help="For each solve.")]
Gap = Annotated[float, Option(min=0, help="The relative gap at which the solver stops.")]
Seed = Annotated[int, Option(min=0, max=2**31 - 1)]
Duals = Annotated[
    bool, Option("--duals", help="Also give duals and reduced costs, with the integers fixed.")
]
Prove = Annotated[bool, Option("--prove", help="Go on to a proof of optimality.")]


def parse_options(assignments: list[str] | None) -> dict[str, Any] | None:
    if not assignments:
        return None
    from ae4bv_bench.settings import parse_assignments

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
