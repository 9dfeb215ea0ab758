"""A strict reader of the CPLEX LP dialect, as Gurobi, SCIP, HiGHS, COPT and PuLP write it."""

import re
import warnings
from dataclasses import replace
from itertools import repeat
from math import inf, isinf

import numpy as np

from ae4bv_bench._plumbing.numerals import is_nan, model_number, strict_number
from ae4bv_bench.errors import InputError, InputWarning
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.lines import plain_numbers
from ae4bv_bench.mip.lp_bulk import read_table
from ae4bv_bench.mip.lp_sections import (
    NAME_LISTS,
    SECTIONS_WITH_SENSE,
    Section,
    find_sections,
    is_heading,
)
from ae4bv_bench.mip.lp_tokens import NAME, Tokens, check_hyphens
from ae4bv_bench.mip.problem import Mip

# Gurobi writes an objective's constant as a variable of this name, fixed at 1.
CONSTANT_COLUMN = "Constant"

_UNSUPPORTED = {
    "general_constraints": "general constraints are not supported",
    "user_cuts": "user cuts are not supported",
    "pwl": "piecewise-linear objectives are not supported",
    "scenario": "multiple scenarios are not supported",
}
_INFINITIES = {
    sign + word: float(sign + word)
    for sign in ("", "+", "-")
    for word in ("inf", "Inf", "infinity")
}
_MIRRORED = {"<": ">", ">": "<", "=": "="}


_SOS_SET = re.compile(r"(?:([^\s:]+)\s*:\s*)?S([12])\s*::", re.IGNORECASE)
_SOS_MEMBER = re.compile(rf"\s*({NAME})\s*:\s*([^\s:]+)")


def parse_lp(text: str, source: str, name: str, bulk: bool = True) -> Mip:
    """Without `bulk`, every token is read by itself, which is slower and gives the same."""
    reader, sections = _Reader(name), find_sections(text, source)
    end = next(at for at, section in enumerate(sections) if section.kind == "end")
    place = f"{source}: line {sections[end].line}"
    if any(section.kind == "end" for section in sections[end + 1 :]):
        raise InputError(f"{place}: more of a model follows End, up to a second End")
    if sections[end + 1 :] or sections[end].text.strip():
        warnings.warn(f"{place}: lines follow End, and were not read", InputWarning, stacklevel=1)
    steps = {
        "rows": reader.constraint,
        "bounds": reader.bound,
        "general_constraints": reader.constraint,
    }
    has_checked = False
    for section in sections[:end]:
        if bulk and reader.read_in_bulk(section):
            continue
        if not has_checked:
            check_hyphens(sections[:end], source)
            has_checked = True
        tokens = Tokens.of(section, source)
        try:
            if section.kind == "sos":
                reader.sets(section.text)
                continue
            if section.kind in SECTIONS_WITH_SENSE:
                reader.objective(tokens, maximize=section.kind == "maximize")
            while tokens:
                is_indicator = section.kind == "general_constraints" and _is_condition(tokens, 1)
                if section.kind in _UNSUPPORTED and not is_indicator:
                    tokens.fail(_UNSUPPORTED[section.kind])
                if section.kind in NAME_LISTS:
                    reader.declare(section, [reader.listed_name(tokens)])
                else:
                    steps[section.kind](tokens)
        except ValueError as error:
            tokens.fail(str(error))
    try:
        return _without_constant_column(reader.finish())
    except ValueError as error:
        raise InputError(f"{source}: {error}") from None


class _Reader:
    def __init__(self, name: str) -> None:
        self._mip = MipBuilder(name)
        self._binaries: set[int] = set()
        self._unnamed: set[str] = set()

    def read_in_bulk(self, section: Section) -> bool:
        """Changes nothing and returns False at the least irregularity."""
        mip, is_objective = self._mip, section.kind in SECTIONS_WITH_SENSE
        if section.kind == "bounds":
            return self._bounds_in_bulk(section.text)
        if section.kind in NAME_LISTS:
            names = section.text.split()
            return mip.columns.keys() >= set(names) and self.declare(section, names)
        table = (
            read_table(section.text, is_objective)
            if is_objective or section.kind == "rows"
            else None
        )
        if table is None or (mip.rows and not is_objective):
            return False
        known = map(mip.columns.get, table.variables, repeat(-1))
        places = np.fromiter(known, np.int64, len(table.variables))
        new = np.flatnonzero(places < 0)
        places[new] = len(mip.columns) + np.arange(len(new))
        mip.plain_columns([table.variables[at] for at in new.tolist()])
        columns = places[table.columns]
        if is_objective:
            mip.maximize = section.kind == "maximize"
            mip.objective = np.bincount(columns, table.values, len(mip.columns)).tolist()
        else:
            mip.rows = dict(zip(table.labels, range(len(table.labels)), strict=True))
            mip.row_lower, mip.row_upper = table.lower.tolist(), table.upper.tolist()
            mip.entries(table.rows, columns, table.values)
        return True

    def _bounds_in_bulk(self, text: str) -> bool:
        known, lower, upper = self._mip.columns, {}, {}
        words = text.split()
        if len(words) == 5 * text.strip().count("\n") + 5 and set(words[1::5] + words[3::5]) == {
            "<="
        }:
            text, names = "", words[2::5]  # All are of the first form below.
            lower, upper = (dict(zip(names, words[at::5], strict=True)) for at in (0, 4))
            if not known.keys() >= lower.keys():
                return False
        for words in filter(None, map(str.split, text.split("\n"))):
            match words:
                case [least, "<=", name, "<=", most] if name in known:
                    lower[name], upper[name] = least, most
                case [name, "<=" | ">=" | "=" as relation, side] if name in known:
                    lower |= {name: side} if relation != "<=" else {}
                    upper |= {name: side} if relation != ">=" else {}
                case [name, "free"] if name in known:
                    lower[name], upper[name] = "-inf", "+inf"
                case _:
                    return False
        texts = list({*lower.values(), *upper.values()} - _INFINITIES.keys())
        if (values := plain_numbers(texts)) is None or not "".join(texts).isascii():
            return False
        numbers = dict(zip(texts, values.tolist(), strict=True)) | _INFINITIES
        for sides, given in ((self._mip.lower, lower), (self._mip.upper, upper)):
            for name, side in given.items():
                sides[known[name]] = numbers[side]
        return True

    def objective(self, tokens: Tokens, maximize: bool) -> None:
        self._mip.maximize = maximize
        tokens.take("label")
        terms, self._mip.offset = self._expression(tokens)
        if isinf(self._mip.offset):
            tokens.fail("the objective's constant is infinite; is a variable named inf?")
        for column, value in terms:
            self._mip.objective[column] += value
        if tokens:
            tokens.unexpected("+, - or Subject To")

    def constraint(self, tokens: Tokens) -> None:
        label, condition = tokens.take("label"), None
        if _is_condition(tokens):
            switch, _, value = (
                self._column(tokens.expect("name")),
                _relation(tokens),
                _number(tokens),
            )
            if value not in (0, 1) or tokens.peek().text != "->":
                tokens.unexpected("an indicator")
            condition = (switch, value == 1, tokens.take("arrow"))
        terms, constant = self._expression(tokens)
        if tokens.peek().kind == "label" and tokens.peek().text in ("S1", "S2"):
            tokens.fail("SOS sets are read only in a section headed SOS")
        relation = _relation(tokens)
        if terms or not _variable_follows(tokens):
            sides = [(relation, _number(tokens))]
        else:
            sides = [(_MIRRORED[relation], constant)]
            terms, constant = self._expression(tokens)
            if tokens.peek().kind == "relation":
                sides.append((_relation(tokens), _number(tokens)))
        if tokens.line_goes_on and tokens.peek().kind != "label":
            tokens.unexpected("the constraint to end with its right-hand number")
        if terms and isinf(constant):
            tokens.fail("a constraint's constant is infinite; is a variable named inf?")
        lower = max((side - constant for kind, side in sides if kind != "<"), default=-inf)
        upper = min((side - constant for kind, side in sides if kind != ">"), default=inf)
        if condition:
            self._mip.indicator(label or "", condition[0], condition[1], terms, lower, upper)
            return
        if label is None:
            label = f" {len(self._mip.rows)}"  # No label has a space; `finish` names it.
            self._unnamed.add(label)
        self._mip.row(self._mip.unused_row_name(label), terms, lower, upper)

    def sets(self, text: str) -> None:
        before, *parts = _SOS_SET.split(text)
        if before.strip():
            raise ValueError("expected an SOS set, such as `name: S1:: x:1 y:2`")
        for at in range(0, len(parts), 3):
            name, kind, listed = parts[at : at + 3]
            if _SOS_MEMBER.sub("", listed).strip():
                raise ValueError(f"SOS set '{name}': expected variables with weights, such as x:1")
            members = [(self._column(v), strict_number(w)) for v, w in _SOS_MEMBER.findall(listed)]
            self._mip.sos(name or f"sos{at // 3}", int(kind), members)

    def bound(self, tokens: Tokens) -> None:
        sides = []
        if tokens.peek().kind != "name" or (is_nan(tokens.peek().text) and _is_name(tokens, 2)):
            value = _number(tokens)
            sides.append((_MIRRORED[_relation(tokens)], value))
        column = self._column(tokens.expect("name"))
        if tokens.peek().text.lower() == "free":
            tokens.take("name")
            sides += [(">", -inf), ("<", inf)]
        elif not sides or tokens.peek().kind == "relation":
            sides.append((_relation(tokens), _number(tokens)))
        for relation, value in sides:
            if relation != "<":
                self._mip.lower[column] = value
            if relation != ">":
                self._mip.upper[column] = value

    def listed_name(self, tokens: Tokens) -> str:
        name = tokens.peek().text
        if name not in self._mip.columns and is_heading(name):
            tokens.fail(
                f"'{name}' may be an unused variable or open a section; give it its own line"
            )
        return tokens.expect("name")

    def declare(self, section: Section, names: list[str]) -> bool:
        is_semi = section.kind == "semi_continuous"
        for column in map(self._column, names):
            if is_semi:
                self._mip.semi(column)
            if not is_semi or "integer" in section.heading.lower():
                self._mip.integer[column] = True
            if section.kind == "binary":
                self._binaries.add(column)
        return True

    def finish(self) -> Mip:
        mip = self._mip
        for column in self._binaries:
            mip.lower[column] = max(mip.lower[column], 0.0)
            mip.upper[column] = min(mip.upper[column], 1.0)
        names = list(mip.rows)
        for label in self._unnamed:
            name = f"R{label.strip()}"
            while name in mip.rows:
                name += "_"
            names[mip.rows[label]] = name
        return replace(mip.build(), row_names=tuple(names))

    def _column(self, name: str) -> int:
        known = self._mip.columns.get(name)
        return self._mip.column(name) if known is None else known

    def _expression(self, tokens: Tokens) -> tuple[list[tuple[int, float]], float]:
        terms: list[tuple[int, float]] = []
        constant = 0.0
        wanted: tuple[str, ...] = ("sign", "number", "name")
        while tokens.peek().kind in wanted:
            wanted = ("sign",)
            sign = _sign(tokens)
            number, name = tokens.take("number"), tokens.take("name")
            if number is None and name and is_nan(name) and tokens.peek().kind == "name":
                number, name = name, tokens.take("name")
            if number is None and name is None:
                tokens.unexpected("a number or a variable")
            value = sign * (1.0 if number is None else model_number(number))
            if name is None:
                constant += value
            else:
                terms.append((self._column(name), value))
        return terms, constant


def _is_condition(tokens: Tokens, skipped: int = 0) -> bool:
    """Whether `b = 1 ->` comes next, after at most `skipped` labels."""
    first = skipped if tokens.peek().kind == "label" else 0
    ahead = [tokens.peek(first + at) for at in range(4)]
    return [token.kind for token in ahead] == ["name", "relation", "number", "arrow"] and ahead[
        1
    ].text in ("=", "==")


def _is_name(tokens: Tokens, ahead: int) -> bool:
    return tokens.peek(ahead).kind == "name" and tokens.peek(ahead).line == tokens.peek().line


def _variable_follows(tokens: Tokens) -> bool:
    """Tells `2 <= x + y` from a constraint without variables, such as `0 <= 2`."""
    line, ahead = tokens.peek().line, 0
    while tokens.peek(ahead).kind in ("sign", "number"):
        ahead += 1
    return tokens.peek(ahead).kind == "name" and tokens.peek(ahead).line == line


def _sign(tokens: Tokens) -> float:
    sign = 1.0
    while text := tokens.take("sign"):
        sign = -sign if text == "-" else sign
    return sign


def _number(tokens: Tokens) -> float:
    sign = _sign(tokens)
    return sign * model_number(tokens.expect("name" if is_nan(tokens.peek().text) else "number"))


def _relation(tokens: Tokens) -> str:
    return tokens.expect("relation").strip("=") or "="


def _without_constant_column(mip: Mip) -> Mip:
    at = mip.column_index.get(CONSTANT_COLUMN)
    if (
        at is None
        or mip.special
        or not mip.lower[at] == mip.upper[at] == 1
        or at in mip.matrix.indices
    ):
        return mip
    kept = np.delete(np.arange(len(mip.column_names)), at)
    return replace(
        mip,
        column_names=mip.column_names[:at] + mip.column_names[at + 1 :],
        objective=mip.objective[kept],
        matrix=mip.matrix[:, kept],
        lower=mip.lower[kept],
        upper=mip.upper[kept],
        integer=mip.integer[kept],
        offset=mip.offset + float(mip.objective[at]),
    )
