"""A leaderboard in a small JSON file, which a project can keep in git."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ae4bv_bench._plumbing.atomic import write_atomically
from ae4bv_bench._plumbing.textfile import read_text
from ae4bv_bench.errors import InputError
from ae4bv_bench.report.leaderboard import COLUMNS, Leaderboard
from ae4bv_bench.report.leaderboard_tables import remarks, terms_text
from ae4bv_bench.report.results import read_results
from ae4bv_bench.runtime.workdir import Workdir

FORMAT = 1


def keep_leaderboard(board: Leaderboard, path: Path) -> None:
    """One solve a line, so that a change is easy to review."""
    head = json.dumps({"format": FORMAT, "about": board.about, "columns": COLUMNS}, indent=1)
    rows = (json.dumps(list(map(_short, row))) for row in board.solves.itertuples(index=False))
    write_atomically(path, head[:-2] + ',\n "solves": [\n' + ",\n".join(rows) + "\n]}\n")


def _short(value: Any) -> Any:
    if pd.isna(value):
        return None
    return float(f"{value:.5g}") if isinstance(value, float) else value


def read_leaderboard(path: Path) -> Leaderboard:
    text = read_text(path)
    try:
        kept = json.loads(text)
        if kept["format"] > FORMAT:
            raise InputError(f"{path}: has format {kept['format']}, from a newer release; upgrade")
        solves = pd.DataFrame(kept["solves"], columns=kept["columns"])[COLUMNS]
        board = Leaderboard(solves, kept["about"])
        terms_text(board), remarks(board)  # Between them, these read all of it.
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path}: is damaged or not a kept leaderboard ({error!r})") from None
    return board


def joined_leaderboard(sources: Sequence[Path]) -> Leaderboard:
    """From work directories and kept files."""
    board = _leaderboard_in(sources[0])
    for source in sources[1:]:
        later = _leaderboard_in(source)
        try:
            board = board.joined(later)
        except ValueError as error:
            raise InputError(f"{source}: cannot join {sources[0]}, as it has the {error}") from None
    return board


def _leaderboard_in(source: Path) -> Leaderboard:
    if not source.is_dir():
        return read_leaderboard(source)
    if not (results := read_results(Workdir(source).results)).is_suite:
        raise InputError(f"{source}: holds no suite; start one with `ae4bv suite smoke`")
    return Leaderboard.of(results)
