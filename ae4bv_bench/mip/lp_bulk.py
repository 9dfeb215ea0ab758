"""Read regular constraints of an LP file at once: labelled, with every token set off by spaces.

Anything else gives None, and the token-by-token reader takes the section.
"""

import re
from dataclasses import dataclass
from itertools import compress

import numpy as np

from ae4bv_bench.arrays import Floats, Indices
from ae4bv_bench.mip.lp_tokens import NAME

_KIND = re.compile(
    r"(?P<N>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)|(?P<M>[+-](?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)"
    rf"|(?P<S>[+-])|(?P<R><=?|>=?|=[<>=]?)|(?P<X>(?i:inf(?:inity)?))|(?P<V>{NAME})"
)
_LABELS = re.compile(rf"(?:{NAME}:\n)*+")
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
    distinct = list(dict.fromkeys(words))
    is_label = [word[-1] == ":" for word in distinct]
    if not words or not _LABELS.fullmatch("".join(f"{w}\n" for w in compress(distinct, is_label))):
        return None
    letters = "".join(
        "L" if label else (found.lastgroup or "X") if (found := _KIND.fullmatch(word)) else "X"
        for word, label in zip(distinct, is_label, strict=True)
    )
    own_kinds = np.frombuffer(letters.encode(), "S1")
    index = dict(zip(distinct, range(len(distinct)), strict=True))
    ids = np.fromiter(map(index.__getitem__, words), np.int64, len(words))
    kinds, table = own_kinds[ids], np.array(distinct, object)
    if not (_SUM if is_objective else _ROWS).fullmatch(kinds.tobytes()):
        return None
    factors, is_number = np.ones(len(distinct)), np.isin(own_kinds, (b"N", b"M"))
    factors[is_number] = list(map(float, table[is_number]))
    factors[table == "-"] = -1
    labels = table[ids[kinds == b"L"]].tolist()
    if np.abs(factors).max() >= 1e20 or len(labels) > sum(is_label):
        return None
    # Each token's factor, times that of a sign before it.
    signed = factors[ids]
    signed[1:] *= np.where(kinds[:-1] == b"S", factors[ids[:-1]], 1)
    terms, relations = np.flatnonzero(kinds == b"V"), np.flatnonzero(kinds == b"R")
    values = np.where(terms > 0, signed[terms - 1], 1.0)
    sides = signed[relations + 1 + (kinds[relations + 1] == b"S")]
    senses = table[ids[relations]].tolist()
    is_variable = own_kinds == b"V"
    return Table(
        [label[:-1] for label in labels],
        table[is_variable].tolist(),
        np.searchsorted(relations, terms),
        (np.cumsum(is_variable) - 1)[ids[terms]],
        values,
        np.where(["<" in sense for sense in senses], -np.inf, sides),
        np.where([">" in sense for sense in senses], np.inf, sides),
    )
