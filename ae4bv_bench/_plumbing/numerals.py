"""Numbers as files and people spell them."""

import re
from collections.abc import Iterable, Sequence
from math import inf, isnan, nan
from unicodedata import normalize

_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_GROUPING_SPACE = re.compile(r"(?<=\d)[ '’\u202f\u2009](?=\d{3}(?!\d))")


def strict_number(text: str) -> float:
    """A number with a decimal point. As in every solver, 1e20 and beyond mean infinity."""
    try:
        value = float(text)
    except ValueError:
        value = float("nan")
    if isnan(value) or "_" in text:
        hint = "; use a decimal point" if "," in text else ""
        raise ValueError(f"'{text[:40]}' is not a number{hint}")
    return value if abs(value) < 1e20 else value * inf


def model_number(text: str) -> float:
    """NaN passes too, so that the check of the whole model can name its row or variable."""
    return nan if is_nan(text) else strict_number(text)


def is_nan(text: str) -> bool:
    return text.lstrip("+-").lower() == "nan"


def decimal_mark(numbers: Iterable[str]) -> str:
    """The mark that a file's numbers use, judged by those that can be read only one way."""
    doubtful = None
    for text in numbers:
        last = max(text.rfind(","), text.rfind("."))
        if last < 0:
            continue
        mark = text[last]
        other = "." if mark == "," else ","
        if not _GROUPED[other].fullmatch(text):
            return mark
        if text.count(mark) > 1:
            return other
        if mark == ",":
            doubtful = text
    if doubtful:
        raise ValueError(f"'{doubtful}' may have a decimal or a thousands comma; use a point")
    return "."


def local_number(text: str, mark: str) -> float:
    """A finite number as a person or a spreadsheet writes it, given the decimal mark."""
    plain = _GROUPING_SPACE.sub("", normalize("NFKC", text).replace("\u2212", "-"))
    grouping = "," if mark == "." else "."
    if grouping in plain:
        if not _GROUPED[mark].fullmatch(plain):
            raise ValueError(
                f"'{text[:40]}' is not a number with this file's decimal mark '{mark}'"
            )
        plain = plain.replace(grouping, "")
    value = strict_number(plain.replace(mark, "."))
    if abs(value) == inf:
        raise ValueError(f"'{text[:40]}' is not a finite number")
    return value


def objective_text(value: float) -> str:
    """Eight digits, as a solver's tolerance makes 937.999999 of 938. No whole digit is lost."""
    return f"{value:.0f}" if abs(value) >= 1e7 else f"{value + 0.0:.8g}"


def some_of(names: Sequence[str], most: int = 5) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def gap_text(percent: float | None) -> str:
    return "unknown" if percent is None else f"{percent:,.2f}%"
