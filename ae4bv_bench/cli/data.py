"""Commands that make instance files and tables."""

from pathlib import Path
from typing import Annotated, Literal

import typer
from typer import Argument, Option

from ae4bv_bench.errors import InputError

commands = typer.Typer()

_Family = Literal[
    "file", "batch", "unit-commitment", "grid", "set-cover", "auction", "independent-set",
    "job-shop", "lot-sizing", "roster", "routing",
]  # fmt: skip


@commands.command()
def generate(
    family: Annotated[_Family, Argument()],
    out: Annotated[Path, Option(help="The folder to write to.")],
    parameters: Annotated[Path | None, Option(help="A CSV table: id and parameters.")] = None,
    solutions: Annotated[
        bool, Option("--solutions", help="Also write the table's optima.")
    ] = False,
    count: Annotated[int, Option(min=1, help="How many to draw, without a table.")] = 10,
    perturbation: Annotated[float, Option(min=0, max=0.99, help="How far numbers vary.")] = 0.05,
    split: Annotated[Literal["train", "validation", "test"], Option()] = "train",
    seed: Annotated[int, Option(min=0)] = 0,
    ending: Annotated[Literal["mps", "lp", "mps.gz", "lp.gz"], Option("--format")] = "mps",
    changes: Annotated[
        list[str] | None,
        Option("--set", metavar="KEY=VALUE", help="Such as events=5, or path=plan.mps for file."),
    ] = None,
) -> None:
    """Write instances as files: perturbed copies of one file, or those of a family."""
    from ae4bv_bench._plumbing.settings import parse_assignments, validate
    from ae4bv_bench.bench.experiment.family_settings import (
        GENERATED,
        BatchSettings,
        FileSettings,
        GridSettings,
        UnitCommitmentSettings,
    )
    from ae4bv_bench.bench.experiment.generating import write_instances
    from ae4bv_bench.bench.experiment.splits import drawn_instances, table_instances

    given = parse_assignments(changes or [], "--set") | {"kind": family}
    if family == "grid":
        if parameters or solutions:
            raise InputError("grid takes its days from --set fleet=FILE and --set profiles=DIR")
        write_instances(validate(GridSettings, given, "--set").instances(count), out, ending, count)
        print(f"Wrote {count} instances to {out}")
        return
    drawn = GENERATED | {"file": FileSettings}
    if family in drawn and (parameters or solutions):
        raise InputError(f"{family} is drawn at random, and takes no table of parameters")
    kinds = drawn | {"batch": BatchSettings, "unit-commitment": UnitCommitmentSettings}
    keyed = validate(kinds[family], given, "--set").create()
    if parameters:
        instances = table_instances(parameters, keyed, optima=solutions)
    elif solutions:
        raise InputError("--solutions needs --parameters, a table with objective and binaries")
    else:
        instances = drawn_instances(keyed, split, count, perturbation, seed)
    write_instances(instances, out, ending)
    print(f"Wrote {len(instances)} instances to {out}")


@commands.command()
def import_authors(
    clone: Annotated[Path, Argument(help="A clone of github.com/qushiyuan/AE4BV.")],
    out: Annotated[Path, Option(help="The folder for train.csv and test.csv.")] = Path(
        "data/batch-5pct"
    ),
) -> None:
    """Turn the paper's published 5% instances and optima into tables."""
    from ae4bv_bench.families import authors
    from ae4bv_bench.runtime.progress import progress

    for path, rows in authors.import_authors(clone, out, progress=progress).items():
        print(f"Wrote {rows} instances to {path}")
