"""Commands that run an experiment, whole or up to a stage."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

commands = typer.Typer()


def _stage_command(until: str, with_tuning: bool = False) -> Callable[..., None]:
    def command(
        experiment: Annotated[str, Argument(help="A YAML file, or a bundled name: quickstart.")],
        workdir: Annotated[Path | None, Option(help="By default runs/NAME.")] = None,
        address: Annotated[
            str | None, Option(help="A Ray cluster; by default an embedded Ray.")
        ] = None,
        changes: Annotated[
            list[str] | None,
            Option("--set", metavar="KEY=VALUE", help="Such as instances.train=500."),
        ] = None,
        dry_run: Annotated[
            bool, Option("--dry-run", help="Only list the work. Plugins still run.")
        ] = False,
        retry_failed: Annotated[bool, Option("--retry-failed", help="Redo failed solves.")] = False,
    ) -> None:
        from ae4bv_bench._plumbing.settings import parse_assignments
        from ae4bv_bench.bench.experiment.loading import load_experiment

        given = parse_assignments(changes or [], "--set")
        loaded = load_experiment(experiment, given)
        if with_tuning and loaded.tune is None:
            loaded = load_experiment(experiment, given | {"tune": {}})

        from ae4bv_bench.bench.experiment.dry_run import plan_work
        from ae4bv_bench.bench.experiment.run import run_experiment, workdir_of
        from ae4bv_bench.cli import display

        if dry_run:
            display.print_plan(plan_work(loaded))
            return
        display.print_results(run_experiment(loaded, workdir, address, until, retry_failed))
        if until == "benchmark":
            display.print_next_steps(workdir_of(loaded, workdir))
        else:
            print(f"The stage {until} is stored in {workdir_of(loaded, workdir).path}")

    return command


commands.command("run", help="Run an experiment, or resume it.")(_stage_command("benchmark"))
commands.command("tune", help="Run an experiment with a Ray Tune search, and register the winner.")(
    _stage_command("benchmark", with_tuning=True)
)
for _stage, _help in {
    "collect": "solve the training and validation instances",
    "train": "train the networks",
    "select": "build the model and its cuts, and choose the methods' options",
    "benchmark": "time the methods on the test instances",
}.items():
    commands.command(_stage, help=f"One stage: {_help}.")(_stage_command(_stage))
