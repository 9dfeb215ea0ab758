"""A rolling horizon: the name that each of today's variables had in the last instance."""

import re
from collections.abc import Sequence

from ae4bv_bench.errors import InputError


def earlier_names(names: Sequence[str], shift: int, period: str) -> list[str]:
    """`period` is a regular expression whose first group is the period's number in a name."""
    try:
        pattern = re.compile(period)
    except re.error as error:
        raise InputError(f"period: '{period}' is not a regular expression: {error}") from None
    if not pattern.groups:
        raise InputError(f"period: '{period}' needs a group in brackets around the number")

    def earlier(name: str) -> str:
        found = pattern.search(name)
        if not found or not (found[1] or "").isdecimal():
            return name
        number = str(int(found[1]) + shift).zfill(len(found[1]))
        return name[: found.start(1)] + number + name[found.end(1) :]

    renamed = [earlier(name) for name in names]
    if names and renamed == list(names):
        raise InputError(
            f"period: '{period}' finds a number in no integer variable's name, such as "
            f"'{names[0]}', so shift would do nothing"
        )
    return renamed
