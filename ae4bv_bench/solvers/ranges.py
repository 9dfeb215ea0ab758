"""The step before every back end: bring a problem's numbers into the ranges that solvers keep.

Solvers drop tiny coefficients, take huge ones for infinite, and go astray well before either.
An ordinary problem passes through as it is.
"""

from dataclasses import dataclass, replace
from math import inf

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.errors import InputError
from ae4bv_bench.mip.numbers import without_wide
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.scaling import Scaling
from ae4bv_bench.mip.sizes import Ranges, Sizes
from ae4bv_bench.mip.tolerances import SMALL_ROW, TOLERANCE

# A wider bound or side is nearly always meant as none, and misleads solvers that keep it. Beyond
# the second, a double has too few digits left for their tolerances.
WIDE, WIDEST = 1e9, 1e13
# Solvers have given false proofs where an integer variable was larger.
_LARGEST_WHOLE = 1e7

# A problem within these keeps its own units.
_ORDINARY = Ranges((1e-6, 1e8), (1e-6, 2e9), (1e-6, 1e12), (0, WIDE), (1e-4, WIDE), (1e8, 1e12))
# Where scaling aims, and how close it must come for a solver's proof to be taken at its word.
_AIM = Ranges((1e-2, 1e3), (1e-2, 1e6), (1e-2, 1e6), (1e-1, 1e6), (1, 1e6))
_TRUSTED = Ranges((1e-3, 1e5), (1e-3, 1e7), (1e-5, 1e9), (0, WIDE), (1e-3, WIDE), (1e6, 1e10))
# A row that shrank for its big M's sake would only get a wider tolerance.
_BEARABLE = _ORDINARY._replace(whole_coefficient=(1e-6, 1e13))
# What none of the solvers drops, rounds away or takes for infinite.
_KEPT = Ranges((4e-9, 1e13), (4e-9, 1e13), (0, 1e18), (0, WIDEST), (1e-6, WIDEST), (1e10, 1e12))


class OutOfRangeError(InputError):
    """No units bring the problem's numbers close enough together for a solver."""


@dataclass(frozen=True, eq=False)
class InRange:
    """`mip` is what a solver gets. Any bound on it holds for the problem that it was made from."""

    mip: Mip
    # The same with its wide bounds and sides, if any were left out.
    limited: Mip | None = None
    scaling: Scaling | None = None
    # Whether its numbers are still so far apart that even a proof needs a second opinion.
    is_doubtful: bool = False

    def inward(self, point: Floats) -> Floats:
        return point / self.scaling.units if self.scaling else point

    def outward(self, point: Floats) -> Floats:
        return point * self.scaling.units if self.scaling else point

    @property
    def worth(self) -> float:
        """Of one unit of its objective."""
        return 1 / self.scaling.objective if self.scaling else 1.0

    def is_far_out(self, point: Floats) -> bool:
        """Whether the point's own size puts a proof in doubt."""
        sizes = np.abs(self.inward(point))
        return bool(np.any(sizes > np.where(self.mip.integer, _LARGEST_WHOLE, WIDE)))

    def has_run_away(self, point: Floats) -> bool:
        """Whether it has passed a limit that was left out, or any that a solver could keep."""
        inner, mip = self.inward(point), self.limited
        if mip is not None:
            levels = np.append(inner, mip.matrix @ inner)
            lower, upper = np.append(mip.lower, mip.row_lower), np.append(mip.upper, mip.row_upper)
            if np.any((np.abs(levels) > WIDE) & (levels != levels.clip(lower, upper))):
                return True
        return bool(np.abs(inner).max() > WIDEST)


def in_range(mip: Mip, widest: float = WIDE) -> InRange:
    """Wider bounds and sides are left out. Raises `OutOfRangeError`, which names the number."""
    if _is_plainly_ordinary(mip):
        return InRange(mip)
    mip = _without_negligible(mip)
    sizes, scaling = Sizes(without_wide(mip, WIDE)), None
    if sizes.outlier(_ORDINARY):
        scaling = sizes.scaled_into(_AIM, _BEARABLE, _KEPT)
        if number := sizes.outlier(_KEPT, noise=_ORDINARY.coefficient[0]):
            raise refusal(mip, number)
        mip = scaling.of(mip)
    given = without_wide(mip, widest)
    is_doubtful = bool(scaling and sizes.outlier(_TRUSTED))
    return InRange(given, None if given is mip else mip, scaling, is_doubtful)


def as_near_as_possible(mip: Mip) -> InRange:
    """For an LP that only suggests points, which are checked. It proves nothing."""
    try:
        return in_range(mip, WIDEST)
    except OutOfRangeError:
        return InRange(mip, is_doubtful=True)


def extreme_number(mip: Mip) -> str | None:
    """The one to blame where a solver comes to no verdict. An ordinary problem has none."""
    return None if _is_plainly_ordinary(mip) else Sizes(mip).outlier(_ORDINARY)


def refusal(mip: Mip, number: str) -> OutOfRangeError:
    return OutOfRangeError(
        f"{mip.name}: {number} is too far from the problem's other numbers for a solver to be "
        "trusted, in any units. Remove it if it means nothing or no limit, or make it less extreme."
    )


def _is_plainly_ordinary(mip: Mip) -> bool:
    """The quick test, for the many sub-MIPs of a search."""
    numbers = np.abs(np.concatenate([mip.matrix.data, mip.objective, mip.lower, mip.upper]))
    numbers = numbers[(numbers > 0) & (numbers < inf)]
    sides = np.abs(np.append(mip.row_lower, mip.row_upper))
    return not (
        np.any((numbers < SMALL_ROW) | (numbers > SMALL_ROW * _ORDINARY.spread[0]))
        or np.any((sides > WIDE) & (sides < inf))
        or mip.special.indicators
    )


def _without_negligible(mip: Mip) -> Mip:
    """Rounding leaves coefficients such as 1e-17, which together cannot move their row."""
    matrix, height = mip.matrix.copy(), len(mip.row_lower)
    is_tiny = (matrix.data != 0) & (np.abs(matrix.data) < _ORDINARY.coefficient[0])
    rows = np.repeat(np.arange(height), np.diff(matrix.indptr))[is_tiny]
    reach = np.maximum(np.abs(mip.lower), np.abs(mip.upper))[matrix.indices[is_tiny]]
    effects = np.abs(matrix.data[is_tiny]) * reach
    is_negligible = effects * np.bincount(rows)[rows] <= TOLERANCE / 100 * mip.row_scales[rows]
    matrix.data[np.flatnonzero(is_tiny)[is_negligible]] = 0
    matrix.eliminate_zeros()
    # The sides give way by as much, so that no answer is lost.
    slack = np.bincount(rows[is_negligible], effects[is_negligible], height)
    lower, upper = mip.row_lower - slack, mip.row_upper + slack
    return replace(mip, matrix=matrix, row_lower=lower, row_upper=upper)
