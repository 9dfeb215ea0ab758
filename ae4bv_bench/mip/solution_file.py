"""Solution files: read as Gurobi, SCIP, HiGHS, COPT and CBC write them; written as pairs."""

import re
from dataclasses import dataclass
from math import isclose
from pathlib import Path

import numpy as np

from ae4bv_bench.arrays import Floats
from ae4bv_bench.atomic import write_atomically
from ae4bv_bench.errors import InputError
from ae4bv_bench.mip.check import violation
from ae4bv_bench.mip.lp_reader import CONSTANT_COLUMN
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.numerals import decimal_mark, local_number
from ae4bv_bench.textfile import read_text

# Files round their values, to as few as six digits.
_FILE_TOLERANCE = 1e-5
_NUMBER = r"[-+\u2212]?[\d.,]*\d[\d.,]*(?:[eE][-+]?\d+)?"
_OBJECTIVE = re.compile(
    rf"^(?:#\s*objective value|objective value:|objective |=obj=|.* - objective value)"
    rf"[\s=:]*({_NUMBER})",
    re.IGNORECASE | re.MULTILINE,
)
_STATUS = re.compile(
    r"^(?:solution status:|# status|model status\s)[\s:]*(.+)|^(.+) - objective value",
    re.IGNORECASE | re.MULTILINE,
)
_REMARK = re.compile(r"#|=obj=|solution status:|objective value:", re.IGNORECASE)
_PAIR = re.compile(r'"?([^\s"]+?)"?(?:\s*[;=]\s*|\s+)"?([^\s;"=]+)"?;*(?:\s+\(obj:.*\))?')
_COMMA_PAIR = re.compile(rf'"?([^\s"]+?)"?,\s*"?({_NUMBER})"?')

Line = tuple[int, str]
Entry = tuple[int, str, str]


@dataclass(frozen=True)
class SolutionFile:
    path: Path
    values: dict[str, float]
    objective: float | None
    unproved: bool
    lists_zeros: bool

    def point(self, mip: Mip) -> Floats:
        """The values in the instance's column order, checked. What is not listed is zero."""
        point = np.zeros(len(mip.column_names))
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
        if cause := violation(mip, point, _FILE_TOLERANCE):
            raise InputError(f"{self.path}: is infeasible for its instance: {cause}{doubt}")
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
    path = Path(path)
    text = read_text(path)
    lines = [
        (n, line.rstrip()) for n, line in enumerate(text.split("\n"), 1) if line.strip(" \t;,")
    ]
    stated = _STATUS.search(text)
    status = (stated[1] or stated[2]).strip().lower() if stated else "optimal"
    try:
        if re.search("infeasible|unbounded", status) or "no solution available" in text:
            raise ValueError(f"holds no solution (status: {status})")
        entries = _entries(text, lines)
        stated = _OBJECTIVE.search(text)
        if not entries and not stated:
            raise ValueError("holds no `name value` lines")
        mark = decimal_mark(value for _, _, value in entries)
        values = _values(entries, mark)
        objective = float(stated[1].replace(",", ".").replace("\u2212", "-")) if stated else None
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None
    unproved = not re.match("optimal|gap limit|unknown", status)
    # CBC lists only those zeros that have a reduced cost.
    lists_zeros = 0 in values.values() and " - objective value" not in text
    return SolutionFile(path, values, objective, unproved, lists_zeros)


def write_solution(path: Path, values: dict[str, float], objective: float, status: str) -> None:
    lines = [f"# Objective value = {objective!r}", f"# Status {status}"]
    lines += [f"{name} {value + 0.0:.17g}" for name, value in values.items()]
    write_atomically(path, "\n".join(lines) + "\n")


def _values(entries: list[Entry], mark: str) -> dict[str, float]:
    values: dict[str, float] = {}
    for number, name, text in entries:
        if name in values:
            raise ValueError(f"line {number}: variable '{name}' is listed twice")
        try:
            values[name] = local_number(text, mark)
        except ValueError as error:
            raise ValueError(f"line {number}: {error}") from None
    return values


def _entries(text: str, lines: list[Line]) -> list[Entry]:
    if "# Primal solution values" in text:
        return _highs_entries(lines)
    for at, (_, line) in enumerate(lines[:5]):
        if re.match(r"\s*Index\s+Status.*Primal", line):
            return _highs_table_entries(line, lines[at + 1 :])
        if " - objective value" in line:
            return _cbc_entries(lines[at + 1 :])
    return _pair_entries(lines)


def _pair_entries(lines: list[Line]) -> list[Entry]:
    entries: list[Entry] = []
    for number, line in lines:
        line = line.strip()
        if _REMARK.match(line):
            continue
        pair = _PAIR.fullmatch(line) or _COMMA_PAIR.fullmatch(line)
        if pair and re.fullmatch(_NUMBER, pair[2]):
            entries.append((number, pair[1].rstrip(","), pair[2]))
        elif entries or number > 5:  # A title or column heads may stand above the first pair.
            raise ValueError(_malformed(number, line))
    return entries


def _highs_entries(lines: list[Line]) -> list[Entry]:
    for at, (_, line) in enumerate(lines):
        if count := re.match(r"# Columns -?(\d+)", line):
            listed = [(n, text.split()) for n, text in lines[at + 1 :][: int(count[1])]]
            if len(listed) < int(count[1]) or any(len(fields) < 2 for _, fields in listed):
                raise ValueError(f"is truncated: it announces {count[1]} columns")
            return [(n, fields[0], fields[1]) for n, fields in listed]
    raise ValueError("holds no solution, or is truncated")


def _highs_table_entries(heads: str, lines: list[Line]) -> list[Entry]:
    primal_end = heads.index("Primal") + len("Primal")
    entries: list[Entry] = []
    for number, line in lines:
        if line == "Rows":
            return entries
        if len(line) <= primal_end:
            break
        entries.append((number, line.split()[-1], line[:primal_end].split()[-1]))
    raise ValueError("is truncated: the table of columns does not end")


def _cbc_entries(lines: list[Line]) -> list[Entry]:
    entries: list[Entry] = []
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
