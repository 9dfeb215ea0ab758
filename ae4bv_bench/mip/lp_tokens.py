"""Split a file in the CPLEX LP dialect into sections of tokens."""

import re
from typing import NamedTuple, NoReturn

from ae4bv_bench.errors import InputError

_NAME_REST = r"[^\s+\-*^:<>=\[\]\\]*"
NAME = rf"[^\s\d.,+\-*^:<>=\[\]\\]{_NAME_REST}(?:\[[^\s\]]*\]{_NAME_REST})*"
_TOKEN = re.compile(
    r"(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|(?i:inf(?:inity)?)(?![^\s<>=]))"
    rf"|(?P<label>(?:{NAME}|\d{_NAME_REST}))\s*:|(?P<name>{NAME})"
    r"|(?P<arrow><?->|<-(?=\s))|(?P<relation><=?|>=?|=[<>=]?)|(?P<sign>[+-])|(?P<other>\S)"
)
_NUMERIC_LABEL = re.compile(r"^\s*(\d[^\s:]*)\s*:")
_SECTION = re.compile(
    r"\s*(?:(?P<maximize>max(?:imi[sz]e|imum)?)|(?P<minimize>min(?:imi[sz]e|imum)?)"
    r"|(?P<rows>subject\s+to|such\s+that|s\.t\.|st\.?|lazy\s+constraints)"
    r"|(?P<general_constraints>general\s+con(?:straint|str)?s?|gencons|g\.c\.)"
    r"|(?P<bounds>bounds?)|(?P<binary>bin(?:ary|aries)?)|(?P<integer>gen(?:erals?)?|int(?:eger)?s?)"
    r"|(?P<semi_continuous>semi(?:s|-continuous|-integers?)?)|(?P<sos>sos[12]?)"
    r"|(?P<user_cuts>user\s+cuts)|(?P<pwl>pwlobj)|(?P<scenario>scenario)|(?P<end>end))"
    r"(?:\s*:?\s*$|\s+(?![\s:<>=]))",
    re.IGNORECASE,
)
_OTHER_DIALECT = re.compile(r"^\s*(?:/\*|(?:max|min)\w*\s*:[^;]*;)", re.IGNORECASE | re.MULTILINE)
_BLOCK_COMMENT = re.compile(r"\\\*(?:(?!\\\*).)*?\*\\", re.DOTALL)
SECTIONS_WITH_SENSE = ("maximize", "minimize")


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
            self.fail("indicator constraints are not supported")
        if token.text in ("[", "^", "*"):
            self.fail("quadratic terms are not supported")
        hint = "; use a decimal point" if token.text == "," else ""
        found = f"'{token.text[:40]}'" if token.text else "the end of the section"
        self.fail(f"expected {wanted} but found {found}{hint}")

    def fail(self, cause: str) -> NoReturn:
        raise InputError(f"{self._source}: line {self.peek().line}: {cause}")


def is_keyword(name: str) -> bool:
    return bool(_SECTION.fullmatch(name)) or name.lower() in ("free", "inf", "infinity")


def split_sections(text: str, source: str) -> list[tuple[str, Tokens]]:
    sections: list[tuple[str, Tokens]] = []
    uncommented = _BLOCK_COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
    for number, whole in enumerate(uncommented.split("\n"), 1):
        line = whole.partition("\\")[0]
        heading = _SECTION.match(line)
        if heading and _opens_section(heading, line, sections):
            if "multi-objective" in line.lower():
                raise InputError(f"{source}: line {number}: multiple objectives are not supported")
            sections.append((heading.lastgroup or "", Tokens(source, number)))
            line = line[heading.end() :]
        if sections:
            sections[-1][1].extend(line, number)
        elif re.search("[<>]", line):  # Anything else above the objective is a title.
            break
    kinds = [kind for kind, _ in sections]
    if "end" not in kinds and _OTHER_DIALECT.search(text):
        raise InputError(f"{source}: the lp_solve dialect of LP is not supported; save it as MPS")
    if not sections:
        raise InputError(f"{source}: does not start with Minimize or Maximize, as an LP file must")
    if "end" not in kinds:
        raise InputError(f"{source}: has no End line, so it is truncated")
    return sections


def _opens_section(heading: re.Match[str], line: str, before: list[tuple[str, Tokens]]) -> bool:
    """Keywords are also legal names, so one with text behind it needs more evidence."""
    kind, rest = heading.lastgroup, line[heading.end() :]
    if kind in SECTIONS_WITH_SENSE or not before:
        return kind in SECTIONS_WITH_SENSE and not before
    if not rest:
        word = line.strip()
        return not (line[0].isspace() and any(tokens.names(word) for _, tokens in before))
    if kind == "rows":
        return len(before) == 1 and not rest.startswith(("+", "-"))
    is_name = rest.startswith(("+", "-")) or rest.strip().lower() == "free"
    return not line[0].isspace() and not is_name
