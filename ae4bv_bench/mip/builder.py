"""Assemble a `Mip` one column and row at a time."""

from collections.abc import Iterable
from math import inf

import numpy as np
from scipy import sparse

from ae4bv_bench.mip.problem import Mip

Terms = Iterable[tuple[int, float]]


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

    def binary(self, name: str, cost: float = 0.0) -> int:
        return self.column(name, upper=1.0, cost=cost, integer=True)

    def row(self, name: str, terms: Terms = (), lower: float = -inf, upper: float = inf) -> int:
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

    def build(self) -> Mip:
        positions = (np.array(self._entry_rows, np.int32), np.array(self._entry_columns, np.int32))
        matrix = sparse.csr_array(
            (np.array(self._entry_values, float), positions),
            shape=(len(self.rows), len(self.columns)),
        )
        matrix.eliminate_zeros()
        return Mip(
            name=self.name,
            column_names=tuple(self.columns),
            row_names=tuple(self.rows),
            objective=np.array(self.objective, float),
            matrix=matrix,
            row_lower=np.array(self.row_lower, float),
            row_upper=np.array(self.row_upper, float),
            lower=np.array(self.lower, float),
            upper=np.array(self.upper, float),
            integer=np.array(self.integer, bool),
            maximize=self.maximize,
            offset=self.offset,
        )
