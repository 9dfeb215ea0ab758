"""MPS and LP text at full precision, in the forms on which the solvers' readers agree."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from math import inf

import numpy as np
from scipy import sparse

from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.lp_reader import CONSTANT_COLUMN
from ae4bv_bench.mip.lp_sections import is_keyword
from ae4bv_bench.mip.lp_tokens import NAME
from ae4bv_bench.mip.problem import Mip

_TERMS_A_LINE = 5


def mps_text(mip: Mip) -> str:
    mip, conditions = _with_indicator_rows(mip)
    _check_names(mip, r"[^\s*]\S*", "MPS")
    objective = _unused("objective", mip.row_names)
    rows = list(zip(mip.row_names, mip.row_lower.tolist(), mip.row_upper.tolist(), strict=True))
    lines = [f"NAME {'_'.join(mip.name.split())}"]
    lines += ["OBJSENSE", "    MAX"] if mip.maximize else []
    lines += ["ROWS", f" N  {objective}"]
    for name, lower, upper in rows:
        lines.append(f" {'E' if lower == upper else 'L' if lower == -inf else 'G'}  {name}")
    lines += ["COLUMNS", *_mps_columns(mip, objective), "RHS"]
    lines += [_mps_line("", "RHS", objective, -mip.offset)] if mip.offset else []
    for name, lower, upper in rows:
        if side := min(upper, 1e30) if lower == -inf else lower:
            lines.append(_mps_line("", "RHS", name, side))
    ranges = [_mps_line("", "RANGE", n, hi - lo) for n, lo, hi in rows if -inf < lo < hi < inf]
    lines += ["RANGES", *ranges] if ranges else []
    lines += ["BOUNDS", *_mps_bounds(mip), *["SOS"] * bool(mip.special.sets)]
    for at, group in enumerate(mip.special.sets):
        lines.append(f" S{group.kind} sos{at}")
        lines += [
            f"    {mip.column_names[j]} {weight}" for weight, j in enumerate(group.columns, 1)
        ]
    lines += ["INDICATORS"] * bool(conditions)
    lines += [f" IF {row} {name} {value}" for row, (name, value) in conditions.items()]
    return "\n".join([*lines, "ENDATA", ""])


def _with_indicator_rows(mip: Mip) -> tuple[Mip, dict[str, tuple[str, int]]]:
    """Indicators as further rows, none of them a range, and each such row's condition."""
    added, conditions, taken = MipBuilder(""), {}, set(mip.row_names)
    for at, row in enumerate(mip.special.indicators):
        is_range = -inf < row.lower < row.upper < inf
        for sides in (
            [(row.lower, inf), (-inf, row.upper)] if is_range else [(row.lower, row.upper)]
        ):
            name = _unused(row.name if re.fullmatch(NAME, row.name) else f"indicator{at}", taken)
            taken.add(name)
            added.row(name, row.terms, *sides)
            conditions[name] = (mip.column_names[row.column], int(row.value))
    if not conditions:
        return mip, {}
    added.plain_columns(list(mip.column_names))
    rows = added.build()
    return replace(
        mip,
        row_names=mip.row_names + rows.row_names,
        matrix=sparse.vstack([mip.matrix, rows.matrix], format="csr"),
        row_lower=np.append(mip.row_lower, rows.row_lower),
        row_upper=np.append(mip.row_upper, rows.row_upper),
    ), conditions


def _semi_bounds(mip: Mip) -> tuple[list[float], list[float], list[int]]:
    """The bounds as files state them, and the columns that may also be zero."""
    lower, upper, semis = mip.lower.tolist(), mip.upper.tolist(), []
    for column, least in mip.special.semis:
        if lower[column] <= 0 and upper[column] < least:
            upper[column] = 0.0
            continue
        semis += [column] * (lower[column] <= 0)
        lower[column] = max(lower[column], least)
    return lower, upper, semis


def _mps_line(kind: str, first: str, second: str, value: float | None = None) -> str:
    """Short names land in the fixed format's columns, which some readers insist on."""
    number = "" if value is None else repr(float(value))
    return f" {kind:<2} {first:<8}  {second:<8}  {number}".rstrip()


def _mps_columns(mip: Mip, objective: str) -> Iterator[str]:
    by_column = mip.matrix.tocsc()
    starts, rows, values = by_column.indptr, by_column.indices.tolist(), by_column.data.tolist()
    marked = False
    for j, name in enumerate(mip.column_names):
        if mip.integer[j] != marked:
            marked = not marked
            yield f"    MARKER    'MARKER'                 '{'INTORG' if marked else 'INTEND'}'"
        if mip.objective[j] or starts[j] == starts[j + 1]:
            yield _mps_line("", name, objective, mip.objective[j])
        for k in range(starts[j], starts[j + 1]):
            yield _mps_line("", name, mip.row_names[rows[k]], values[k])
    if marked:
        yield "    MARKER    'MARKER'                 'INTEND'"


def _mps_bounds(mip: Mip) -> Iterator[str]:
    *bounds, semis = _semi_bounds(mip)
    semi_names = {mip.column_names[column] for column in semis}
    for name, lower, upper, integer in zip(mip.column_names, *bounds, mip.integer, strict=True):
        if name in semi_names:
            yield _mps_line("LO", "BOUND", name, lower)
            yield _mps_line("SC", "BOUND", name, min(upper, 1e30))
        elif lower == upper:
            yield _mps_line("FX", "BOUND", name, lower)
        elif integer and (lower, upper) == (0, 1):
            yield _mps_line("BV", "BOUND", name)
        elif (lower, upper) == (-inf, inf):
            yield _mps_line("FR", "BOUND", name)
        else:
            if lower == -inf:
                yield _mps_line("MI", "BOUND", name)
            elif lower != 0 or upper < 0:
                yield _mps_line("LO", "BOUND", name, lower)
            if upper < inf:
                yield _mps_line("UP", "BOUND", name, upper)
            elif integer:  # Without a bound, a marked integer would be read as a binary.
                yield _mps_line("PL", "BOUND", name)


def lp_text(mip: Mip) -> str:
    """A range becomes two rows, as Gurobi's reader has no form for one."""
    mip, conditions = _with_indicator_rows(mip)
    _check_names(mip, NAME, "LP")
    if keyword := next(filter(is_keyword, mip.column_names), None):
        raise ValueError(f"the LP format cannot hold the name '{keyword}', which is a keyword")
    names, matrix = mip.column_names, mip.matrix
    objective = _lp_sum(zip(mip.objective.tolist(), names, strict=True))
    # Gurobi misreads a bare constant, so it rides on a variable that is fixed at 1.
    one = _unused(CONSTANT_COLUMN, names)
    constant = f" {_signed(mip.offset)} {one}" if mip.offset else ""
    lines = ["Maximize" if mip.maximize else "Minimize"]
    lines += [f" {_unused('objective', mip.row_names)}: {objective}{constant}", "Subject To"]
    for i, name in enumerate(mip.row_names):
        span = slice(matrix.indptr[i], matrix.indptr[i + 1])
        terms = zip(
            matrix.data[span].tolist(), (names[j] for j in matrix.indices[span]), strict=True
        )
        left = _lp_sum(terms) or f"0 {names[0]}"
        left = "{} = {} -> {}".format(*conditions[name], left) if name in conditions else left
        lower, upper = float(mip.row_lower[i]), float(mip.row_upper[i])
        if lower == upper:
            lines.append(f" {name}: {left} = {lower!r}")
        elif lower == -inf:
            lines.append(f" {name}: {left} <= {min(upper, 1e30)!r}")
        else:
            lines.append(f" {name}: {left} >= {lower!r}")
            if upper < inf:
                lines.append(f" {_unused(f'{name}_upper', mip.row_names)}: {left} <= {upper!r}")
    lines += ["Bounds", f" {one} = 1"] if mip.offset else ["Bounds"]
    *bounds, semis = _semi_bounds(mip)
    for name, lower, upper in zip(names, *bounds, strict=True):
        if (lower, upper) != (0, inf):
            lines.append(f" {lower!r} <= {name} <= {'+inf' if upper == inf else repr(upper)}")
    integers = [f" {name}" for name, integer in zip(names, mip.integer, strict=True) if integer]
    lines += ["Generals", *integers] if integers else []
    lines += ["Semi-continuous", *(f" {names[column]}" for column in semis)] if semis else []
    lines += ["SOS"] * bool(mip.special.sets)
    for at, group in enumerate(mip.special.sets):
        members = (f"{names[j]}:{weight}" for weight, j in enumerate(group.columns, 1))
        lines.append(f" sos{at}: S{group.kind} :: {' '.join(members)}")
    return "\n".join([*lines, "End", ""])


def _lp_sum(terms: Iterable[tuple[float, str]]) -> str:
    words = [f"{_signed(value)} {name}" for value, name in terms]
    starts = range(0, len(words), _TERMS_A_LINE)
    return "\n   ".join(" ".join(words[at : at + _TERMS_A_LINE]) for at in starts)


def _signed(value: float) -> str:
    return f"{'-' if value < 0 else '+'} {abs(float(value))!r}"


def _unused(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "_"
    return name


def _check_names(mip: Mip, pattern: str, kind: str) -> None:
    allowed = re.compile(pattern)
    for name in mip.column_names + mip.row_names:
        if not allowed.fullmatch(name):
            raise ValueError(f"the {kind} format cannot hold the name '{name}'")
