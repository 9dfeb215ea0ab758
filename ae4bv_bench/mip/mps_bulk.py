"""Read a regular section of an MPS file at once.

Each function changes nothing and returns False at the least irregularity. The line-by-line reader
then takes the section, and says what is wrong with it, if anything is.
"""

from collections.abc import Callable
from itertools import repeat
from math import inf

import numpy as np

from ae4bv_bench._plumbing.arrays import Indices
from ae4bv_bench.mip.lines import plain_numbers
from ae4bv_bench.mip.mps_records import Records

_OBJECTIVE, _FREE, _UNKNOWN = -1, -2, -3


def _rows(records: Records, words: list[str], counts: Indices) -> bool:
    kinds, names = words[::2], words[1::2]
    if np.any(counts != 2) or records.mip.rows or records.free_rows or set(kinds) - set("NLGE"):
        return False
    free = [name for kind, name in zip(kinds, names, strict=True) if kind == "N"]
    bound = [name for kind, name in zip(kinds, names, strict=True) if kind != "N"]
    rows = dict(zip(bound, range(len(bound)), strict=True))
    if len(rows) + len(set(free)) < len(names) or any(name in rows for name in free):
        return False
    records.mip.rows, records.free_rows = rows, set(free)
    records.mip.row_lower, records.mip.row_upper = [-inf] * len(rows), [inf] * len(rows)
    records.kinds = [kind for kind in kinds if kind != "N"]
    records.objective = records.objective or next(iter(free), None)
    return True


def _columns(records: Records, words: list[str], counts: Indices) -> bool:
    mip = records.mip
    if mip.columns or np.any((counts != 3) & (counts != 5)):
        return False
    names, row_names, texts = _entries(words, counts)
    known = mip.rows | dict.fromkeys(records.free_rows, _FREE) | {records.objective: _OBJECTIVE}
    rows = np.fromiter(map(known.get, row_names, repeat(_UNKNOWN)), np.int64, len(row_names))
    markers = np.flatnonzero(rows == _UNKNOWN).tolist()
    switches = np.zeros(len(rows) + 1, np.int8)
    for at, marker in enumerate(markers):
        if (row_names[marker], texts[marker]) != ("'MARKER'", ("'INTORG'", "'INTEND'")[at % 2]):
            return False
        switches[marker], texts[marker] = 1 - 2 * (at % 2), "0"
    values, is_entry = plain_numbers(texts), rows != _UNKNOWN
    if values is None or not is_entry.any():
        return False
    owners, rows, values = np.array(names, object)[is_entry], rows[is_entry], values[is_entry]
    is_first = np.append(True, owners[1:] != owners[:-1])
    columns, column_names = np.cumsum(is_first) - 1, owners[is_first].tolist()
    index = dict(zip(column_names, range(len(column_names)), strict=True))
    places = np.sort((columns * (len(mip.rows) + 3) + rows)[rows != _FREE])
    is_repeated = len(index) < len(column_names) or np.any(places[1:] == places[:-1])
    if (
        is_repeated
        or np.any(rows == _FREE)
        or "'MARKER'" in index
        or "\n*" in "\n".join(["", *column_names])
    ):
        return False
    costs = np.zeros(len(index))
    costs[columns[rows == _OBJECTIVE]] = values[rows == _OBJECTIVE]
    mip.columns, mip.objective = index, costs.tolist()
    mip.lower, mip.upper = [0.0] * len(index), [inf] * len(index)
    mip.integer = (np.cumsum(switches[:-1]) > 0)[is_entry][is_first].tolist()
    mip.entries(rows[rows >= 0], columns[rows >= 0], values[rows >= 0])
    records.in_integers = len(markers) % 2 == 1
    return True


def _right_sides(records: Records, words: list[str], counts: Indices) -> bool:
    if records.sides or "RHS" in records.set_names or np.any((counts != 3) & (counts != 5)):
        return False
    sets, names, texts = _entries(words, counts)
    values = plain_numbers(texts)
    if values is None or len(set(sets)) > 1 or sets[0] == "*":
        return False
    sides = dict(zip(names, values.tolist(), strict=True))
    if len(sides) < len(names) or sides.keys() - records.mip.rows.keys() - records.free_rows:
        return False
    records.sides, records.set_names["RHS"] = sides, sets[0]
    return True


def _bounds(records: Records, words: list[str], counts: Indices) -> bool:
    """Only where no side of a variable is set twice, so that the lines' order cannot matter."""
    mip = records.mip
    if records.bounded or np.any((counts != 3) & (counts != 4)):
        return False
    table, firsts = np.array([*words, ""], object), np.cumsum(counts) - counts
    kinds, sets, names = table[firsts].astype("U3"), table[firsts + 1], table[firsts + 2].tolist()
    columns = np.fromiter(map(mip.columns.get, names, repeat(-1)), np.int64, len(names))
    has_value, is_binary = np.isin(kinds, ("UP", "LO", "FX")), kinds == "BV"
    is_known = np.where(has_value, counts == 4, np.isin(kinds, ("BV", "FR", "MI", "PL")))
    given = plain_numbers(table[firsts[has_value & is_known] + 3].tolist())
    sets_lower, sets_upper = ~np.isin(kinds, ("UP", "PL")), ~np.isin(kinds, ("LO", "MI"))
    if given is None or not is_known.all() or columns.min() < 0 or len(set(sets.tolist())) > 1:
        return False
    if any(np.bincount(columns[side], minlength=1).max() > 1 for side in (sets_lower, sets_upper)):
        return False
    lower, upper, integer = np.array(mip.lower), np.array(mip.upper), np.array(mip.integer)
    least, most = np.where(is_binary, 0.0, -inf), np.where(is_binary, 1.0, inf)
    least[has_value] = most[has_value] = given
    lower[columns[sets_lower]], upper[columns[sets_upper]] = least[sets_lower], most[sets_upper]
    integer[columns[is_binary]] = True
    mip.lower, mip.upper, mip.integer = lower.tolist(), upper.tolist(), integer.tolist()
    records.bounded, records.lower_given = set(columns.tolist()), set(columns[sets_lower].tolist())
    records.set_names["BOUNDS"] = sets[0]
    return True


def _entries(words: list[str], counts: Indices) -> tuple[list[str], list[str], list[str]]:
    """Lines of a name and one or two pairs, as the name and the pair's two parts."""
    if len(words) == 3 * len(counts):
        return words[::3], words[1::3], words[2::3]
    table, firsts = np.array(words, object), np.cumsum(counts) - counts
    owners = np.repeat(firsts, counts // 2)
    pairs = owners + 1 + 2 * np.append(False, owners[1:] == owners[:-1])
    return table[owners].tolist(), table[pairs].tolist(), table[pairs + 1].tolist()


BULK: dict[str, Callable[[Records, list[str], Indices], bool]] = {
    "ROWS": _rows,
    "COLUMNS": _columns,
    "RHS": _right_sides,
    "BOUNDS": _bounds,
}
