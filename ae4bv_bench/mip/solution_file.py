"""Solution files: read as the solvers write them; written as pairs."""

import re
from collections.abc import Container, Iterable
from dataclasses import dataclass
from math import isclose
from pathlib import Path

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench._plumbing.atomic import write_atomically
from ae4bv_bench._plumbing.numerals import decimal_mark, local_number
from ae4bv_bench._plumbing.textfile import read_text
from ae4bv_bench.errors import InputError
from ae4bv_bench.mip.check import cleaned, violation
from ae4bv_bench.mip.lp_reader import CONSTANT_COLUMN
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.solution_formats import POSITION, Listing, structured_listing

# Files round their values, to as few as six digits.
_FILE_TOLERANCE = 1e-5
_NUMBER = r"[-+\u2212]?[\d.,]*\d[\d.,]*(?:[eE][-+]?\d+)?"
_OBJECTIVE = re.compile(
    rf"^(?:#\s*objective value|objective value:|objective |=obj=|.* - objective value)"
    rf"[\s=:]*({_NUMBER})",
    re.IGNORECASE | re.MULTILINE,
)
_STATUS = re.compile(
    r"^(?:solution status:|# status|model status[\s:])[\s:]*(.+)|^(.+) - objective value",
    re.IGNORECASE | re.MULTILINE,
)
_REMARK = re.compile(r"#|=obj=|solution status:|objective value:", re.IGNORECASE)
_PAIR = re.compile(r'"?([^\s"]+?)"?(?:\s*[;=]\s*|\s+)"?([^\s;"=]+)"?;*(?:\s+\(obj:.*\))?')
_SPACED_PAIR = re.compile(rf'"?([^\s":;][^":;\t]*?)"?[\s;]+({_NUMBER})')
_COMMA_PAIR = re.compile(rf'"?([^\s"]+?)"?,\s*"?({_NUMBER})"?')

Line = tuple[int, str]
ListedValue = tuple[int, str, str]


@dataclass(frozen=True)
class SolutionFile:
    path: Path
    values: dict[str, float]
    objective: float | None
    unproved: bool
    lists_zeros: bool
    # The sense that the file states, if it does.
    maximize: bool | None = None

    def point(self, mip: Mip) -> Floats:
        """The values in the instance's column order, checked. What is not listed is zero."""
        if self.maximize not in (None, mip.maximize):
            kind = "maximum" if self.maximize else "minimum"
            raise InputError(f"{self.path}: is a {kind}, but its instance has the other sense")
        point: Floats = np.zeros(len(mip.column_names))
        for name, value in self.values.items():
            if name in mip.column_index:
                point[mip.column_index[name]] = value
            elif name != CONSTANT_COLUMN:
                raise InputError(
                    f"{self.path}: names other variables than its instance, which has no '{name}' "
                    f"(its first is '{mip.column_names[0]}')"
                )
        missing = len(point) - len(self.values)
        doubt = f"; {missing} variables are not listed, so is it truncated?" if missing > 0 else ""
        if cause := violation(mip, point, _FILE_TOLERANCE, _FILE_TOLERANCE):
            raise InputError(f"{self.path}: is infeasible for its instance: {cause}{doubt}")
        point = cleaned(mip, point)
        value = mip.value(point)
        slack = _FILE_TOLERANCE * (1 + float(np.abs(mip.objective) @ np.abs(point)))
        # Some writers negate a maximum or leave the constant out.
        if self.objective is not None and not any(
            isclose(abs(self.objective), abs(candidate), abs_tol=slack)
            for candidate in (value, value - mip.offset)
        ):
            raise InputError(
                f"{self.path}: states the objective {self.objective:.10g}, "
                f"but its values give {value:.10g} in its instance{doubt}"
            )
        return point


def read_solution(path: Path | str, mip: Mip | None = None) -> SolutionFile:
    """A file that lists columns by position gets their names from `mip`."""
    path = Path(path)
    text = read_text(path)
    try:
        listing = structured_listing(text) or _listing(text, mip.column_index if mip else ())
        if re.search("infeasible|unbounded", listing.status):
            raise ValueError(f"holds no solution (status: {listing.status})")
        mark = decimal_mark(value for _, _, value in listing.entries)
        values = _values(listing.entries, mark)
        if values and next(iter(values)).startswith(POSITION):
            if mip is None or len(values) != len(mip.column_names):
                raise ValueError(
                    "lists its columns by position, so it needs an instance with as many"
                )
            values = dict(zip(mip.column_names, values.values(), strict=True))
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    unproved = not re.match("optimal|gap limit|unknown", listing.status)
    lists_zeros = listing.lists_zeros and 0 in values.values()
    return SolutionFile(path, values, listing.objective, unproved, lists_zeros, listing.maximize)


def _listing(text: str, names: Container[str]) -> Listing:
    lines = [
        (n, line.rstrip()) for n, line in enumerate(text.split("\n"), 1) if line.strip(" \t;,")
    ]
    stated = _STATUS.search(text)
    status = (stated[1] or stated[2]).strip().lower() if stated else "optimal"
    if re.search("infeasible|unbounded", status) or "no solution available" in text:
        raise ValueError(f"holds no solution (status: {status})")
    entries, stated = _entries(text, lines, names), _OBJECTIVE.search(text)
    if not entries and not stated:
        raise ValueError("holds no `name value` lines")
    objective = float(stated[1].replace(",", ".").replace("\u2212", "-")) if stated else None
    # CBC lists only those zeros that have a reduced cost.
    return Listing(entries, objective, status, lists_zeros=" - objective value" not in text)


def write_solution(path: Path, values: dict[str, float], objective: float, status: str) -> None:
    write_atomically(path, solution_text(values, objective, status))


def solution_text(
    values: dict[str, float], objective: float, status: str, remarks: Iterable[str] = ()
) -> str:
    lines = [f"# Objective value = {objective!r}", f"# Status {status}"]
    lines += [f"{name} {value + 0.0:.17g}" for name, value in values.items()]
    return "\n".join([*lines, *(f"# {remark}" for remark in remarks)]) + "\n"


def _values(entries: list[ListedValue], mark: str) -> dict[str, float]:
    values: dict[str, float] = {}
    for number, name, text in entries:
        if name in values:
            raise ValueError(f"line {number}: variable '{name}' is listed twice")
        try:
            values[name] = local_number(text, mark)
        except ValueError as error:
            raise ValueError(f"line {number}: {error}") from None
    return values


def _entries(text: str, lines: list[Line], names: Container[str]) -> list[ListedValue]:
    if "# Primal solution values" in text:
        return _highs_entries(lines)
    for at, (_, line) in enumerate(lines[:5]):
        if re.match(r"\s*Index\s+Status.*Primal", line):
            return _highs_table_entries(line, lines[at + 1 :])
        if " - objective value" in line:
            return _cbc_entries(lines[at + 1 :])
    return _pair_entries(lines, names)


def _pair_entries(lines: list[Line], names: Container[str]) -> list[ListedValue]:
    entries: list[ListedValue] = []
    for number, line in lines:
        name, _, value = line.rpartition(" ")
        if name in names and re.fullmatch(_NUMBER, value):  # However odd the name is.
            entries.append((number, name, value))
            continue
        line = line.strip()
        if _REMARK.match(line):
            continue
        pair = _PAIR.fullmatch(line) or _COMMA_PAIR.fullmatch(line)
        if pair and re.fullmatch(_NUMBER, pair[2]):
            entries.append((number, pair[1].rstrip(","), pair[2]))
        elif (spaced := _SPACED_PAIR.fullmatch(line)) and _are_spaced_names(spaced, lines):
            entries.append((number, spaced[1], spaced[2]))
        elif entries or number > 5:  # A title or column heads may stand above the first pair.
            raise ValueError(_malformed(number, line))
    return entries


def _are_spaced_names(spaced: re.Match[str], lines: list[Line]) -> bool:
    """`open north 1` is a pair. In the first line, `Plan for 2025` is a title."""
    if spaced[0].lower().startswith("objective "):
        return False
    is_first = lines[0][1].strip() == spaced[0]
    has_two_numbers = bool(re.fullmatch(_NUMBER, spaced[1].split()[-1])) and not _are_all_spaced(
        lines
    )
    return not has_two_numbers and (
        not is_first or spaced[2] in ("0", "1") or _are_all_spaced(lines)
    )


def _are_all_spaced(lines: list[Line]) -> bool:
    """Judged by the last lines, which are never a title."""
    return len(lines) > 1 and all(
        len(line.split()) > 2 and not _PAIR.fullmatch(line.strip()) for _, line in lines[-2:]
    )


def _highs_entries(lines: list[Line]) -> list[ListedValue]:
    for at, (_, line) in enumerate(lines):
        if count := re.match(r"# Columns -?(\d+)", line):
            listed = [(n, text.split()) for n, text in lines[at + 1 :][: int(count[1])]]
            if len(listed) < int(count[1]) or any(len(fields) < 2 for _, fields in listed):
                raise ValueError(f"is truncated: it announces {count[1]} columns")
            return [(n, fields[0], fields[1]) for n, fields in listed]
    raise ValueError("holds no solution, or is truncated")


def _highs_table_entries(heads: str, lines: list[Line]) -> list[ListedValue]:
    primal_end = heads.index("Primal") + len("Primal")
    entries: list[ListedValue] = []
    for number, line in lines:
        if line == "Rows":
            return entries
        if len(line) <= primal_end:
            break
        entries.append((number, line.split()[-1], line[:primal_end].split()[-1]))
    raise ValueError("is truncated: the table of columns does not end")


def _cbc_entries(lines: list[Line]) -> list[ListedValue]:
    entries: list[ListedValue] = []
    for number, line in lines:
        fields = line.replace("**", "", 1).split()
        if len(fields) != 4 or not fields[0].isdigit():
            raise ValueError(_malformed(number, line))
        if fields[0] == "0":  # Where rows are printed too, they come first.
            entries.clear()
        entries.append((number, fields[1], fields[2]))
    return entries


def _malformed(number: int, line: str) -> str:
    return f"line {number}: '{line.strip()[:60]}' is not a name and a value; is the file truncated?"
