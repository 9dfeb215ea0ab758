"""A CSV table of instances: an id, the parameters and, for a history, objective and binaries."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags
from ae4bv_bench._plumbing.numerals import decimal_mark, local_number
from ae4bv_bench._plumbing.textfile import read_text
from ae4bv_bench.errors import InputError

_HEADER_WITHIN_LINES = 30
_SUMMARY = re.compile(
    r"(?:grand |sub-?)?totals?:?|sum(?:me)?:?|average:?|gesamt|totaa?le?", re.IGNORECASE
)
_FILE_NAME = re.compile(r'[^./\\:*?"<>|\x00-\x1f][^/\\:*?"<>|\x00-\x1f]{0,199}')


@dataclass(frozen=True, eq=False)
class TableRow:
    name: str
    parameters: dict[str, float]
    objective: float | None = None
    binaries: Flags | None = None


def read_table(path: Path, parameter_names: Sequence[str], optima: bool = True) -> list[TableRow]:
    """With `optima` off, the columns `objective` and `binaries` are not looked at."""
    wanted = ["id", *parameter_names]
    try:
        records = list(table_records(read_text(path), wanted))
        numeric = [*parameter_names, "objective"] if optima else parameter_names
        mark = decimal_mark(cells.get(name, "") for _, cells in records for name in numeric)
    except (ValueError, csv.Error) as error:
        raise InputError(f"{path}: {error}") from None
    rows: dict[str, TableRow] = {}
    for line, cells in records:
        try:
            row = _row(cells, parameter_names, mark, optima)
            if rows.setdefault(row.name.casefold(), row) is not row:
                raise ValueError(f"the id '{row.name}' is used twice")
        except ValueError as error:
            raise InputError(f"{path}: line {line}: {error}") from None
    if not rows:
        raise InputError(f"{path}: has no rows below its header")
    return list(rows.values())


def _row(cells: dict[str, str], names: Sequence[str], mark: str, optima: bool) -> TableRow:
    if _SUMMARY.fullmatch(cells["id"]):
        raise ValueError(
            f"the id '{cells['id']}' marks a row of totals and no instance; delete or rename it"
        )
    if not _FILE_NAME.fullmatch(cells["id"]):
        raise ValueError(f"the id '{cells['id'][:40]}' cannot be a file's name")
    parameters = {name: _number(cells, name, mark) for name in names}
    if not optima:
        return TableRow(cells["id"], parameters)
    objective = _number(cells, "objective", mark) if cells.get("objective") else None
    bits = cells.get("binaries", "").strip("'=\"")
    if not re.fullmatch("[01]*", bits):
        raise ValueError(
            f"column binaries: '{bits[:20]}' is not a string of 0 and 1; "
            "a spreadsheet must hold it as text"
        )
    return TableRow(cells["id"], parameters, objective, parse_bits(bits) if bits else None)


def parse_bits(bits: str) -> Flags:
    ones: Flags = np.frombuffer(bits.encode(), np.uint8) == ord("1")
    return ones


def _number(cells: dict[str, str], name: str, mark: str) -> float:
    try:
        return local_number(cells[name], mark)
    except ValueError as error:
        raise ValueError(f"column {name}: {error}") from None


def table_records(text: str, wanted: list[str]) -> Iterator[tuple[int, dict[str, str]]]:
    lines = text.split("\n")
    header_at, delimiter, heads = _find_header(lines, wanted)
    body = io.StringIO("\n".join(lines[header_at + 1 :]))
    reader = csv.reader(body, delimiter=delimiter, skipinitialspace=True, strict=True)
    width = max(at for at, head in enumerate(heads) if head) + 1
    for raw in reader:
        cells, line = [cell.strip() for cell in raw], header_at + 1 + reader.line_num
        if not any(cells):
            continue
        if len(cells) < width or any(cells[len(heads) :]):
            raise ValueError(f"line {line}: has {len(cells)} cells, but the header has {width}")
        yield line, dict(zip(heads, cells, strict=False))


def _find_header(lines: list[str], wanted: list[str]) -> tuple[int, str, list[str]]:
    """The line and delimiter that give the most of the wanted columns."""
    readings = []
    for at, line in enumerate(lines[:_HEADER_WITHIN_LINES]):
        for delimiter in ",;\t|":
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
            readings.append(
                (at, delimiter, [re.sub("[ -]", "_", c.strip().lower()) for c in cells])
            )
    at, delimiter, heads = max(readings, key=lambda reading: len(set(wanted) & set(reading[2])))
    if missing := [name for name in wanted if name not in heads]:
        raise ValueError(f"the header lacks the columns {', '.join(missing[:6])}")
    if repeated := [name for name in [*wanted, "objective", "binaries"] if heads.count(name) > 1]:
        raise ValueError(f"the header names the column {repeated[0]} twice")
    return at, delimiter, heads
