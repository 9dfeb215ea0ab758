"""How closely `ae4bv solve` keeps a deadline, and how much memory its largest process needs."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from time import perf_counter
from typing import Any

from ae4bv_bench.bench.measurements.memory import peak_megabytes
from ae4bv_bench.bench.measurements.reading import side_by_side
from ae4bv_bench.mip.files import read_mip, write_mip


def measure_deadlines(
    file: Path, copies: int, deadlines: Sequence[float], solver: str, workers: int
) -> Iterator[dict[str, Any]]:
    """On so many copies of the instance side by side, with the search and no history."""
    mip = side_by_side(read_mip(file), copies)
    with tempfile.TemporaryDirectory() as folder:
        write_mip(mip, path := Path(folder, "instance.mps"))
        command = [sys.executable, "-m", "ae4bv_bench", "solve", str(path), "--json"]
        command += ["--method", "rens", "--solver", solver, "--workers", str(workers)]
        command += ["--out", str(path.with_suffix(".sol"))]
        for deadline in deadlines:
            seconds, megabytes, printed = _timed([*command, "--deadline", str(deadline)])
            has_answer = bool(printed) and json.loads(printed).get("objective") is not None
            yield {
                "Nonzeros": mip.matrix.nnz,
                "Deadline (s)": deadline,
                "Ended after (s)": round(seconds, 2),
                "Answer": "yes" if has_answer else "no",
                "Largest process (MB)": round(megabytes),
            }


def _timed(command: list[str]) -> tuple[float, float, bytes]:
    began = perf_counter()
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(command, stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = perf_counter() - began, os.waitstatus_to_exitcode(status)
        output.seek(0)
        return seconds, peak_megabytes(usage), output.read().strip()
