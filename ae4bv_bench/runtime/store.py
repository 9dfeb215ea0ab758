"""Durable JSON records in SQLite. A record is on disk before `put` returns."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ae4bv_bench.errors import Ae4bvError, InputError

FORMAT = 1


class Store:
    def __init__(self, path: Path) -> None:
        self._path = path
        with self._errors_explained():
            self._db = sqlite3.connect(path, timeout=60, isolation_level=None)
            version = self._db.execute("PRAGMA user_version").fetchone()[0]
            if version > FORMAT:
                raise InputError(f"{path}: has format {version}, from a newer release; upgrade")
            self._db.execute("PRAGMA synchronous = FULL")
            self._leave_wal()
            if version == 0:
                self._db.execute(
                    "CREATE TABLE IF NOT EXISTS records "
                    "(kind TEXT, key TEXT, body TEXT NOT NULL, PRIMARY KEY (kind, key))"
                )
                self._db.execute(f"PRAGMA user_version = {FORMAT}")

    def get(self, kind: str, key: str) -> Any:
        rows = self._execute("SELECT body FROM records WHERE kind = ? AND key = ?", kind, key)
        return json.loads(rows[0][0]) if rows else None

    def has(self, kind: str, key: str) -> bool:
        return bool(self._execute("SELECT 1 FROM records WHERE kind = ? AND key = ?", kind, key))

    def put(self, kind: str, key: str, body: Any) -> None:
        self._execute(
            "INSERT OR REPLACE INTO records VALUES (?, ?, ?)", kind, key, json.dumps(body)
        )

    def all(self, kind: str) -> dict[str, Any]:
        rows = self._execute("SELECT key, body FROM records WHERE kind = ? ORDER BY rowid", kind)
        return {key: json.loads(body) for key, body in rows}

    def count(self, kind: str) -> int:
        return int(self._execute("SELECT count(*) FROM records WHERE kind = ?", kind)[0][0])

    def delete(self, kind: str, key: str) -> None:
        self._execute("DELETE FROM records WHERE kind = ? AND key = ?", kind, key)

    def first(self, kind: str) -> Any:
        rows = self._execute("SELECT body FROM records WHERE kind = ? ORDER BY rowid LIMIT 1", kind)
        return json.loads(rows[0][0]) if rows else None

    def rows_after(self, position: int) -> list[tuple[int, str, str, str]]:
        """Position, kind, key and text of what has been put since, in that order."""
        query = "SELECT rowid, * FROM records WHERE rowid > ? ORDER BY rowid"
        return self._execute(query, position)

    def put_rows(self, rows: Iterable[Sequence[str]]) -> int:
        """All or none of these kinds, keys and texts. Returns the position of the last."""
        with self._errors_explained(), self._db:
            self._db.execute("BEGIN IMMEDIATE")
            self._db.executemany("INSERT OR REPLACE INTO records VALUES (?, ?, ?)", rows)
            return int(self._db.execute("SELECT max(rowid) FROM records").fetchone()[0])

    def failed_solves(self) -> dict[str, Any]:
        rows = self._execute(
            "SELECT key, body FROM records "
            "WHERE kind = 'solve' AND json_extract(body, '$.status') = 'failed'"
        )
        return {key: json.loads(body) for key, body in rows}

    def close(self) -> None:
        self._db.close()

    def _leave_wal(self) -> None:
        """WAL needs shared memory, which a network volume lacks. Earlier releases turned it on."""
        with suppress(sqlite3.OperationalError):  # Another process has it open; next time, then.
            self._db.execute("PRAGMA journal_mode = DELETE")

    def _execute(self, statement: str, *values: str | int) -> list[Any]:
        with self._errors_explained():
            return self._db.execute(statement, values).fetchall()

    @contextmanager
    def _errors_explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.OperationalError as error:
            raise Ae4bvError(
                f"{self._path}: {error}. If the disk is full, make room and run the same "
                "command again; what was stored is intact."
            ) from None
        except sqlite3.DatabaseError as error:
            raise InputError(f"{self._path}: is damaged or not an ae4bv store: {error}") from None
