"""Write a file whole or not at all."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from ae4bv_bench.errors import Ae4bvError, InputError

_BAD_PATH = (NotADirectoryError, IsADirectoryError, FileExistsError, PermissionError)


def write_atomically(path: Path, content: bytes | str) -> None:
    """A crash or a full disk leaves the old file as it was. Its permissions and links stay."""
    target, content = real_path(path), content.encode() if isinstance(content, str) else content
    partial = target.parent / f".{target.name}.{os.getpid()}.partial"
    try:
        if path.exists() and not path.is_file():  # Such as a pipe, which cannot be replaced.
            path.write_bytes(content)
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            _copy_permissions(target, partial)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    except OSError as error:
        kind = InputError if isinstance(error, _BAD_PATH) else Ae4bvError
        raise kind(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        with suppress(OSError, UnicodeEncodeError):
            partial.unlink()


def real_path(path: Path) -> Path:
    """What a symbolic link points to, even if that does not exist yet."""
    return Path(os.path.realpath(path))


def _copy_permissions(old: Path, new: Path) -> None:
    """As far as this user and this file system may."""
    if not old.exists():
        return
    state = old.stat()
    for owner in (state.st_uid, -1):
        with suppress(OSError, AttributeError):
            os.chown(new, owner, state.st_gid)
            break
    with suppress(OSError):
        shutil.copystat(old, new)  # Access control lists too.


def write_if_changed(path: Path, content: bytes) -> None:
    if not path.is_file() or path.read_bytes() != content:
        write_atomically(path, content)


def check_writable(path: Path) -> None:
    """Find a bad output path before the work that it is to hold, not after."""
    folder = next(parent for parent in real_path(path).parents if parent.exists())
    if path.is_dir():
        raise InputError(f"{path}: is a folder, not a file")
    if path.exists() and not path.is_file():
        return
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"{path}: cannot be written, as {folder} is not a writable folder")
