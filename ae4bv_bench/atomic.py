"""Write a file whole or not at all."""

import os
from contextlib import suppress
from pathlib import Path

from ae4bv_bench.errors import Ae4bvError, InputError

_BAD_PATH = (NotADirectoryError, IsADirectoryError, FileExistsError, PermissionError)


def write_atomically(path: Path, content: bytes | str) -> None:
    """A crash or a full disk leaves the old file as it was."""
    partial = path.parent / f".{path.name}.{os.getpid()}.partial"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        kind = InputError if isinstance(error, _BAD_PATH) else Ae4bvError
        raise kind(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        with suppress(OSError, UnicodeEncodeError):
            partial.unlink()


def write_if_changed(path: Path, content: bytes) -> None:
    if not path.is_file() or path.read_bytes() != content:
        write_atomically(path, content)


def check_writable(path: Path) -> None:
    """Find a bad output path before the work that it is to hold, not after."""
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if path.is_dir():
        raise InputError(f"{path}: is a folder, not a file")
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{path}: cannot be written, as {folder} is not a writable folder")
