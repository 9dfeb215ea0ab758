"""Names that differ only by their dates, matched by their position in time."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ae4bv_bench.mip.problem import Mip

_YEAR, _MONTH, _DAY = r"(?:19|20)\d\d", r"(?:0[1-9]|1[0-2])", r"(?:0[1-9]|[12]\d|3[01])"
_CLOCK = (
    r"(?:(?:[T _][0-2]\d[:_.-]?[0-5]\d(?:[:_.-]?[0-5]\d)?(?:Z|[+_-]\d\d[:_]\d\d)?|T[0-2]\d)(?!\d))?"
)
_STAMP = re.compile(
    # As Python prints one, which PuLP turns into a name.
    rf"(?<!\d)(?=\d)(?:(?<=date\()|(?<=datetime\()){_YEAR}(?:,[ _]?\d+){{2,6}}"
    rf"|(?<!\d)(?:{_YEAR}(?P<mark>[-_./]?){_MONTH}(?P=mark){_DAY}(?:(?:[0-2]\d)(?:[0-5]\d){{0,2}})?"
    rf"|{_DAY}[-_./]{_DAY}[-_./]{_YEAR}|{_YEAR}-{_MONTH})(?!\d){_CLOCK}"
)
_YEAR_LAST = re.compile(r"\d\d\D\d\d\D")


def with_dates_of(mip: Mip, columns: Sequence[str], rows: Sequence[str] = ()) -> Mip:
    """The instance with its first date renamed to the first in these names, and so on."""
    renamed = _renamed(mip.column_names, columns)
    if renamed is mip.column_names:
        return mip
    return replace(mip, column_names=renamed, row_names=_renamed(mip.row_names, rows))


def _renamed(names: tuple[str, ...], known: Sequence[str]) -> tuple[str, ...]:
    """`names` itself, unless other dates make more of them known."""
    if names == known or not (theirs := _stamps(known)):
        return names
    ours = _stamps(names)
    # A longer horizon's further dates get their position, which is the same tomorrow.
    theirs += [f"t{at}" for at in range(len(theirs), len(ours))]
    table, familiar = dict(zip(ours, theirs, strict=False)), set(known)
    renamed = tuple(_STAMP.sub(lambda found: table[found[0]], name) for name in names)
    is_closer = len(familiar.intersection(renamed)) > len(familiar.intersection(names))
    return renamed if is_closer and len(set(renamed)) == len(names) else names


def _stamps(names: Sequence[str]) -> list[str]:
    """The distinct dates and times, in order."""
    text = "\n".join(names)
    if not re.search(_YEAR, text):
        return []
    stamps = {found[0] for found in _STAMP.finditer(text)}
    numbers = {stamp: list(map(int, re.findall(r"\d+", stamp))) for stamp in stamps}
    year_last = [parts for stamp, parts in numbers.items() if _YEAR_LAST.match(stamp)]
    # Where both could be the month, it is the one that changes less.
    firsts, seconds = ({parts[at] for parts in year_last} for at in (0, 1))
    is_month_first = max(firsts, default=0) <= 12 and (
        max(seconds, default=0) > 12 or len(firsts) < len(seconds)
    )
    for parts in year_last:
        parts[:3] = [parts[2], *parts[:2]] if is_month_first else parts[2::-1]
    return sorted(stamps, key=lambda stamp: (numbers[stamp], stamp))


def undated(name: str) -> str:
    return _STAMP.sub("", name)
