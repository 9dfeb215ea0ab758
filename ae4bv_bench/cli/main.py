"""The `ae4bv` command: its subcommands, and how errors end it."""

import os
import sys
from typing import Annotated

import typer

from ae4bv_bench import __version__
from ae4bv_bench.cli import data, experiments, measure, own_model, results, series
from ae4bv_bench.errors import Ae4bvError
from ae4bv_bench.missing import needing_full_install
from ae4bv_bench.redaction import redact

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _group in (experiments, own_model, series, results, data):
    app.add_typer(_group.commands)
app.add_typer(measure.commands, name="measure")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"ae4bv-bench {__version__}")
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """Learn cuts from past optima of a MIP, and measure what they gain and lose."""


def main() -> None:
    # Before NumPy loads: a solve's time must not depend on how many cores BLAS finds.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    try:
        with needing_full_install():
            app(prog_name="ae4bv")
    except UnicodeEncodeError as error:
        cause = (
            f"{error.object!a} cannot be spelt in this locale; set LC_ALL=C.UTF-8 or PYTHONUTF8=1"
        )
        print(f"error: {cause}", file=sys.stderr)
        sys.exit(2)
    except (Ae4bvError, OSError) as error:
        print(f"error: {redact(str(error))}", file=sys.stderr)
        sys.exit(getattr(error, "exit_status", 1))
