"""A strict MPS reader: what it does not support, it refuses by name."""

import re
import warnings
from collections.abc import Callable

import numpy as np

from ae4bv_bench.errors import InputError, InputWarning
from ae4bv_bench.mip.lines import Lines
from ae4bv_bench.mip.mps_bulk import BULK
from ae4bv_bench.mip.mps_records import SENSES, Records
from ae4bv_bench.mip.problem import Mip

_UNSUPPORTED = {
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
_SECTIONS: dict[str, Callable[[Records, list[str]], None]] = {
    "OBJSENSE": Records.sense,
    "OBJSENS": Records.sense,
    "OBJNAME": Records.objective_name,
    "ROWS": Records.row,
    "LAZYCONS": Records.row,
    "COLUMNS": Records.column,
    "RHS": Records.right_side,
    "RANGES": Records.row_range,
    "BOUNDS": Records.bound,
    "INDICATORS": Records.indicator,
    "SOS": Records.sos,
    "SETS": Records.sos,
}
_TITLE, _END = "NAME", "ENDATA"
_FIXED_LINE = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12}) *")
_FIXED_WIDTH = 61


def parse_mps(text: str, source: str, name: str, bulk: bool = True) -> Mip:
    """Without `bulk`, every line is read by itself, which is slower and gives the same."""
    lines = Lines.of(text)
    alone = lines.firsts[:-1][lines.counts == 1].tolist()
    if not any(lines.words[at].upper() == _END for at in reversed(alone)):
        raise InputError(f"{source}: has no ENDATA line, so it is truncated or not an MPS file")
    try:
        mip = (reader := _Reader(lines, name, bulk, fixed=False)).read()
    except ValueError as error:
        try:  # Names may hold spaces where every field keeps to its columns.
            mip = (reader := _Reader(lines, name, bulk=False, fixed=True)).read()
        except ValueError:
            raise InputError(f"{source}: {error}") from None
    if reader.line_after_end:
        left_out = f"{source}: line {reader.line_after_end}: lines follow ENDATA, and were not read"
        warnings.warn(left_out, InputWarning, stacklevel=1)
    return mip


class _Reader:
    def __init__(self, lines: Lines, name: str, bulk: bool, fixed: bool) -> None:
        self._lines, self._bulk, self._fixed = lines, bulk, fixed
        self._records, self._section = Records(name), _TITLE
        self.line_after_end: int | None = None

    def read(self) -> Mip:
        lines = self._lines
        is_comment, is_indented = lines.initials == ord("*"), lines.initials <= 32
        # Only these lines can open a section; the runs between them are data.
        marks = np.flatnonzero((lines.counts == 1) | (lines.counts > 0) & ~is_indented | is_comment)
        begin = 0
        for end in [*marks.tolist(), len(lines.counts)]:
            if begin < end and not self._read_in_bulk(begin, end):
                for at in np.flatnonzero(lines.counts[begin:end]).tolist():
                    self._read_line(begin + at)
            if end < len(lines.counts):
                self._read_line(end)
            begin = end + 1
        return self._records.finish()

    def _read_in_bulk(self, begin: int, end: int) -> bool:
        lines = self._lines
        is_whole = end < len(lines.counts) and lines.fields(end)[0].upper() in (*_SECTIONS, _END)
        if not (self._bulk and self._section in BULK and is_whole and lines.counts[end] == 1):
            return False
        words, counts = (
            lines.words[lines.firsts[begin] : lines.firsts[end]],
            lines.counts[begin:end],
        )
        return not words or BULK[self._section](self._records, words, counts[counts > 0])

    def _read_line(self, at: int) -> None:
        fields = self._lines.fields(at)
        try:
            if fields[0][0] == "*" and self._is_comment(at, fields):
                if self._lines.text(at).upper().startswith("*SENSE:MAX"):  # PuLP says so only here.
                    self._records.mip.maximize = True
            elif not self._opens_section(at, fields):
                self._read_data(self._fixed_fields(at) if self._fixed else fields)
        except ValueError as error:
            raise ValueError(f"line {at + 1}: {error}") from None

    def _is_comment(self, at: int, fields: list[str]) -> bool:
        """An indented star may begin a name, as in `*RHS*`."""
        if self._lines.initials[at] == ord("*") or fields[0] == "*":
            return True
        has_pairs = self._section in ("COLUMNS", "RHS", "RANGES") and len(fields) in (3, 5)
        return not (has_pairs and self._records.has_row(fields[1]))

    def _opens_section(self, at: int, fields: list[str]) -> bool:
        if self._section == _END:
            self.line_after_end = self.line_after_end or at + 1
        if len(fields) > 1 and self._lines.initials[at] <= 32:
            return False
        keyword, records = fields[0].upper(), self._records
        has_rows = bool(records.mip.rows or records.free_rows)
        is_title = keyword == _TITLE and (len(fields) == 1 or not has_rows)
        is_section = keyword in _SECTIONS and len(fields) <= 1 + keyword.startswith("OBJ")
        is_unsupported = keyword in _UNSUPPORTED and len(fields) <= 2
        if self._section == _END:
            # Some writers put a quadratic objective there, or a second model.
            if is_unsupported or (is_section and keyword == "ROWS"):
                raise ValueError(f"the section {keyword} follows ENDATA")
            return True
        if is_title or is_section or is_unsupported or (keyword == _END and len(fields) == 1):
            self._section = keyword
            if is_section and fields[1:]:
                self._read_data(fields[1:])
            return True
        if (
            len(fields) == 1
            and has_rows
            and self._section not in ("OBJSENSE", "OBJSENS", "OBJNAME", "SOS", "SETS")
        ):
            raise ValueError(f"unknown section '{fields[0][:40]}'")
        return False

    def _read_data(self, fields: list[str]) -> None:
        section = self._section
        if section in _UNSUPPORTED:  # Refused only at its first line: some writers emit empty ones.
            raise ValueError(f"{_UNSUPPORTED[section]} are not supported")
        if section in _SECTIONS:
            _SECTIONS[section](self._records, self._without_remark(fields))
        elif section == _TITLE and fields[0].upper() in ("OBJSENSE", "OBJSENS") and fields[1:]:
            self._records.sense(fields[1:])
        elif section == _TITLE and len(fields) == 1 and fields[0].upper() in SENSES:
            raise ValueError(f"'{fields[0]}' may be a title or the sense; put it under OBJSENSE")

    def _without_remark(self, fields: list[str]) -> list[str]:
        """A dollar sign begins a remark, unless it begins a name that the file has declared."""
        records = self._records
        for at, field in enumerate(fields[2:], 2):
            if field[0] == "$" and not (records.has_row(field) or field in records.mip.columns):
                return fields[:at]
        return fields

    def _fixed_fields(self, at: int) -> list[str]:
        if self._section not in (*BULK, "RANGES"):
            return self._lines.fields(at)
        fixed = _FIXED_LINE.fullmatch(self._lines.text(at).ljust(_FIXED_WIDTH))
        if fixed is None:
            raise ValueError("is not in the fixed format")
        return [field.strip() for field in fixed.groups() if field.strip()]
