"""Split a file in the CPLEX LP dialect into its sections. Keywords are also legal names there."""

import re
from dataclasses import dataclass, field

from ae4bv_bench.errors import InputError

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
# The start of every line that the pattern above could match, and of few others.
_CANDIDATE = re.compile(
    r"\n[ \t]*+(?=[mslgbiupe])(?:m[ai][xn]|s[tu.eoc]|lazy|g[e.]|b[oi]|int|user|pwl|end)"
    r"[a-z.\-12]*+(?::?[ \t]*$|[ \t])",
    re.IGNORECASE | re.MULTILINE | re.ASCII,
)
_OTHER_DIALECT = re.compile(r"^\s*(?:/\*|(?:max|min)\w*\s*:[^;]*;)", re.IGNORECASE | re.MULTILINE)
_BLOCK_COMMENT = re.compile(r"\\\*(?:(?!\\\*).)*?\*\\", re.DOTALL)
_LINE_COMMENT = re.compile(r"\\.*")
SECTIONS_WITH_SENSE = ("maximize", "minimize")
NAME_LISTS = ("binary", "integer", "semi_continuous")


@dataclass
class Section:
    kind: str
    heading: str
    line: int
    # Where it begins in the file, and the text after its heading.
    begin: int = field(repr=False)
    text: str = ""


def is_keyword(name: str) -> bool:
    return is_heading(name) or name.lower() in ("free", "inf", "infinity")


def is_heading(word: str) -> bool:
    return bool(_SECTION.fullmatch(word))


def find_sections(text: str, source: str) -> list[Section]:
    whole = text
    if "\\" in text:
        text = _BLOCK_COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), text)
        text = _LINE_COMMENT.sub("", text)
    text, number, counted = f"\n{text}\n", 0, 0
    sections: list[Section] = []
    for candidate in _CANDIDATE.finditer(text):
        at = candidate.start() + 1
        line = text[at : text.index("\n", at)]
        heading = _SECTION.match(line)
        if heading is None:
            continue
        number, counted = number + text.count("\n", counted, at), at
        try:
            if not _opens_section(heading, line, sections, text, at):
                continue
        except ValueError as error:
            raise InputError(f"{source}: line {number}: {error}") from None
        if sections:
            sections[-1].text = text[sections[-1].begin : at]
        elif re.search("[<>]", text[:at]):  # Anything else above the first section is a title.
            break
        sections.append(
            Section(heading.lastgroup or "", heading[0].strip(), number, at + heading.end())
        )
    if sections:
        sections[-1].text = text[sections[-1].begin :]
    has_end = any(section.kind == "end" for section in sections)
    if not has_end and _OTHER_DIALECT.search(whole):
        raise InputError(f"{source}: the lp_solve dialect of LP is not supported; save it as MPS")
    if not sections:
        raise InputError(f"{source}: does not start with Minimize or Maximize, as an LP file must")
    if not has_end:
        raise InputError(f"{source}: has no End line, so it is truncated")
    return sections


def _opens_section(
    heading: re.Match[str], line: str, before: list[Section], text: str, at: int
) -> bool:
    kind, rest, word = heading.lastgroup, line[heading.end() :], heading[0].strip()
    if "multi-objective" in line.lower():
        raise ValueError("multiple objectives are not supported")
    if not before:
        if kind == "rows" and re.search(r"[+*]|\w:|\b(?:max|min)", text[:at], re.IGNORECASE):
            raise ValueError(
                "what stands above may be an objective, but lacks Minimize or Maximize"
            )
        return kind in SECTIONS_WITH_SENSE or (kind == "rows" and not rest)
    is_last = kind == "end" and not rest and not text[at + len(line) :].strip()
    is_plain_heading = is_last or not (rest or line[0].isspace() or before[-1].kind in NAME_LISTS)
    if is_plain_heading and kind not in SECTIONS_WITH_SENSE:
        return True
    is_variable = _has_word(text[before[0].begin : at], word, before)
    if kind in SECTIONS_WITH_SENSE:
        has_objective = any(section.kind in SECTIONS_WITH_SENSE for section in before)
        return not (has_objective or is_variable or rest)
    if not rest:
        return not (is_variable and (line[0].isspace() or _is_listed_name(word, before)))
    if kind == "rows":
        return len(before) == 1 and not rest.startswith(("+", "-"))
    if (
        rest.startswith(("+", "-"))
        and (is_variable or kind != "bounds")
        or rest.strip().lower() == "free"
    ):
        return False
    if before[-1].kind in NAME_LISTS or line[0].isspace():
        return not is_variable and not text[:at].rstrip().endswith(("+", "-", ":"))
    return True


def _has_word(text: str, word: str, sections: list[Section]) -> bool:
    """Whether it stands there as something other than a heading."""
    if word not in text:
        return False
    uses = len(
        re.findall(rf"{re.escape(word)}(?<![^\s\d+\-:<>=]{re.escape(word)})(?![^\s+\-<>=])", text)
    )
    return uses > sum(section.heading == word for section in sections[1:])


def _is_listed_name(word: str, before: list[Section]) -> bool:
    """For a variable's name alone at the start of a line, where a heading would stand too."""
    headings = [section.heading for section in before]
    if word.islower() and not any(heading.islower() for heading in headings):
        return True
    raise ValueError(
        f"'{word}' may be the variable of that name or open a section; indent or rename it"
    )
