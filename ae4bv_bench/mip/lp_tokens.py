"""The tokens of one section of a file in the CPLEX LP dialect."""

import re
from collections import Counter
from typing import NamedTuple, NoReturn

from ae4bv_bench.errors import InputError
from ae4bv_bench.mip.lp_sections import Section

_NAME_REST = r"[^\s+\-*^:<>=\[\]\\]*+"
# An index in square brackets may hold further ones, three deep.
_INDEX = r"\[(?:[^\s\[\]]++|\[(?:[^\s\[\]]++|\[[^\s\[\]]*+\])*+\])*+\]"
NAME = rf"[^\s\d.,+\-*^:<>=\[\]\\]{_NAME_REST}(?:{_INDEX}{_NAME_REST})*+"
_TOKEN = re.compile(
    r"(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|(?i:inf(?:inity)?)(?![^\s<>=]))"
    rf"|(?P<label>(?:{NAME}|\d{_NAME_REST}))\s*:|(?P<name>{NAME})"
    r"|(?P<arrow><?->|<-(?=\s))|(?P<relation><=?|>=?|=[<>=]?)|(?P<sign>[+-])|(?P<other>\S)"
)
_GLUED = re.compile(r"-(?<=[^\s:<>=]-)(?:(?<![\d.][eE]-)|(?!\d))(?=[^\s>])")
_NUMERIC_LABEL = re.compile(r"^\s*(\d[^\s:]*)\s*:")


class Token(NamedTuple):
    kind: str
    text: str
    line: int


class Tokens:
    """A cursor over one section."""

    def __init__(self, source: str, line: int) -> None:
        self._source = source
        self._line = line
        self._items: list[Token] = []
        self._at = 0

    @classmethod
    def of(cls, section: Section, source: str) -> "Tokens":
        tokens = cls(source, section.line)
        for number, line in enumerate(section.text.split("\n"), section.line):
            tokens.extend(line, number)
        return tokens

    def extend(self, text: str, line: int) -> None:
        if label := _NUMERIC_LABEL.match(text):
            self._items.append(Token("label", label[1], line))
            text = text[label.end() :]
        for match in _TOKEN.finditer(text):
            kind = match.lastgroup or "other"
            self._items.append(Token(kind, match[kind], line))

    def __bool__(self) -> bool:
        return self._at < len(self._items)

    def names(self, variable: str) -> bool:
        return any(token.text == variable for token in self._items)

    def peek(self, ahead: int = 0) -> Token:
        at = self._at + ahead
        return self._items[at] if at < len(self._items) else Token("end", "", self._line)

    def take(self, kind: str) -> str | None:
        """The next token's text, consumed, if it is of this kind."""
        token = self.peek()
        if token.kind != kind:
            return None
        self._at += 1
        self._line = token.line
        return token.text

    def expect(self, kind: str) -> str:
        return self.take(kind) or self.unexpected(f"a {kind}")

    @property
    def line_goes_on(self) -> bool:
        return bool(self) and self.peek().line == self._line

    def unexpected(self, wanted: str) -> NoReturn:
        token = self.peek()
        if token.kind == "arrow":
            self.fail("only indicator constraints of the form `b = 1 -> ...` are supported")
        if token.text in ("[", "^", "*"):
            self.fail("quadratic terms are not supported")
        hint = "; use a decimal point" if token.text == "," else ""
        found = f"'{token.text[:40]}'" if token.text else "the end of the section"
        self.fail(f"expected {wanted} but found {found}{hint}")

    def fail(self, cause: str) -> NoReturn:
        raise InputError(f"{self._source}: line {self.peek().line}: {cause}")


def check_hyphens(sections: list[Section], source: str) -> None:
    """`ship-a` is a name to some solvers and a difference to others.

    It is a difference where the file also writes sums without spaces, or uses both halves alone.
    """
    text = " ".join(section.text for section in sections)
    if not _GLUED.search(text):
        return
    tokens = [(section, token) for section in sections for token in _TOKEN.finditer(section.text)]
    glued: dict[str, Counter[str]] = {"left": Counter(), "right": Counter()}
    uses, hyphens = Counter(token[0] for _, token in tokens), []
    for (section, left), (_, sign), (_, right) in zip(tokens, tokens[1:], tokens[2:], strict=False):
        if left.lastgroup == "name" and (left.end(), sign.end()) == (sign.start(), right.start()):
            if sign[0] == "+":
                return
            if sign[0] == "-":
                glued["left"][left[0]] += 1
                glued["right"][right[0]] += right.lastgroup == "name"
                hyphens.append((section, left, right))
    for section, left, right in hyphens:
        if (
            glued["left"][left[0]] == uses[left[0]]
            or glued["right"][right[0]] == uses[right[0]] > 1
        ):
            line = section.line + section.text.count("\n", 0, left.start())
            raise InputError(
                f"{source}: line {line}: '{left[0]}-{right[0]}' may be one name or a difference; "
                "put spaces around the minus, or use _ in the name"
            )
