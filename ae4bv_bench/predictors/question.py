"""What a predictor is told about an instance, in training and in the search alike."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Floats
from ae4bv_bench.history.day import names_where, price_ranks
from ae4bv_bench.history.past import Past
from ae4bv_bench.history.table import History
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers.relaxation import Relaxation

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Question:
    """An instance and what is known of it. Each array has an entry per integer variable.

    Attributes:
        mip: The instance.
        relaxation: Its LP optimum with reduced costs and duals, or None if that is not known.
    """

    mip: Mip
    relaxation: Relaxation | None = None
    history: History | None = None
    # Takes the place of the LP's point, where the LP is too slow.
    stand_in: Floats | None = None
    _derived: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    @property
    def is_before_lp(self) -> bool:
        return self.relaxation is None and self.stand_in is None

    @cached_property
    def names(self) -> tuple[str, ...]:
        return names_where(self.mip, self.mip.integer)

    @cached_property
    def movable(self) -> Flags:
        """Whether the bounds leave the variable a choice."""
        movable: Flags = (self.mip.lower < self.mip.upper)[self.mip.integer]
        return movable

    @cached_property
    def relaxed(self) -> Floats:
        """The LP's point. Without one, it is an incumbent or else the values nearest to zero."""
        mip = self.mip
        if self.relaxation:
            return self.relaxation.point[mip.integer]
        idle: Floats = np.clip(0, mip.lower, mip.upper)[mip.integer]
        return idle if self.stand_in is None else self.stand_in

    @cached_property
    def prices(self) -> Floats:
        """The reduced costs as signed ranks, from -1 to 1."""
        if self.relaxation is None:
            return 0 * self.relaxed
        return price_ranks(self.relaxation.reduced_costs[self.mip.integer])

    @cached_property
    def cheapness(self) -> Floats:
        """The cheaper it is to move a variable off its bound, the less sure that it stays."""
        return 0.02 * (1.02 - np.abs(self.prices)) ** 2

    @cached_property
    def past(self) -> Past | None:
        """The past answers, where names carry over."""
        relaxed = None if self.is_before_lp else self.relaxed
        return (
            Past(self.history, self.names, relaxed)
            if self.history and self.history.recent
            else None
        )

    def integers(self, point: Floats | None) -> Floats | None:
        """The integer variables of a point of the whole problem."""
        return None if point is None else point[self.mip.integer].round()

    def once(self, derive: Callable[..., T], *arguments: Hashable) -> T:
        """`derive(question, *arguments)`, kept for the next time that a predictor is asked."""
        if (key := (derive, *arguments)) not in self._derived:
            self._derived[key] = derive(self, *arguments)
        derived: T = self._derived[key]
        return derived
