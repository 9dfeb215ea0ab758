"""Read regular constraints of an LP file at once: labelled, with every token set off by spaces.

Anything else gives None, and the token-by-token reader takes the section.
"""

import re
from dataclasses import dataclass
from itertools import compress, count

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats, Indices
from ae4bv_bench.mip.lp_tokens import NAME

_KIND = re.compile(
    r"(?P<N>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|(?P<M>[+-](?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)"
    r"|(?P<S>[+-])|(?P<R><=?|>=?|=[<>=]?)"
)
_NAMES = re.compile(rf"(?:{NAME}:?\n)*+")
_SIMPLE_NAMES = re.compile(r"[\w()',.#$%&/;?@{}|~!\n]*+", re.ASCII)
# L label, S sign, N number, M signed number, V variable, R relation.
_ROWS = re.compile(rb"(?:L(?:S?N?|M)V(?:(?:SN?|M)V)*+R(?:S?N|M))*+")
_SUM = re.compile(rb"L?(?:S?N?|M)V(?:(?:SN?|M)V)*+")


@dataclass(frozen=True, eq=False)
class Table:
    """`variables` are in order of first appearance, and `columns` point into them."""

    labels: list[str]
    variables: list[str]
    rows: Indices
    columns: Indices
    values: Floats
    lower: Floats
    upper: Floats


def read_table(text: str, is_objective: bool) -> Table | None:
    words = text.split()
    index: dict[str, int] = {}
    # Each word's first place, and from that its rank among the distinct words.
    firsts = np.fromiter(map(index.setdefault, words, count()), np.int64, len(words))
    ids, distinct = (np.cumsum(firsts == np.arange(len(words))) - 1)[firsts], list(index)
    own_kinds = _kinds(distinct) if words else None
    if own_kinds is None:
        return None
    kinds, table = own_kinds[ids], np.array(distinct, object)
    if not (_SUM if is_objective else _ROWS).fullmatch(kinds.tobytes()):
        return None
    factors, is_number = np.ones(len(distinct)), np.isin(own_kinds, (b"N", b"M"))
    factors[is_number] = list(map(float, table[is_number]))
    factors[ids[index["-"]] if "-" in index else slice(0)] = -1
    labels = table[ids[kinds == b"L"]].tolist()
    if np.abs(factors).max() >= 1e20 or len(labels) > np.sum(own_kinds == b"L"):
        return None
    # Each token's factor, times that of a sign before it.
    signed = factors[ids]
    signed[1:] *= np.where(kinds[:-1] == b"S", factors[ids[:-1]], 1)
    terms, relations = np.flatnonzero(kinds == b"V"), np.flatnonzero(kinds == b"R")
    values = np.where(terms > 0, signed[terms - 1], 1.0)
    sides = signed[relations + 1 + (kinds[relations + 1] == b"S")]
    at_most, at_least = (
        np.isin(firsts[relations], [index.get(word, -1) for word in (sign, f"{sign}=", f"={sign}")])
        for sign in "<>"
    )
    is_variable = own_kinds == b"V"
    return Table(
        [label[:-1] for label in labels],
        table[is_variable].tolist(),
        np.searchsorted(relations, terms),
        (np.cumsum(is_variable) - 1)[ids[terms]],
        values,
        np.where(at_most, -np.inf, sides),
        np.where(at_least, np.inf, sides),
    )


def _kinds(words: list[str]) -> np.ndarray | None:
    """Most words are names and labels, which are checked in one pass over all of them."""
    text = "\n".join(words) + "\n"
    codes = np.frombuffer(text.encode(), np.uint8)
    ends = np.flatnonzero(codes == ord("\n"))
    is_label, initials = codes[ends - 1] == ord(":"), codes[np.append(0, ends[:-1] + 1)]
    kinds = np.where(is_label, b"L", b"V")
    is_other = np.isin(initials, list(b"0123456789.,+-<>=:"))
    for at in np.flatnonzero(is_other).tolist():
        found = _KIND.fullmatch(words[at])
        kinds[at] = found.lastgroup if found else "X"
    names = "\n".join(compress(words, (~is_other).tolist())) + "\n"
    is_sound = _SIMPLE_NAMES.fullmatch(names.replace(":\n", "\n")) or _NAMES.fullmatch(names)
    maybe_infinite = np.flatnonzero(np.isin(initials, list(b"iI")) & ~is_label).tolist()
    has_infinity = any(words[at].lower() in ("inf", "infinity") for at in maybe_infinite)
    return kinds if is_sound and not has_infinity else None
