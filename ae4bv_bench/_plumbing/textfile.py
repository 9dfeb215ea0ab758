"""The one place where a user's text file is opened, unpacked and decoded."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

from ae4bv_bench.errors import InputError

MEGABYTE = 2**20
MAX_FILE_BYTES = 512 * MEGABYTE

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def _only_member(file: IO[bytes]) -> IO[bytes]:
    archive = zipfile.ZipFile(file)
    members = [m for m in archive.infolist() if not m.is_dir() and "__MACOSX" not in m.filename]
    if len(members) != 1:
        raise ValueError(f"it must hold one file, and holds {len(members)}")
    return archive.open(members[0])


_PACKINGS: dict[str, tuple[bytes, Callable[[IO[bytes]], Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9](?:1AY|\x17rE)", bz2.open),
    "xz": (rb"\xfd7zXZ", lzma.open),
    "zip": (rb"PK\x03\x04", _only_member),
}
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    OverflowError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
)


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path}: is a folder, not a file")
        if path.stat().st_size > limit:
            raise InputError(f"{path}: is larger than the limit of {limit // MEGABYTE} MB")
        with path.open("rb") as file:
            return file.read(limit) if not path.is_file() else file.read()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def read_text(path: Path, limit: int = MAX_FILE_BYTES) -> str:
    return decode(read_bytes(path, limit), str(path), limit)


def decode(content: bytes, source: str, limit: int = MAX_FILE_BYTES) -> str:
    """Text with plain line ends, from packed or plain bytes in UTF-8, UTF-16 or Windows-1252."""
    for kind, (mark, opener) in _PACKINGS.items():
        if re.match(mark, content):
            content = _unpack(opener, content, source, kind, limit)
            break
    try:
        text = content.decode(_encoding(content))
    except UnicodeDecodeError:
        # Western text has an accent here and there. Runs of such bytes are some other script,
        # and an accent in UTF-8 beside them means that two encodings are mixed.
        if run := re.search(rb"[\x80-\xff]{3}|[\xc3-\xc5][\x80-\xbf]", content):
            line = content.count(b"\n", 0, run.start()) + 1
            raise InputError(f"{source}: line {line}: unknown encoding; save it as UTF-8") from None
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{source}: is not a text file, or is cut off within a character")
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if not text or text.isspace():
        raise InputError(f"{source}: is empty")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\xa0", " ")


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    if content[1:2] == b"\0":
        return "utf-16-le"
    return "utf-16-be" if content[:1] == b"\0" else "utf-8"


def _unpack(
    opener: Callable[[IO[bytes]], Any], content: bytes, source: str, kind: str, limit: int
) -> bytes:
    unpacked = io.BytesIO()
    try:
        with opener(io.BytesIO(content)) as archive:
            while chunk := archive.read(16 * MEGABYTE):
                if unpacked.tell() + len(chunk) > limit:
                    raise InputError(
                        f"{source}: unpacks to more than the limit of {limit // MEGABYTE} MB"
                    )
                unpacked.write(chunk)
    except _DAMAGE as error:
        raise InputError(f"{source}: the {kind} file is truncated or damaged ({error})") from None
    return unpacked.getvalue()
