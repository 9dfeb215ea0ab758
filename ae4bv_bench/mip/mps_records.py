"""What each kind of line in an MPS file means."""

import re
from dataclasses import replace
from math import inf, isfinite

import numpy as np

from ae4bv_bench._plumbing.numerals import model_number
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.problem import Mip

SENSES = {
    word: word.startswith("MAX")
    for stem in ("MAX", "MIN")
    for word in (stem, f"{stem}IMIZE", f"{stem}IMISE", f"{stem}IMUM")
}
_FIELD_COUNT = "wrong number of fields (a name with a space needs the fixed format's columns)"
_FORTRAN = re.compile(r"([+-]?[\d.]+)[dD]([+-]?\d+)")


def _number(text: str) -> float:
    fortran = _FORTRAN.fullmatch(text) if "D" in text or "d" in text else None
    return model_number(f"{fortran[1]}e{fortran[2]}" if fortran else text)


class Records:
    """Each public method takes the fields of one line of its section."""

    def __init__(self, name: str) -> None:
        self.mip = MipBuilder(name)
        self.objective: str | None = None
        self.free_rows: set[str] = set()
        self.kinds: list[str] = []
        self.sides: dict[str, float] = {}
        self._ranges: dict[str, float] = {}
        self.set_names: dict[str, str] = {}
        self.in_integers = False
        self._current_column = ""
        self._rows_of_column: set[str] = set()
        self.bounded: set[int] = set()
        self.lower_given: set[int] = set()
        self._conditions: dict[str, tuple[int, bool]] = {}
        self._sets: list[tuple[str, int, list[tuple[int, float]]]] = []

    def has_row(self, name: str) -> bool:
        return name in self.mip.rows or name in self.free_rows

    def sense(self, fields: list[str]) -> None:
        if fields[0].upper() not in SENSES:
            raise ValueError(f"unknown objective sense '{fields[0]}'")
        self.mip.maximize = SENSES[fields[0].upper()]

    def objective_name(self, fields: list[str]) -> None:
        if self.mip.columns and fields[0] != self.objective:
            raise ValueError("OBJNAME must come before COLUMNS")
        self.objective = fields[0]

    def row(self, fields: list[str]) -> None:
        kind = fields[0].upper()
        if kind == "N" and len(fields) == 6:
            raise ValueError("multiple objectives are not supported")
        if len(fields) != 2:
            raise ValueError(_FIELD_COUNT)
        if fields[1] in self.free_rows or fields[1] in self.mip.rows:
            raise ValueError(f"two rows are named '{fields[1]}'")
        if kind == "N":
            self.objective = self.objective or fields[1]
            self.free_rows.add(fields[1])
        elif kind in ("L", "G", "E"):
            self.mip.row(fields[1])
            self.kinds.append(kind)
        else:
            raise ValueError(f"unknown row type '{fields[0]}'")

    def column(self, fields: list[str]) -> None:
        mip = self.mip
        if "'MARKER'" in fields or (len(fields) == 3 and fields[2] in ("INTORG", "INTEND")):
            marker = fields[-1].strip("'").upper()
            if marker not in ("INTORG", "INTEND"):
                raise ValueError(f"markers such as {marker} are not supported; use an SOS section")
            self.in_integers = marker == "INTORG"
            return
        if len(fields) not in (3, 5):
            raise ValueError(_FIELD_COUNT)
        if fields[0] != self._current_column:
            mip.column(fields[0], integer=self.in_integers)
            self._current_column, self._rows_of_column = fields[0], set()
        column = len(mip.columns) - 1
        for at in range(1, len(fields), 2):
            row, value = fields[at], _number(fields[at + 1])
            if row in self._rows_of_column:
                raise ValueError(f"variable '{fields[0]}' has two entries in row '{row}'")
            self._rows_of_column.add(row)
            if row in mip.rows:
                mip.entry(mip.rows[row], column, value)
            elif row == self.objective:
                mip.objective[column] = value
            elif row not in self.free_rows:
                raise ValueError(f"row '{row}' is not declared in ROWS")

    def right_side(self, fields: list[str]) -> None:
        self._row_values("RHS", fields, self.sides)

    def row_range(self, fields: list[str]) -> None:
        self._row_values("RANGES", fields, self._ranges)

    def _row_values(self, section: str, fields: list[str], values: dict[str, float]) -> None:
        if len(fields) % 2:
            self._only_one_set(section, fields.pop(0))
        for row, text in zip(fields[::2], fields[1::2], strict=True):
            if row not in self.mip.rows and row not in self.free_rows:
                raise ValueError(f"row '{row}' is not declared in ROWS")
            if row in values:
                raise ValueError(f"row '{row}' is given twice in {section}")
            values[row] = _number(text)

    def _only_one_set(self, section: str, name: str) -> None:
        if self.set_names.setdefault(section, name) != name:
            raise ValueError(f"a second {section} set ('{name}') is not supported")

    def bound(self, fields: list[str]) -> None:
        mip, kind = self.mip, fields.pop(0).upper()
        needs_value = kind in ("UP", "LO", "FX", "UI", "LI", "SC", "SI")
        if not needs_value and kind not in ("FR", "MI", "PL", "BV"):
            raise ValueError(f"unknown bound type '{kind}'")
        if not 1 + needs_value <= len(fields) <= 3:
            raise ValueError(_FIELD_COUNT)
        if len(fields) == 3 or (len(fields) == 2 and not needs_value and fields[1] in mip.columns):
            self._only_one_set("BOUNDS", fields.pop(0))
        column = self._declared(fields[0])
        value = _number(fields[1]) if needs_value else 0.0
        self.bounded.add(column)
        mip.integer[column] |= kind in ("UI", "LI", "BV", "SI")
        if kind in ("SC", "SI"):
            mip.semi(column)
            mip.upper[column] = value or inf
        if kind in ("LO", "LI", "FX", "FR", "MI", "BV"):
            mip.lower[column] = -inf if kind in ("FR", "MI") else value
            self.lower_given.add(column)
        if kind in ("UP", "UI", "FX", "FR", "PL", "BV"):
            mip.upper[column] = {"FR": inf, "PL": inf, "BV": 1.0}.get(kind, value)

    def indicator(self, fields: list[str]) -> None:
        if len(fields) != 4 or fields[0].upper() != "IF" or _number(fields[3]) not in (0, 1):
            raise ValueError("expected IF, a row, a binary variable, and 0 or 1")
        if fields[1] not in self.mip.rows or fields[1] in self._conditions:
            raise ValueError(f"row '{fields[1]}' is not declared in ROWS, or has two indicators")
        self._conditions[fields[1]] = (self._declared(fields[2]), _number(fields[3]) == 1)

    def sos(self, fields: list[str]) -> None:
        kind = fields[0].upper()
        could_be_member = bool(self._sets) and len(fields) == 2 and fields[0] in self.mip.columns
        is_set_name = bool(self._sets) and len(fields) == 3 and fields[0] == self._sets[-1][0]
        if (
            kind in ("S1", "S2")
            and not could_be_member
            and not (is_set_name and fields[1] in self.mip.columns)
        ):
            names = [field for field in fields[1:] if field != "SOS"]
            self._sets.append((names[0] if names else f"sos{len(self._sets)}", int(kind[1]), []))
            return
        fields = fields[0].rsplit(":", 1) if len(fields) == 1 else fields
        if not self._sets or len(fields) not in (2, 3):
            raise ValueError("expected an SOS set's type S1 or S2, or a variable and its weight")
        self._sets[-1][2].append((self._declared(fields[-2]), _number(fields[-1])))

    def _declared(self, name: str) -> int:
        if name not in self.mip.columns:
            raise ValueError(f"variable '{name}' is not declared in COLUMNS")
        return self.mip.columns[name]

    def finish(self) -> Mip:
        mip = self.mip
        if self.objective and self.objective not in self.free_rows:
            raise ValueError(f"the objective '{self.objective}' is not an N row")
        mip.offset = 0.0 - self.sides.get(self.objective or "", 0.0)
        self._set_row_sides()
        # A convention of the format: a marked integer without bounds is a binary.
        for column in set(np.flatnonzero(mip.integer).tolist()) - self.bounded:
            mip.upper[column] = 1.0
        if doubtful := set(np.flatnonzero(np.array(mip.upper) < 0).tolist()) - self.lower_given:
            name = list(mip.columns)[min(doubtful)]
            place = f"{self.set_names.get('BOUNDS', '')} {name}".strip()
            raise ValueError(
                f"variable '{name}' has a negative upper bound and no lower bound, which solvers "
                f"read differently. Under BOUNDS, add the indented line `MI {place}` if it has no "
                f"lower bound, or `LO {place} 0` if it cannot be negative"
            )
        for group in self._sets:
            mip.sos(*group)
        return self._with_indicators(mip.build()) if self._conditions else mip.build()

    def _set_row_sides(self) -> None:
        mip, kinds = self.mip, np.array(self.kinds, "U1")
        sides = np.zeros(len(kinds))
        given = {mip.rows[name]: side for name, side in self.sides.items() if name in mip.rows}
        sides[list(given)] = list(given.values())
        mip.row_lower = np.where(kinds == "L", -inf, sides).tolist()
        mip.row_upper = np.where(kinds == "G", inf, sides).tolist()
        for name, width in self._ranges.items():
            if (row := mip.rows.get(name)) is not None:
                reach = {"L": -abs(width), "G": abs(width), "E": width}[kinds[row]]
                other = sides[row] + reach if isfinite(reach) else reach
                mip.row_lower[row], mip.row_upper[row] = np.sort([sides[row], other]).tolist()

    def _with_indicators(self, whole: Mip) -> Mip:
        """Their rows were read as ordinary ones, and now leave the matrix."""
        kept = np.ones(len(whole.row_names), bool)
        for name, (column, value) in self._conditions.items():
            at = self.mip.rows[name]
            row, kept[at] = whole.matrix[[at]], False
            terms = zip(row.indices.tolist(), row.data.tolist(), strict=True)
            self.mip.indicator(
                name, column, value, terms, self.mip.row_lower[at], self.mip.row_upper[at]
            )
        return replace(
            self.mip.build(),
            row_names=tuple(name for name in whole.row_names if name not in self._conditions),
            matrix=whole.matrix[kept],
            row_lower=whole.row_lower[kept],
            row_upper=whole.row_upper[kept],
        )
