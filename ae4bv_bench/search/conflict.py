"""Why a problem is infeasible: a few of its rows and bounds that cannot all hold."""

from contextlib import suppress
from dataclasses import replace
from itertools import compress
from time import perf_counter

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Indices
from ae4bv_bench.errors import Ae4bvError
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.special import Special
from ae4bv_bench.search.run import Run
from ae4bv_bench.solvers.base import Limits, Solver, Status
from ae4bv_bench.solvers.warm_lp import WarmLp

_NO_POINT = (Status.INFEASIBLE, Status.INFEASIBLE_OR_UNBOUNDED)
# One undecided question must leave time for the others.
_SHARE_OF_A_QUESTION = 0.25
_MOST_LINES, _MOST_TERMS = 30, 8


class Conflict:
    """Its members are the rows, indicators, SOS sets and variables' bounds, in this order.

    It begins as the whole of an infeasible problem. A member leaves only once a confirmed solve
    has shown that the rest is infeasible, so it is a true conflict whenever the time runs out.
    """

    def __init__(self, mip: Mip, solver: Solver, limits: Limits) -> None:
        self._mip = replace(mip, objective=np.zeros_like(mip.objective), offset=0.0)
        self._solver, self._limits = solver, Limits(threads=limits.threads, seed=limits.seed)
        self._deadline = perf_counter() + limits.time_limit
        special = [own.name for own in mip.special.indicators] + [s.name for s in mip.special.sets]
        self._names = (*mip.row_names, *special, *mip.column_names)
        self._first_bound = len(self._names) - len(mip.column_names)
        self._kept: Flags = np.ones(len(self._names), bool)
        self._kept[self._first_bound :] = np.isfinite(mip.lower) | np.isfinite(mip.upper)
        self.is_minimal = False

    @property
    def names(self) -> list[str]:
        return list(compress(self._names, self._kept))

    def reduce(self) -> None:
        """Rows go first, as they are quicker to decide while the variables have their bounds."""
        rows, bounds = np.split(np.arange(len(self._names)), [self._first_bound])
        if (proving := WarmLp(self._mip).infeasible_rows(self._seconds)) is not None:
            self._drop(np.setdiff1d(rows, proving))
        elif (proving := self._solver.iis_rows(self._mip, self._question_limits)) is not None:
            self._drop(np.setdiff1d(rows[: len(self._mip.row_names)], proving))
        are_rows_needed = self._sift(rows)
        self._kept[bounds] &= self._columns_in(self._kept)
        self.is_minimal = self._sift(bounds) and are_rows_needed

    def text(self) -> str:
        mip, kept = self._mip, np.flatnonzero(self._kept)
        rows, bounds = np.split(kept, [np.searchsorted(kept, self._first_bound)])
        lines = [self._row_text(row) for row in rows[:_MOST_LINES]]
        lines += [
            _between(mip.lower[j], mip.column_names[j], mip.upper[j])
            + ", integer" * bool(mip.integer[j])
            for j in bounds[: _MOST_LINES - len(lines)] - self._first_bound
        ]
        lines += [f"and {len(kept) - len(lines)} more"] * (len(kept) > len(lines))
        doubt = "" if self.is_minimal else " The set is not yet minimal, so some may be innocent."
        return "\n  ".join([f"These rows and bounds cannot all hold.{doubt}", *lines])

    @property
    def _seconds(self) -> float:
        return _SHARE_OF_A_QUESTION * max(self._deadline - perf_counter(), 0.0)

    @property
    def _question_limits(self) -> Limits:
        return replace(self._limits, time_limit=self._seconds)

    def _sift(self, members: Indices) -> bool:
        """Drop what can go, by halves. Returns whether each of the others is shown to be needed."""
        members = members[self._kept[members]]
        if not len(members):
            return True
        if not self._seconds:
            return False
        verdict = self._drop(members)
        if verdict or len(members) == 1:
            return verdict is not None
        first, second = (self._sift(half) for half in np.array_split(members, 2))
        return first and second

    def _drop(self, members: Indices) -> bool | None:
        """Returns whether the rest is infeasible, or None where that stays undecided."""
        rest = self._kept.copy()
        rest[members] = False
        run = Run(self._problem(rest), self._solver, self._question_limits)
        with suppress(Ae4bvError):  # Without its bounds, a solver may refuse a problem.
            run.solve_original()
        if run.point is not None:
            return False
        if run.original is None or run.original.status not in _NO_POINT:
            return None
        self._kept = rest
        return True

    def _columns_in(self, members: Flags) -> Flags:
        """The variables whose bounds can matter beside these constraints."""
        mip = self._mip
        used: Flags = np.ceil(mip.lower) > np.floor(mip.upper)
        used[mip.matrix[members[: len(mip.row_names)]].indices] = True
        return used | bool(mip.special)

    def _problem(self, members: Flags) -> Mip:
        mip, special = self._mip, self._mip.special
        ends = np.cumsum([len(mip.row_names), len(special.indicators), len(special.sets)])
        rows, indicators, sets, bounds = np.split(members, ends)
        # An indicator's switch is a binary by its nature.
        bounds = bounds | np.isin(
            np.arange(len(bounds)), [own.column for own in special.indicators]
        )
        columns = self._columns_in(members)
        columns[0] = True  # No solver takes a problem without variables.
        return Mip(
            mip.name, tuple(compress(mip.column_names, columns)),
            tuple(compress(mip.row_names, rows)), mip.objective[columns],
            mip.matrix[rows][:, columns], mip.row_lower[rows], mip.row_upper[rows],
            np.where(bounds, mip.lower, -np.inf)[columns],
            np.where(bounds, mip.upper, np.inf)[columns], mip.integer[columns],
            special=Special(
                tuple(compress(special.indicators, indicators)),
                tuple(compress(special.sets, sets)),
                tuple(semi for semi in special.semis if bounds[semi.column]),
            ),
        )  # fmt: skip

    def _row_text(self, member: int) -> str:
        mip = self._mip
        if member >= len(mip.row_names):
            return f"{self._names[member]}: an indicator constraint or SOS set"
        row = mip.matrix[[member]]
        pairs = zip(row.data[:_MOST_TERMS], row.indices, strict=False)
        terms = [f"{weight:+.10g} {mip.column_names[j]}" for weight, j in pairs]
        terms += [f"and {row.nnz - len(terms)} more terms"] * (row.nnz > len(terms))
        sum_text = _between(mip.row_lower[member], " ".join(terms) or "0", mip.row_upper[member])
        return f"{self._names[member]}: {sum_text}"


def _between(lower: float, middle: str, upper: float) -> str:
    if lower == upper:
        return f"{middle} = {upper:.10g}"
    if upper == np.inf:
        return f"{middle} >= {lower:.10g}"
    return f"{lower:.10g} <= " * bool(lower > -np.inf) + f"{middle} <= {upper:.10g}"
