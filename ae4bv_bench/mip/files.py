"""Model files by their endings: MPS and LP, plain or packed.

The readers are our own because the solvers' readers skip or reinterpret what they do not
support. The tests hold ours against theirs.
"""

import bz2
import gzip
import lzma
import re
import unicodedata
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from ae4bv_bench._plumbing.atomic import write_atomically
from ae4bv_bench._plumbing.textfile import decode, read_bytes, read_text
from ae4bv_bench.errors import InputError
from ae4bv_bench.mip.lp_reader import parse_lp
from ae4bv_bench.mip.mps_reader import parse_mps
from ae4bv_bench.mip.numbers import checked_numbers
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.solution_formats import looks_like_solution
from ae4bv_bench.mip.writers import lp_text, mps_text

MODEL_KINDS = ("mps", "lp")
SOLUTION_KINDS = ("sol", "json", "xml", "txt", "out")
_PACKED = (".gz", ".bz2", ".xz", ".zip")
_PACKERS: dict[str, Callable[[bytes], bytes]] = {
    ".gz": partial(gzip.compress, mtime=0),
    ".bz2": bz2.compress,
    ".xz": lzma.compress,
}


def split_name(path: Path) -> tuple[str, str]:
    """`Day 1.MPS.gz` gives `Day 1` and `mps`, and `Day 1.mps.sol` gives `Day 1` and `sol`."""
    plain = Path(path.stem if path.suffix.lower() in _PACKED else path.name)
    name = re.sub(r"(?<=.)(?:\.(?:mps|lp|gz|bz2|xz|zip))+$", "", plain.stem, flags=re.IGNORECASE)
    return unicodedata.normalize("NFC", name), plain.suffix.lower().removeprefix(".")


def natural_order(name: str) -> tuple[Any, str]:
    """A sort key in which runs of digits count as numbers."""
    from natsort import natsort_keygen, ns  # Solving one file need not wait for it.

    return natsort_keygen(alg=ns.IGNORECASE)(name), name


def find_files(folder: Path, kinds: tuple[str, ...]) -> dict[str, Path]:
    return {name: only_file(paths) for name, paths in files_by_name(folder, kinds).items()}


def only_file(paths: list[Path]) -> Path:
    if len(paths) > 1:
        raise InputError(f"{paths[1]}: has the same name as {paths[0].name}; keep one")
    if paths[0].is_fifo():  # Reading it would wait for ever.
        raise InputError(f"{paths[0]}: is a pipe, not a file")
    return paths[0]


def files_by_name(folder: Path, kinds: tuple[str, ...]) -> dict[str, list[Path]]:
    """The folder's files of these kinds, by name without ending. Hidden files are passed over."""
    if not folder.is_dir():
        raise InputError(f"{folder}: is not a folder")
    found: dict[str, list[Path]] = {}
    for path in sorted(folder.iterdir(), key=lambda path: natural_order(split_name(path)[0])):
        name, kind = split_name(path)
        if kind in kinds and not name.startswith(".") and _is_ours(path):
            found.setdefault(name, []).append(path)
    return found


def read_mip(path: Path | str) -> Mip:
    """Read an instance, or raise `InputError`.

    Args:
        path: An MPS or LP file, packed or not.
    """
    return parse_mip(read_bytes(Path(path)), Path(path))


def parse_mip(content: bytes, path: Path) -> Mip:
    """Parse a file's bytes, which may have been read on another machine."""
    parse = parse_mps if _model_kind(path) == "mps" else parse_lp
    mip = parse(decode(content, str(path)), str(path), split_name(path)[0])
    if not mip.column_names:
        raise InputError(f"{path}: has no variables")
    return checked_numbers(mip, str(path))


def write_mip(mip: Mip, path: Path | str) -> None:
    """Write an instance at full precision.

    Args:
        mip: The problem.
        path: Its ending chooses MPS or LP, and the packing.
    """
    path = Path(path)
    try:
        content = (mps_text if _model_kind(path) == "mps" else lp_text)(mip).encode()
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    if path.suffix.lower() == ".zip":
        raise InputError(f"{path}: zip files are only read; write .gz, .bz2 or .xz")
    write_atomically(path, _PACKERS.get(path.suffix.lower(), bytes)(content))


def _model_kind(path: Path) -> str:
    kind = split_name(path)[1]
    if kind not in MODEL_KINDS:
        raise InputError(
            f"{path}: the name must end in .mps or .lp, with or without .gz, .bz2, .xz or .zip"
        )
    return kind


def unread_files(folder: Path) -> list[Path]:
    """The folder's files that are neither instances nor solutions."""
    files = (path for path in sorted(folder.iterdir()) if path.is_file())
    return [path for path in files if not _is_ours(path) and path.name[0] != "."]


def _is_ours(path: Path) -> bool:
    """Under an ending that other files have too, a solution must look like one."""
    kind = split_name(path)[1]
    if kind in (*MODEL_KINDS, "sol") or kind not in SOLUTION_KINDS:
        return kind in (*MODEL_KINDS, "sol")
    try:
        return looks_like_solution(read_text(path)[:2000])
    except InputError:
        return False
