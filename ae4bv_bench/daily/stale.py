"""Keep an old `.sol` file out of the way until there is a new answer. It imports nothing heavy."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_OUR_FIRST_WORDS = b"# Objective value"


def set_aside(path: Path) -> str | None:
    """Returns what to tell. Another name loses nothing, and needs no room on the disk."""
    if not path.is_file():
        return None
    stale = path.replace(stale_path(path))
    return f"{path}: is not known to answer this instance, and is now {stale.name}."


def bring_back(path: Path) -> None:
    """For a check against the instance. What replaces the file then keeps its link and rights."""
    if stale_path(path).is_file() and not path.exists():
        stale_path(path).replace(path)


@contextmanager
def withheld(path: Path | None) -> Iterator[None]:
    """An earlier answer leaves first, so that it is gone however the block ends, even by a kill."""
    told = set_aside(path) if path and _is_an_answer(path) else None
    try:
        yield
    except BaseException:
        if told and path and not path.exists():
            print(told, file=sys.stderr)
        raise


def _is_an_answer(path: Path) -> bool:
    """The path may also be something like /dev/stdout."""
    if path.is_file():
        with suppress(OSError), path.open("rb") as file:
            is_ours = file.read(len(_OUR_FIRST_WORDS)) == _OUR_FIRST_WORDS
            return is_ours or path.suffix.lower() == ".sol"
    return False


def stale_path(path: Path) -> Path:
    return path.with_name(f"{path.name}.stale")
