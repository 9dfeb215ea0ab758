"""Arrays and one JSON manifest in a single `.npz` file. Reading it runs no code."""

import io
import json
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ae4bv_bench._plumbing.textfile import MEGABYTE
from ae4bv_bench.errors import InputError

MAX_UNPACKED_BYTES = 2048 * MEGABYTE

Arrays = Mapping[str, np.ndarray]
_DAMAGE = (
    ValueError, KeyError, TypeError, IndexError, AttributeError, EOFError, MemoryError,
    RecursionError, NotImplementedError, zipfile.BadZipFile, zlib.error,
)  # fmt: skip


def pack(kind: str, version: int, manifest: dict[str, Any], arrays: Arrays) -> bytes:
    text = json.dumps({"kind": kind, "format": version, **manifest}).encode()
    entries: dict[str, Any] = {"manifest": np.frombuffer(text, np.uint8), **arrays}
    buffer = io.BytesIO()
    # As `savez_compressed`, whose level takes several times as long.
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, array in entries.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as entry:
                np.save(entry, array, allow_pickle=False)
    return buffer.getvalue()


@contextmanager
def unpacked(path: Path, kind: str, version: int) -> Iterator[tuple[dict[str, Any], Arrays]]:
    """Whatever the block finds missing or malformed is reported as damage to this file."""
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
                limit = MAX_UNPACKED_BYTES // MEGABYTE
                raise InputError(f"{path}: unpacks to more than the limit of {limit} MB")
        with np.load(path, allow_pickle=False) as arrays:
            manifest = json.loads(arrays["manifest"].tobytes())
            if manifest["kind"] != kind:
                raise InputError(f"{path}: is an {manifest['kind']}, not an {kind}")
            if manifest["format"] > version:
                raise InputError(
                    f"{path}: has format {manifest['format']}, from a newer release; "
                    "upgrade ae4bv-bench"
                )
            yield manifest, arrays
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    except _DAMAGE as error:
        raise InputError(
            f"{path}: is not an {kind}, or is truncated or damaged ({error})"
        ) from None
