"""Commands that run a suite, show its leaderboard, and set up the peers."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from ae4bv_bench.errors import InputError, unknown_name

if TYPE_CHECKING:
    from ae4bv_bench.report.leaderboard import Leaderboard

commands = typer.Typer()
SuiteName = Annotated[str, Argument(help="A YAML file, or a bundled name such as smoke.")]
Data = Annotated[Path | None, Option(help="The folder with the real series. By default ./data.")]
SuiteWorkdir = Annotated[Path | None, Option(help="By default runs/NAME.")]
Changes = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help="Such as 'methods=[rens,cp-sat]'.")
]


@commands.command()
def suite(
    name: SuiteName,
    data: Data = None,
    only: Annotated[
        list[str] | None, Option(metavar="SERIES", help="Run only this series.")
    ] = None,
    workdir: SuiteWorkdir = None,
    address: Annotated[
        str | None, Option(help="A Ray cluster; by default an embedded Ray.")
    ] = None,
    changes: Changes = None,
    download: Annotated[
        bool, Option("--download", help="Fetch the real series that --data lacks, with git.")
    ] = False,
    retry_failed: Annotated[
        bool, Option("--retry-failed", help="Redo the solves that failed or could not run.")
    ] = False,
    update_references: Annotated[
        Path | None, Option(metavar="CSV", help="Add better answers and new proofs to this file.")
    ] = None,
) -> None:
    """Rank methods on fixed series against stored references, or resume doing so."""
    from ae4bv_bench._plumbing.settings import parse_assignments
    from ae4bv_bench.bench.suite.settings import load_suite

    loaded = load_suite(name, parse_assignments(changes or [], "--set"))

    from ae4bv_bench.bench.suite.running import run_suite, suite_workdir
    from ae4bv_bench.report.leaderboard import Leaderboard

    results = run_suite(
        loaded, workdir, address, data=data, only=only or (), downloading=download,
        retry_failed=retry_failed, update_references=update_references,
    )  # fmt: skip
    _print_leaderboard(Leaderboard.of(results))
    folder = suite_workdir(loaded, workdir)
    if failures := int((results.solves.status == "failed")[results.solves.not_run.isna()].sum()):
        print(f"{failures} solves failed, and count as no answer; `ae4bv status` says why.")
    print(f"\nReport:  {folder.report}\nResults: {folder.results}")


@commands.command()
def leaderboard(
    sources: Annotated[
        list[Path],
        Argument(help="Work directories, or files from --keep. A series is from the last with it."),
    ],
    keep: Annotated[
        Path | None, Option(metavar="JSON", help="Write the results to a small file.")
    ] = None,
    page: Annotated[
        Path | None, Option(metavar="MARKDOWN", help="Write all tables as a page.")
    ] = None,
) -> None:
    """Show a suite's leaderboard, and keep it as a small file or a page."""
    from ae4bv_bench._plumbing.atomic import write_atomically
    from ae4bv_bench.report.kept_leaderboard import (
        joined_leaderboard,
        keep_leaderboard,
        read_leaderboard,
    )
    from ae4bv_bench.report.leaderboard_page import markdown

    board = joined_leaderboard(sources)
    if keep:
        keep_leaderboard(board, keep)
        board = read_leaderboard(keep)  # So that the page has the same rounding.
    if page:
        write_atomically(page, markdown(board))
    _print_leaderboard(board)


@commands.command()
def peers(
    names: Annotated[
        list[str] | None, Argument(help="balans, cp-sat or miplearn. By default all three.")
    ] = None,
) -> None:
    """Install the peers with pip, each in an environment of its own."""
    from ae4bv_bench.peers.packages import PACKAGES

    for name in names or []:
        if name not in PACKAGES:
            raise InputError(unknown_name("peer", name, PACKAGES))
    for package in (PACKAGES[name] for name in names or PACKAGES):
        if not package.is_installed:
            print(f"Installing {' and '.join(package.requirements)}", flush=True)
            package.install()
        print(f"{package.name} is ready in {package.folder}")


def _print_leaderboard(board: "Leaderboard") -> None:
    from ae4bv_bench.report.leaderboard_tables import by_series, ranking, remarks, terms_text
    from ae4bv_bench.report.network_gains import network_tables

    print(f"{terms_text(board)}\n+ marks better than plain, the solver alone, and ! marks worse.")
    marks, overall = {"better": " +", "worse": " !", "": "  "}, ranking(board)
    for table in by_series(board)[:3]:
        print(f"\n{table.title}\n{table.turned('Series').plain(marks)}")
    for table in network_tables(board):
        print(f"\n{table.title}\n{table.plain()}")
    print(f"\n{overall.title}, by the gap relative to plain's\n{overall.plain()}")
    print("", *remarks(board), sep="\n")
