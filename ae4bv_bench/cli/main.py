"""The `ae4bv` command: its subcommands, and how errors end it."""

import os
import signal
import sys
import threading
import warnings
from math import inf
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from ae4bv_bench import __version__
from ae4bv_bench._plumbing.deadline import seconds_left
from ae4bv_bench._plumbing.interrupts import SOLVER_THREAD, raise_interrupted, signal_of
from ae4bv_bench._plumbing.missing import needing_full_install
from ae4bv_bench._plumbing.redaction import redact
from ae4bv_bench.cli import data, experiments, measure, own_model, results, series, suite
from ae4bv_bench.errors import Ae4bvError, InputWarning

_RESUME = "What was finished is kept, and the same command goes on from there."
_AFTER_A_STOP = {
    "solve": "The same command solves it again, and --time-limit makes it stop by itself.",
    **dict.fromkeys(("series", "fit", "run", "tune", "collect", "train", "select"), _RESUME),
    **dict.fromkeys(("benchmark", "suite", "improve"), _RESUME),
}


class _Stoppable(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt as interrupt:
            advice = _AFTER_A_STOP.get(ctx.invoked_subcommand, "")
            print(f"Stopped. {advice}".strip(), file=sys.stderr, flush=True)
            status = 128 + signal_of(interrupt)
            if any(thread.name == SOLVER_THREAD for thread in threading.enumerate()):
                sys.stdout.flush()
                os._exit(status)  # Python would wait for a solver that is slow to stop.
            raise typer.Exit(status) from None


app = typer.Typer(
    cls=_Stoppable,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _group in (experiments, own_model, series, suite, results, data):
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
    """Learn from past answers of a mixed-integer program to solve the next one sooner.

    Start with `series` on a folder of your instances, or with `run quickstart`.
    """


def _show_input_warnings_plainly() -> None:
    usual = warnings.formatwarning

    def format_warning(message: Warning | str, category: type[Warning], *place: Any) -> str:
        is_ours = issubclass(category, InputWarning)
        return f"warning: {message}\n" if is_ours else usual(message, category, *place)

    warnings.formatwarning = format_warning  # type: ignore[assignment]


def main() -> None:
    # Before NumPy loads: a solve's time must not depend on how many cores BLAS finds.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    signal.signal(signal.SIGTERM, raise_interrupted)
    _show_input_warnings_plainly()
    try:
        with needing_full_install():
            app(prog_name="ae4bv")
    except SystemExit as ending:
        if seconds_left() < inf and isinstance(ending.code, int):
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(ending.code)  # Python would free its memory, and wait for a slow solver.
        raise
    except UnicodeEncodeError as error:
        cause = (
            f"{error.object!a} cannot be spelt in this locale; set LC_ALL=C.UTF-8 or PYTHONUTF8=1"
        )
        print(f"error: {cause}", file=sys.stderr)
        sys.exit(2)
    except (Ae4bvError, OSError) as error:
        print(f"error: {redact(str(error))}", file=sys.stderr)
        sys.exit(getattr(error, "exit_status", 1))
