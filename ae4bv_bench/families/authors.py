"""Turn a clone of the paper's repository, github.com/qushiyuan/AE4BV, into instance tables."""

import csv
import io
import zipfile
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

import numpy as np

from ae4bv_bench._plumbing.atomic import write_atomically
from ae4bv_bench.errors import InputError
from ae4bv_bench.families.batch import BatchFamily
from ae4bv_bench.families.plant import Plant
from ae4bv_bench.mip.files import SOLUTION_KINDS, find_files
from ae4bv_bench.mip.solution_file import read_solution

# Given a stage and a count, it yields the function to call for each item.
Progress = Callable[[str, int], AbstractContextManager[Callable[[], None]]]


def _no_progress(stage: str, total: int) -> AbstractContextManager[Callable[[], None]]:
    return nullcontext(lambda: None)


def import_authors(
    clone: Path, out: Path, percent: int = 5, progress: Progress = _no_progress
) -> dict[Path, int]:
    """Write `train.csv` and `test.csv`. Returns the number of rows of each."""
    family = BatchFamily()
    names = list(family.nominal)
    tables = {}
    for split in ("Train", "Test"):
        folder = clone / "data" / f"Data_{split}_{percent}pt"
        files, rows = find_files(folder, SOLUTION_KINDS), []
        with progress(f"import {split.lower()}", len(files)) as advance:
            for name, path in files.items():
                times = _times(
                    clone / "data" / f"Data_Generated_{percent}pt" / f"{name}.npz", len(names)
                )
                rows.append([name, *times, *_optimum(path, family.plant)])
                advance()
        if not rows:
            raise InputError(f"{folder}: holds no .sol files")
        for row in rows:
            row[0] = row[0].lstrip("0") or "0"
        tables[out / f"{split.lower()}.csv"] = sorted(rows, key=lambda row: (len(row[0]), row[0]))
    for path, rows in tables.items():
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerows([["id", *names, "objective", "binaries"], *rows])
        write_atomically(path, text.getvalue())
    return {path: len(rows) for path, rows in tables.items()}


def _times(path: Path, tasks: int) -> list[str]:
    try:
        with np.load(path, allow_pickle=False) as arrays:
            return [repr(float(arrays[f"task{i}"].item())) for i in range(tasks)]
    except (OSError, KeyError, ValueError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(f"{path}: does not hold task0 to task{tasks - 1}: {error}") from None


def _optimum(path: Path, plant: Plant) -> list[str]:
    """Their files list the binaries in our order: tasks, then units, each by event."""
    solution = read_solution(path)
    bits = [v for name, v in solution.values.items() if name.startswith(("Make[", "Utilization["))]
    expected = (len(plant.tasks) + len(plant.units)) * plant.events
    if len(bits) != expected or solution.objective is None:
        raise InputError(f"{path}: needs an objective and {expected} Make and Utilization values")
    return [repr(solution.objective), "".join("1" if bit > 0.5 else "0" for bit in bits)]
