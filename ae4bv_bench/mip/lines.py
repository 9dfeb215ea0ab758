"""A text's words and how they fall into lines, found without a loop over the lines."""

from dataclasses import dataclass

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Floats, Indices


@dataclass(frozen=True, eq=False)
class Lines:
    """Per line: how many words it has, the place of its first in `words`, and its first byte."""

    content: bytes
    words: list[str]
    counts: Indices
    firsts: Indices
    starts: Indices
    initials: Indices

    @classmethod
    def of(cls, text: str) -> "Lines":
        content = (text + "\n").encode()
        codes = np.frombuffer(content, np.uint8)
        is_space = codes <= 32
        begins = np.flatnonzero(is_space[:-1] > is_space[1:]) + 1
        begins = begins if is_space[0] else np.append(0, begins)
        starts = np.append(0, np.flatnonzero(codes == 10) + 1)
        words = text.split()
        firsts = np.searchsorted(begins, starts)
        if len(words) != len(begins) or not text.isascii() or _has_controls(codes):
            firsts = np.cumsum([0, *(len(line.split()) for line in text.split("\n"))])
        return cls(content, words, np.diff(firsts), firsts, starts, codes[starts[:-1]])

    def text(self, line: int) -> str:
        return self.content[self.starts[line] : self.starts[line + 1] - 1].decode()

    def fields(self, line: int) -> list[str]:
        return self.words[self.firsts[line] : self.firsts[line + 1]]


def _has_controls(codes: np.ndarray) -> bool:
    """Bytes that we take for spaces and `str.split` does not."""
    low = codes[codes < 28]
    is_control: Flags = (low < 9) | (low > 13)
    return bool(is_control.any())


def plain_numbers(texts: list[str]) -> Floats | None:
    """None unless all are ordinary finite numbers, so that a careful reader looks at the rest."""
    try:
        values = np.fromiter(map(float, texts), float, len(texts))
    except ValueError:
        return None
    return values if np.all(np.abs(values) < 1e20) and "_" not in "".join(texts) else None
