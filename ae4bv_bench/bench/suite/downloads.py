"""Fetch a real series from its git repository, at a fixed commit and against a checksum."""

import gzip
import hashlib
import os
import shutil
import subprocess
import tempfile
import zlib
from collections.abc import Iterable
from pathlib import Path

from ae4bv_bench._plumbing.redaction import checked_uri, redact
from ae4bv_bench.bench.suite.settings import Download, Source
from ae4bv_bench.errors import Ae4bvError


def checksum(files: Iterable[Path]) -> str:
    """Of the files' names and contents, whatever their packing and line ends."""
    hasher = hashlib.sha256()
    for path in sorted(files, key=lambda path: path.name):
        content = path.read_bytes()
        content = gzip.decompress(content) if path.suffix == ".gz" else content
        hasher.update(path.name.removesuffix(".gz").encode())
        hasher.update(hashlib.sha256(content.replace(b"\r\n", b"\n")).digest())
    return hasher.hexdigest()


def download(source: Source, folder: Path) -> None:
    """The folder appears whole or not at all."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent, prefix=".download-") as scratch:
        (gathered := Path(scratch, "files")).mkdir()
        notice = [source.credit, ""]
        for number, given in enumerate(source.downloads):
            repository = checked_uri(given.repository, f"The repository of {given.files}")
            wanted = given.model_copy(update={"repository": repository})
            for path in _checked_out(wanted, Path(scratch, str(number))):
                shutil.move(path, gathered / path.name)
            notice.append(f"{wanted.files} is from {redact(wanted.repository)}, {wanted.commit}.")
        (gathered / "NOTICE.md").write_text("\n".join(notice) + "\n", encoding="utf-8")
        gathered.replace(folder)


def _checked_out(wanted: Download, clone: Path) -> list[Path]:
    clone.mkdir()
    repository = wanted.repository
    repository = str(Path(repository).resolve()) if Path(repository).is_dir() else repository
    for arguments in (
        ["init", "--quiet"],
        ["remote", "add", "origin", repository],
        ["fetch", "--quiet", "--depth=1", "--filter=blob:none", "origin", wanted.commit],
        ["checkout", "--quiet", wanted.commit, "--", wanted.files],
    ):
        _git(arguments, clone, wanted)
    shutil.rmtree(clone / ".git")
    files = [path for path in clone.rglob("*") if path.is_file() and not path.is_symlink()]
    try:
        found = checksum(files)
    except (OSError, EOFError, zlib.error) as error:
        raise _failure(wanted, f"a file is damaged ({error})") from None
    if found != wanted.sha256:
        raise _failure(wanted, f"the checksum is {found}, and not {wanted.sha256}")
    return files


def _git(arguments: list[str], clone: Path, wanted: Download) -> None:
    environment = os.environ | {"GIT_TERMINAL_PROMPT": "0", "GIT_DIR": ".git"}
    try:
        done = subprocess.run(
            ["git", *arguments], cwd=clone, env=environment, capture_output=True, text=True
        )
    except FileNotFoundError:
        raise _failure(wanted, "git is not installed") from None
    if done.returncode:
        raise _failure(wanted, " ".join(done.stderr.split()))


def _failure(wanted: Download, cause: str) -> Ae4bvError:
    return Ae4bvError(redact(f"{wanted.repository}: {wanted.files} was not downloaded: {cause}"))
