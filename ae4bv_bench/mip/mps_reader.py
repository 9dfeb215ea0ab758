"""A strict MPS reader: what it does not support, it refuses by name."""

from collections.abc import Callable
from math import inf, isfinite

from ae4bv_bench.errors import InputError
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.numerals import strict_number

_UNSUPPORTED = {
    "SOS": "SOS constraints",
    "SETS": "SOS constraints",
    "INDICATORS": "indicator constraints",
    "QUADOBJ": "quadratic terms",
    "QMATRIX": "quadratic terms",
    "QSECTION": "quadratic terms",
    "QCMATRIX": "quadratic terms",
    "CSECTION": "conic constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise-linear objectives",
    "USERCUTS": "user cuts",
    "SCENARIOS": "multiple scenarios",
}
_SENSES = {"MAX": True, "MAXIMIZE": True, "MIN": False, "MINIMIZE": False}
_FIELD_COUNT = "wrong number of fields (a name may not contain a space)"


def parse_mps(text: str, source: str, name: str) -> Mip:
    lines = text.split("\n")
    if not any(line.strip().upper() == "ENDATA" for line in reversed(lines)):
        raise InputError(f"{source}: has no ENDATA line, so it is truncated or not an MPS file")
    reader = _Reader(name)
    for number, line in enumerate(lines, 1):
        try:
            reader.read(line)
        except ValueError as error:
            raise InputError(f"{source}: line {number}: {error}") from None
    return reader.finish()


class _Reader:
    def __init__(self, name: str) -> None:
        self._mip = MipBuilder(name)
        self._handle: Callable[[list[str]], None] = self._title
        self._sections = {
            "NAME": self._title,
            "OBJSENSE": self._sense,
            "OBJNAME": self._objective_name,
            "ROWS": self._row,
            "LAZYCONS": self._row,
            "COLUMNS": self._column,
            "RHS": self._right_side,
            "RANGES": self._range,
            "BOUNDS": self._bound,
            "ENDATA": self._after_end,
        }
        self._objective: str | None = None
        self._free_rows: set[str] = set()
        self._kinds: list[str] = []
        self._sides: dict[str, float] = {}
        self._ranges: dict[str, float] = {}
        self._set_names: dict[str, str] = {}
        self._in_integers = False
        self._current_column = ""
        self._rows_of_column: set[str] = set()
        self._bounded: set[int] = set()
        self._lower_given: set[int] = set()

    def read(self, line: str) -> None:
        fields = line.split()
        if not fields:
            return
        if fields[0][0] == "*":
            if line.upper().startswith("*SENSE:MAX"):  # PuLP states the sense only here.
                self._mip.maximize = True
            return
        if len(fields) == 1 or not line[0].isspace():
            keyword = fields[0].upper()
            if keyword in _UNSUPPORTED and len(fields) <= 2:
                self._handle = _refusal(_UNSUPPORTED[keyword])
                return
            if keyword in self._sections and (len(fields) == 1 or keyword.startswith("OBJ")):
                self._handle = self._sections[keyword]
                fields = fields[1:]
            elif len(fields) == 1 and self._free_rows and self._handle != self._sense:
                raise ValueError(f"unknown section '{fields[0][:40]}'")
        if fields:
            self._handle(fields)

    def _title(self, fields: list[str]) -> None:
        if fields[0].upper() == "OBJSENSE":
            self._sense(fields[1:])

    def _after_end(self, fields: list[str]) -> None:
        raise ValueError("text follows ENDATA")

    def _sense(self, fields: list[str]) -> None:
        if fields[0].upper() not in _SENSES:
            raise ValueError(f"unknown objective sense '{fields[0]}'")
        self._mip.maximize = _SENSES[fields[0].upper()]

    def _objective_name(self, fields: list[str]) -> None:
        self._objective = fields[0]

    def _row(self, fields: list[str]) -> None:
        kind = fields[0].upper()
        if kind == "N" and len(fields) == 6:
            raise ValueError("multiple objectives are not supported")
        if len(fields) != 2:
            raise ValueError(_FIELD_COUNT)
        if fields[1] in self._free_rows or fields[1] in self._mip.rows:
            raise ValueError(f"two rows are named '{fields[1]}'")
        if kind == "N":
            self._objective = self._objective or fields[1]
            self._free_rows.add(fields[1])
        elif kind in ("L", "G", "E"):
            self._mip.row(fields[1])
            self._kinds.append(kind)
        else:
            raise ValueError(f"unknown row type '{fields[0]}'")

    def _column(self, fields: list[str]) -> None:
        mip = self._mip
        if "'MARKER'" in fields or (len(fields) == 3 and fields[2] in ("INTORG", "INTEND")):
            marker = fields[-1].strip("'").upper()
            if marker not in ("INTORG", "INTEND"):
                raise ValueError(f"SOS constraints and other markers ({marker}) are not supported")
            self._in_integers = marker == "INTORG"
            return
        if len(fields) not in (3, 5):
            raise ValueError(_FIELD_COUNT)
        if fields[0] != self._current_column:
            mip.column(fields[0], integer=self._in_integers)
            self._current_column, self._rows_of_column = fields[0], set()
        column = len(mip.columns) - 1
        for at in range(1, len(fields), 2):
            row, value = fields[at], strict_number(fields[at + 1])
            if row in self._rows_of_column:
                raise ValueError(f"variable '{fields[0]}' has two entries in row '{row}'")
            if not isfinite(value):
                raise ValueError(f"variable '{fields[0]}' has an infinite coefficient")
            self._rows_of_column.add(row)
            if row in mip.rows:
                mip.entry(mip.rows[row], column, value)
            elif row == self._objective:
                mip.objective[column] = value
            elif row not in self._free_rows:
                raise ValueError(f"row '{row}' is not declared in ROWS")

    def _right_side(self, fields: list[str]) -> None:
        self._row_values("RHS", fields, self._sides)

    def _range(self, fields: list[str]) -> None:
        self._row_values("RANGES", fields, self._ranges)

    def _row_values(self, section: str, fields: list[str], values: dict[str, float]) -> None:
        if len(fields) % 2:
            self._only_one_set(section, fields.pop(0))
        for row, text in zip(fields[::2], fields[1::2], strict=True):
            if row not in self._mip.rows and row not in self._free_rows:
                raise ValueError(f"row '{row}' is not declared in ROWS")
            if row in values:
                raise ValueError(f"row '{row}' is given twice in {section}")
            values[row] = strict_number(text)

    def _only_one_set(self, section: str, name: str) -> None:
        if self._set_names.setdefault(section, name) != name:
            raise ValueError(f"a second {section} set ('{name}') is not supported")

    def _bound(self, fields: list[str]) -> None:
        mip, kind = self._mip, fields.pop(0).upper()
        if kind in ("SC", "SI"):
            raise ValueError("semi-continuous and semi-integer variables are not supported")
        needs_value = kind in ("UP", "LO", "FX", "UI", "LI")
        if not needs_value and kind not in ("FR", "MI", "PL", "BV"):
            raise ValueError(f"unknown bound type '{kind}'")
        if not 1 + needs_value <= len(fields) <= 3:
            raise ValueError(_FIELD_COUNT)
        if len(fields) == 3 or (len(fields) == 2 and not needs_value and fields[1] in mip.columns):
            self._only_one_set("BOUNDS", fields.pop(0))
        if fields[0] not in mip.columns:
            raise ValueError(f"variable '{fields[0]}' is not declared in COLUMNS")
        column = mip.columns[fields[0]]
        value = strict_number(fields[1]) if needs_value else 0.0
        self._bounded.add(column)
        mip.integer[column] |= kind in ("UI", "LI", "BV")
        if kind in ("LO", "LI", "FX", "FR", "MI", "BV"):
            mip.lower[column] = -inf if kind in ("FR", "MI") else value
            self._lower_given.add(column)
        if kind in ("UP", "UI", "FX", "FR", "PL", "BV"):
            mip.upper[column] = {"FR": inf, "PL": inf, "BV": 1.0}.get(kind, value)

    def finish(self) -> Mip:
        mip = self._mip
        mip.offset = 0.0 - self._sides.get(self._objective or "", 0.0)
        for (name, row), kind in zip(mip.rows.items(), self._kinds, strict=True):
            side = self._sides.get(name, 0.0)
            width = self._ranges.get(name, 0.0 if kind == "E" else inf)
            reach = {"L": -abs(width), "G": abs(width), "E": width}[kind]
            other = side + reach if isfinite(reach) else reach
            mip.row_lower[row], mip.row_upper[row] = sorted((side, other))
        # Two conventions of the format: a marked integer without bounds is a binary, and
        # a negative upper bound with no lower bound frees the lower one.
        for column, integer in enumerate(mip.integer):
            if integer and column not in self._bounded:
                mip.upper[column] = 1.0
            if mip.upper[column] < 0 and column not in self._lower_given:
                mip.lower[column] = -inf
        return mip.build()


def _refusal(feature: str) -> Callable[[list[str]], None]:
    """Refuse a section at its first line: some writers emit empty ones."""

    def refuse(fields: list[str]) -> None:
        raise ValueError(f"{feature} are not supported")

    return refuse
