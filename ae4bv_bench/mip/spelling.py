"""Names that differ only in their punctuation, as a live model's do from those in its export."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from ae4bv_bench.mip.dates import with_dates_of
from ae4bv_bench.mip.problem import Mip

_WORD = re.compile(r"[^\W_]+")


def with_names_of(mip: Mip, columns: Sequence[str], rows: Sequence[str] = ()) -> Mip:
    """The instance under these names' dates and punctuation."""
    mip = with_dates_of(mip, columns, rows)
    names = spelled_as(mip.column_names, columns)
    return mip if names == mip.column_names else replace(mip, column_names=names)


def spelled_as(names: tuple[str, ...], known: Sequence[str]) -> tuple[str, ...]:
    """`x[0,1]` becomes the known `x(0_1)`, unless another name has the same words."""
    if names == known or not (unknown := set(names).difference(known)):
        return names
    ours, theirs = _by_words(unknown), _by_words(set(known).difference(names))
    spelling = {name: theirs[words] for words, name in ours.items() if words in theirs}
    return tuple(spelling.get(name, name) for name in names)


def respelled(values: Mapping[str, float], known: Sequence[str]) -> dict[str, float]:
    return dict(zip(spelled_as(tuple(values), known), values.values(), strict=True))


def _by_words(names: Iterable[str]) -> dict[str, str]:
    words = {name: " ".join(_WORD.findall(str(name))) for name in names}
    uses = Counter(words.values())
    return {own: name for name, own in words.items() if uses[own] == 1}
