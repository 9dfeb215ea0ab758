"""A copy of a work directory in an object store, from which a new driver resumes.

The store's records go there in segments, each with what is new, so the cost does not grow with
the run. The files that they speak of go first.
"""

import json
import secrets
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from threading import Event, Lock, Thread
from typing import Any

from pyarrow import ArrowException, fs

from ae4bv_bench._plumbing.atomic import write_atomically
from ae4bv_bench._plumbing.redaction import checked_uri, redact
from ae4bv_bench.errors import Ae4bvError, InputError
from ae4bv_bench.runtime.store import Store
from ae4bv_bench.runtime.workdir import KEYED_FOLDERS, Workdir

_SECONDS_BETWEEN = 5.0
_RECORDS, _OWNER = "records-1", "owner"
# The store's own note of each segment that it holds, and of the position up to which it is saved.
_KIND = "backup segment"


def locate(location: str) -> tuple[Any, str]:
    """The file system of a URI or a folder, and the path in it."""
    found: tuple[Any, str] = fs.FileSystem.from_uri(
        location if "://" in location else Path(location).expanduser().absolute()
    )
    return found


@contextmanager
def backed_up(workdir: Workdir, location: str | None) -> Iterator[Callable[[], None]]:
    """Fetches what the work directory lacks, and then keeps the copy up. Yields "save now"."""
    if location is None:
        yield lambda: None
        return
    backup, has_ended = _Backup(workdir, checked_uri(location, "backup")), Event()

    def keep_up() -> None:
        while not has_ended.wait(_SECONDS_BETWEEN):
            with suppress(Ae4bvError):  # The store may come back, and the last try is not hidden.
                backup.save()

    (thread := Thread(target=keep_up, daemon=True)).start()
    try:
        yield backup.save
    except BaseException:
        with suppress(Ae4bvError):
            backup.save()
        raise
    else:
        backup.save(workdir.results, workdir.report, workdir.best_model)
    finally:
        has_ended.set()
        thread.join()


class _Backup:
    """The driver that came last owns the copy, as one whose pod has died cannot give it back."""

    def __init__(self, workdir: Workdir, location: str) -> None:
        self._workdir, self._location = workdir, location
        self._token, self._lock = secrets.token_hex(6), Lock()
        with self._errors_explained(), closing(Store(workdir.store)) as store:
            self._system, self._root = locate(location)
            for folder in (_RECORDS, *KEYED_FOLDERS):
                self._system.create_dir(f"{self._root}/{folder}")
            self._write(_OWNER, self._token.encode())
            segments, held = self._listed(_RECORDS), store.all(_KIND)
            self._count = len(segments)
            self._saved = max((held[name] for name in segments if name in held), default=0)
            self._files = {name for folder in KEYED_FOLDERS for name in self._listed(folder)}
            self.save()
            for name in self._files:
                if not (workdir.path / name).exists():
                    write_atomically(workdir.path / name, self._read(name))
            for name in (name for name in segments if name not in held):
                self._saved = store.put_rows(json.loads(self._read(name)))
                store.put(_KIND, name, self._saved)

    def save(self, *outputs: Path) -> None:
        with self._lock, self._errors_explained(), closing(Store(self._workdir.store)) as store:
            if self._read(_OWNER).decode() != self._token:
                raise Ae4bvError(
                    redact(f"{self._location}: another run has taken this backup over")
                )
            rows = [row for row in store.rows_after(self._saved) if row[1] != _KIND]
            home = self._workdir.path
            keyed = (path for folder in KEYED_FOLDERS for path in home.glob(f"{folder}/[!.]*"))
            for path in (*keyed, *filter(Path.exists, outputs)):
                if (name := path.relative_to(home).as_posix()) not in self._files:
                    self._write(name, path.read_bytes())
                    self._files.add(name)
            if rows:
                name = f"{_RECORDS}/{self._count:09d}-{self._token}.json.gz"
                self._write(name, json.dumps([row[1:] for row in rows]).encode())
                store.put(_KIND, name, rows[-1][0])
                self._count, self._saved = self._count + 1, rows[-1][0]

    def _listed(self, folder: str) -> list[str]:
        found = self._system.get_file_info(fs.FileSelector(f"{self._root}/{folder}"))
        names = (own.base_name for own in found if own.is_file)
        return sorted(f"{folder}/{name}" for name in names if not name.startswith("."))

    def _read(self, name: str) -> bytes:
        with self._system.open_input_stream(f"{self._root}/{name}") as stream:
            return bytes(stream.read())

    def _write(self, name: str, content: bytes) -> None:
        """Aside and then moved, as a mounted folder would otherwise show half a file."""
        aside = f"{self._root}/.{self._token}-{Path(name).name}"
        with self._system.open_output_stream(aside) as stream:
            stream.write(content)
        self._system.move(aside, f"{self._root}/{name}")

    @contextmanager
    def _errors_explained(self) -> Iterator[None]:
        try:
            yield
        except (OSError, ArrowException) as error:
            advice = "The work directory is intact; run the same command again."
            cause = f"the backup {self._location} cannot be used: {error}. {advice}"
            raise InputError(redact(cause)) from None
