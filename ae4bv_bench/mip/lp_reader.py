"""A strict reader of the CPLEX LP dialect, as Gurobi, SCIP, HiGHS, COPT and PuLP write it."""

from dataclasses import replace
from math import inf, isfinite

import numpy as np

from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.lp_tokens import SECTIONS_WITH_SENSE, Tokens, split_sections
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.numerals import strict_number

# Gurobi writes an objective's constant as a variable of this name, fixed at 1.
CONSTANT_COLUMN = "Constant"

_UNSUPPORTED = {
    "general_constraints": "general constraints are not supported",
    "semi_continuous": "semi-continuous and semi-integer variables are not supported",
    "sos": "SOS constraints are not supported",
    "user_cuts": "user cuts are not supported",
    "pwl": "piecewise-linear objectives are not supported",
    "scenario": "multiple scenarios are not supported",
    "end": "text follows End",
}
_MIRRORED = {"<": ">", ">": "<", "=": "="}


def parse_lp(text: str, source: str, name: str) -> Mip:
    reader = _Reader(name)
    steps = {
        "rows": reader.constraint,
        "bounds": reader.bound,
        "binary": reader.binary,
        "integer": reader.integer,
    }
    for kind, tokens in split_sections(text, source):
        if kind in SECTIONS_WITH_SENSE:
            reader.objective(tokens, maximize=kind == "maximize")
        while tokens:
            if kind in _UNSUPPORTED:
                tokens.fail(_UNSUPPORTED[kind])
            steps[kind](tokens)
    return _without_constant_column(reader.finish())


class _Reader:
    def __init__(self, name: str) -> None:
        self._mip = MipBuilder(name)
        self._binaries: set[int] = set()
        self._unnamed: set[str] = set()

    def objective(self, tokens: Tokens, maximize: bool) -> None:
        self._mip.maximize = maximize
        tokens.take("label")
        terms, self._mip.offset = self._expression(tokens)
        for column, value in terms:
            self._mip.objective[column] += value
        if tokens:
            tokens.unexpected("+, - or Subject To")

    def constraint(self, tokens: Tokens) -> None:
        label = tokens.take("label")
        if label in self._mip.rows:
            tokens.fail(f"two constraints are named '{label}'")
        terms, constant = self._expression(tokens)
        if tokens.peek().text in ("S1", "S2"):
            tokens.fail(_UNSUPPORTED["sos"])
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
        lower = max((side - constant for kind, side in sides if kind != "<"), default=-inf)
        upper = min((side - constant for kind, side in sides if kind != ">"), default=inf)
        if label is None:
            label = f" {len(self._mip.rows)}"  # No label has a space; `finish` names it.
            self._unnamed.add(label)
        self._mip.row(label, terms, lower, upper)

    def bound(self, tokens: Tokens) -> None:
        sides = []
        if tokens.peek().kind != "name":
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

    def integer(self, tokens: Tokens) -> int:
        column = self._column(tokens.expect("name"))
        self._mip.integer[column] = True
        return column

    def binary(self, tokens: Tokens) -> None:
        self._binaries.add(self.integer(tokens))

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
            if number is None and name is None:
                tokens.unexpected("a number or a variable")
            value = sign * (1.0 if number is None else strict_number(number))
            if name is None:
                constant += value
            elif isfinite(value):
                terms.append((self._column(name), value))
            else:
                tokens.fail(f"variable '{name}' has an infinite coefficient")
        return terms, constant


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
    return _sign(tokens) * strict_number(tokens.expect("number"))


def _relation(tokens: Tokens) -> str:
    return tokens.expect("relation").strip("=") or "="


def _without_constant_column(mip: Mip) -> Mip:
    at = mip.column_index.get(CONSTANT_COLUMN)
    if at is None or not mip.lower[at] == mip.upper[at] == 1 or at in mip.matrix.indices:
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
