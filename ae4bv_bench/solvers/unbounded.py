"""Whether a MIP's objective can improve without end."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ae4bv_bench.arrays import Floats
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.special import Special
from ae4bv_bench.solvers.base import Limits, Solver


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
    switches = sorted({row.column for row in mip.special.indicators})
    place = {column: len(mip.column_names) + at for at, column in enumerate(switches)}
    indicators = tuple(
        row._replace(column=place[row.column], lower=_zeroed(row.lower), upper=_zeroed(row.upper))
        for row in mip.special.indicators
    )
    zeros, empty = np.zeros(len(switches)), sparse.csr_array((len(mip.row_names), len(switches)))
    directions = replace(
        mip,
        column_names=mip.column_names + tuple(f"switch {column}" for column in switches),
        objective=np.append(mip.objective / np.abs(mip.objective).max(), zeros),
        offset=0.0,
        matrix=sparse.hstack([mip.matrix, empty], format="csr"),
        row_lower=_homogeneous(mip.row_lower),
        row_upper=_homogeneous(mip.row_upper),
        lower=np.append(np.maximum(_homogeneous(mip.lower), -1), zeros),
        upper=np.append(np.minimum(_homogeneous(mip.upper), 1), zeros + 1),
        integer=np.append(np.zeros_like(mip.integer), np.ones(len(switches), bool)),
        special=Special(indicators, mip.special.sets),
    )
    best = solver.solve(directions, Limits(seconds)).objective
    return best is not None and mip.sign * best < -1e-9


def _homogeneous(sides: Floats) -> Floats:
    return np.where(np.isfinite(sides), 0.0, sides)


def _zeroed(side: float) -> float:
    return 0.0 if np.isfinite(side) else side
