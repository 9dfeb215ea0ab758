"""Whether a MIP's objective can improve without end."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.mip.check import row_excess
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.special import Special
from ae4bv_bench.mip.tolerances import PRECISION
from ae4bv_bench.solvers.base import Limits, Solver
from ae4bv_bench.solvers.ranged_solve import solve_in_range
from ae4bv_bench.solvers.ranges import OutOfRangeError, in_range


def has_open_objective(mip: Mip) -> bool:
    """False where the variables' own bounds already limit the objective."""
    costs = mip.sign * mip.objective
    return bool(np.isinf(mip.lower[costs > 0]).any() or np.isinf(mip.upper[costs < 0]).any())


def can_hide_a_ray(mip: Mip) -> bool:
    """Whether fixing integers could make an unbounded problem look bounded."""
    return bool(mip.special or np.any(mip.integer & np.isinf(mip.upper - mip.lower)))


def has_ray(mip: Mip, solver: Solver, seconds: float) -> bool:
    """Whether some direction improves the objective and never meets a bound or a row.

    Without one the problem is bounded. With one it is unbounded if it is feasible, unless special
    constraints rule out the answers that the direction could start from.
    """
    if not has_open_objective(mip):
        return False
    try:
        scaling = in_range(mip).scaling
        directions = _directions(scaling.of(mip) if scaling else mip)
        ray = solve_in_range(solver, directions, Limits(seconds)).point
    except OutOfRangeError:
        return False
    if ray is None or mip.sign * directions.value(ray) > -1e-9:
        return False
    # A row that it misses by a solver's tolerance would stop it in the end.
    ray = np.clip(ray, directions.lower, directions.upper)
    rounding = PRECISION * (abs(directions.matrix) @ np.abs(ray))
    return bool(np.all(row_excess(directions, ray) <= rounding))


def _directions(mip: Mip) -> Mip:
    switches = sorted({row.column for row in mip.special.indicators})
    place = {column: len(mip.column_names) + at for at, column in enumerate(switches)}
    indicators = tuple(
        row._replace(column=place[row.column], lower=_zeroed(row.lower), upper=_zeroed(row.upper))
        for row in mip.special.indicators
    )
    zeros, empty = np.zeros(len(switches)), sparse.csr_array((len(mip.row_names), len(switches)))
    lower, upper = np.maximum(_homogeneous(mip.lower), -1), np.minimum(_homogeneous(mip.upper), 1)
    costs = np.where(lower < upper, mip.objective, 0)
    return replace(
        mip,
        column_names=mip.column_names + tuple(f"switch {column}" for column in switches),
        objective=np.append(costs / np.abs(costs).max(), zeros),
        offset=0.0,
        matrix=sparse.hstack([mip.matrix, empty], format="csr"),
        row_lower=_homogeneous(mip.row_lower),
        row_upper=_homogeneous(mip.row_upper),
        lower=np.append(lower, zeros),
        upper=np.append(upper, zeros + 1),
        integer=np.append(np.zeros_like(mip.integer), np.ones(len(switches), bool)),
        special=Special(indicators, mip.special.sets),
    )


def _homogeneous(sides: Floats) -> Floats:
    return np.where(np.isfinite(sides), 0.0, sides)


def _zeroed(side: float) -> float:
    return 0.0 if np.isfinite(side) else side
