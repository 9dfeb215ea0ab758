"""How long our readers take, against HiGHS's own on the same files."""

import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from time import perf_counter
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from ae4bv_bench.errors import Ae4bvError
from ae4bv_bench.mip.files import read_mip, write_mip
from ae4bv_bench.mip.problem import Mip

_REPEATS = 5
# HiGHS takes square brackets in an LP file for quadratic terms.
_ROUND = str.maketrans("[]", "()")


def measure_reading(file: Path, copies: list[int]) -> list[dict[str, Any]]:
    """The instance, and so many copies of it side by side, as MPS and as LP. The best of five."""
    base, rows = read_mip(file), []
    with tempfile.TemporaryDirectory() as folder:
        for count in copies:
            for ending in ("mps", "lp"):
                path = Path(folder, f"instance.{ending}")
                write_mip(side_by_side(base, count), path)
                ours, theirs = (_best_seconds(read, path) for read in (read_mip, _read_with_highs))
                rows.append(
                    {"format": ending, "nonzeros": count * base.matrix.nnz}
                    | {"ours s": round(ours, 3), "HiGHS s": round(theirs, 3)}
                    | {"ratio": round(ours / theirs, 2)}
                )
    return rows


def side_by_side(mip: Mip, count: int) -> Mip:
    def names(own: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(f"{name.translate(_ROUND)}_{copy}" for copy in range(count) for name in own)

    arrays = ("objective", "lower", "upper", "integer", "row_lower", "row_upper")
    return replace(
        mip,
        column_names=names(mip.column_names),
        row_names=names(mip.row_names),
        matrix=sparse.csr_array(sparse.block_diag([mip.matrix] * count)),
        **{name: np.tile(getattr(mip, name), count) for name in arrays},  # type: ignore[arg-type]
    )


def _read_with_highs(path: Path) -> None:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        raise Ae4bvError(f"HiGHS cannot read this instance as {path.suffix}")


def _best_seconds(read: Callable[[Path], object], path: Path) -> float:
    def seconds() -> float:
        began = perf_counter()
        read(path)
        return perf_counter() - began

    return min(seconds() for _ in range(_REPEATS))
