"""Indicator constraints, SOS sets and semi-continuous variables.

They stand apart from the matrix, so that a MIP without them is a relaxation of the whole.
"""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.mip.tolerances import INTEGER_TOLERANCE


class Indicator(NamedTuple):
    """`lower <= sum of terms <= upper` holds where the binary `column` is `value`."""

    name: str
    column: int
    value: bool
    terms: tuple[tuple[int, float], ...]
    lower: float
    upper: float


class Sos(NamedTuple):
    """At most `kind` of the columns are not zero, and those are neighbours in this order."""

    name: str
    kind: int
    columns: tuple[int, ...]


class Semi(NamedTuple):
    """The column is zero, or at least `least`. Its own lower bound is zero."""

    column: int
    least: float


@dataclass(frozen=True)
class Special:
    indicators: tuple[Indicator, ...] = ()
    sets: tuple[Sos, ...] = ()
    semis: tuple[Semi, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.indicators or self.sets or self.semis)

    def snapped(self, point: Floats) -> Floats:
        """What passes for zero in a set or a semi-continuous column becomes zero."""
        listed = [j for group in self.sets for j in group.columns] + [j for j, _ in self.semis]
        columns, snapped = np.array(listed, int), point.copy()
        snapped[columns[np.abs(point[columns]) <= INTEGER_TOLERANCE]] = 0
        return snapped

    def violation(
        self, point: Floats, names: tuple[str, ...], tolerance: float, errors: Floats
    ) -> str | None:
        """For a snapped point, whose values may each be off by their `errors`."""
        for row in self.active_rows(point):
            activity = sum(weight * point[column] for column, weight in row.terms)
            excess = max(row.lower - activity, activity - row.upper)
            if excess > tolerance + sum(abs(weight) * errors[j] for j, weight in row.terms):
                return f"indicator constraint '{row.name}' is violated by {excess:g}"
        for group in self.sets:
            used = np.flatnonzero(point[list(group.columns)])
            if len(used) and used[-1] - used[0] >= group.kind:
                return f"SOS set '{group.name}' has too many variables in use"
        for column, least in self.semis:
            if 0 < point[column] < least - tolerance - errors[column]:
                return f"variable '{names[column]}' = {point[column]:g} is between 0 and {least:g}"
        return None

    def active_rows(self, point: Floats) -> list[Indicator]:
        return [row for row in self.indicators if (point[row.column] > 0.5) == row.value]

    def switched_rows(self, width: int) -> tuple[Indicator, ...]:
        """The indicators, and two more for each semi-continuous column, one-sided all.

        Those are switched by a new binary for each, numbered from `width` on.
        """
        rows = list(self.indicators)
        for switch, (column, least) in enumerate(self.semis, width):
            terms = ((column, 1.0),)
            rows += [
                Indicator("", switch, False, terms, -inf, 0),
                Indicator("", switch, True, terms, least, inf),
            ]
        below = [row for row in rows if row.upper < inf]
        above = [row for row in rows if row.lower > -inf]
        return tuple(row._replace(lower=-inf) for row in below) + tuple(
            row._replace(terms=tuple((j, -w) for j, w in row.terms), lower=-inf, upper=-row.lower)
            for row in above
        )
