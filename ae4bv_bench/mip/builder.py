"""Assemble a `Mip` one column and row at a time."""

from collections.abc import Iterable
from itertools import count
from math import inf

import numpy as np
from scipy import sparse

from ae4bv_bench._plumbing.arrays import Floats, Indices
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.special import Indicator, Semi, Sos, Special

Conditions = Iterable[tuple[int, float]]
_ENTRY_TYPES = (np.int32, np.int32, float)


class MipBuilder:
    """Columns and rows are the indices that `column` and `row` return."""

    def __init__(self, name: str, maximize: bool = False) -> None:
        self.name = name
        self.maximize = maximize
        self.offset = 0.0
        self.columns: dict[str, int] = {}
        self.rows: dict[str, int] = {}
        self.objective: list[float] = []
        self.lower: list[float] = []
        self.upper: list[float] = []
        self.integer: list[bool] = []
        self.row_lower: list[float] = []
        self.row_upper: list[float] = []
        self._entry_rows: list[int] = []
        self._entry_columns: list[int] = []
        self._entry_values: list[float] = []
        self._bulk: list[tuple[Indices, Indices, Floats]] = []
        self._indicators: list[Indicator] = []
        self._sets: list[Sos] = []
        self._semis: set[int] = set()
        self._repeats: dict[str, int] = {}

    def column(
        self,
        name: str,
        lower: float = 0.0,
        upper: float = inf,
        cost: float = 0.0,
        integer: bool = False,
    ) -> int:
        if name in self.columns:
            raise ValueError(f"two variables are named '{name}'")
        self.columns[name] = len(self.columns)
        self.objective.append(cost)
        self.lower.append(lower)
        self.upper.append(upper)
        self.integer.append(integer)
        return self.columns[name]

    def plain_columns(self, names: list[str]) -> None:
        """Add continuous columns from zero up, none of which is there yet."""
        self.columns.update(zip(names, count(len(self.columns))))
        self.objective += [0.0] * len(names)
        self.lower += [0.0] * len(names)
        self.upper += [inf] * len(names)
        self.integer += [False] * len(names)

    def binary(self, name: str, cost: float = 0.0) -> int:
        return self.column(name, upper=1.0, cost=cost, integer=True)

    def row(
        self, name: str, terms: Conditions = (), lower: float = -inf, upper: float = inf
    ) -> int:
        """Add `lower <= sum of coefficient * column <= upper`. Repeated columns add up."""
        if name in self.rows:
            raise ValueError(f"two constraints are named '{name}'")
        row = self.rows[name] = len(self.rows)
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        for column, value in terms:
            self.entry(row, column, value)
        return row

    def entry(self, row: int, column: int, value: float) -> None:
        self._entry_rows.append(row)
        self._entry_columns.append(column)
        self._entry_values.append(value)

    def entries(self, rows: Indices, columns: Indices, values: Floats) -> None:
        self._bulk.append((rows, columns, values))

    def unused_row_name(self, name: str) -> str:
        """The name itself, or for a repeated one, `name#2` and so on."""
        unused = name
        while unused in self.rows:
            self._repeats[name] = self._repeats.get(name, 1) + 1
            unused = f"{name}#{self._repeats[name]}"
        return unused

    def indicator(
        self,
        name: str,
        column: int,
        value: bool,
        terms: Conditions,
        lower: float = -inf,
        upper: float = inf,
    ) -> None:
        """Add a row that holds only where the binary `column` is `value`."""
        summed: dict[int, float] = {}
        for term, weight in terms:
            summed[term] = summed.get(term, 0.0) + weight
        self._indicators.append(Indicator(name, column, value, tuple(summed.items()), lower, upper))

    def sos(self, name: str, kind: int, members: Conditions) -> None:
        """Add an SOS set of type 1 or 2. Its members are columns with weights, which order them."""
        if kind not in (1, 2):
            raise ValueError(f"SOS set '{name}' is of type {kind}, and only 1 and 2 are supported")
        ordered = sorted(members, key=lambda member: member[1])
        if kind == 2 and len({weight for _, weight in ordered}) < len(ordered):
            raise ValueError(f"SOS set '{name}' has equal weights, so its order is ambiguous")
        self._sets.append(Sos(name, kind, tuple(column for column, _ in ordered)))

    def semi(self, column: int) -> None:
        """Let the column be zero, as well as within its bounds."""
        self._semis.add(column)

    def _special(self, lower: Floats) -> Special:
        """Lowers the semi-continuous columns' bounds to zero."""
        names = list(self.columns) if self._indicators or self._semis else []
        for row in self._indicators:
            at = row.column
            if not (self.integer[at] and self.lower[at] > -1 and self.upper[at] < 2):
                raise ValueError(f"indicator constraint '{row.name}': '{names[at]}' is not binary")
        for at in self._semis:
            if lower[at] < 0:
                raise ValueError(f"semi-continuous variable '{names[at]}' has a negative bound")
        semis = tuple(Semi(at, float(lower[at])) for at in sorted(self._semis) if lower[at] > 0)
        lower[list(self._semis)] = 0
        return Special(tuple(self._indicators), tuple(self._sets), semis)

    def build(self) -> Mip:
        single = (self._entry_rows, self._entry_columns, self._entry_values)
        rows, columns, values = (
            np.concatenate([np.asarray(part, kind) for part in parts])
            for parts, kind in zip(zip(single, *self._bulk, strict=True), _ENTRY_TYPES, strict=True)
        )
        matrix = sparse.csr_array((values, (rows, columns)), (len(self.rows), len(self.columns)))
        lower = np.array(self.lower, float)
        matrix.eliminate_zeros()
        return Mip(
            name=self.name,
            column_names=tuple(self.columns),
            row_names=tuple(self.rows),
            objective=np.array(self.objective, float),
            matrix=matrix,
            row_lower=np.array(self.row_lower, float),
            row_upper=np.array(self.row_upper, float),
            special=self._special(lower),
            lower=lower,
            upper=np.array(self.upper, float),
            integer=np.array(self.integer, bool),
            maximize=self.maximize,
            offset=self.offset,
        )
