"""Whether a point satisfies a MIP, and how far its value is from the best known."""

import numpy as np

from ae4bv_bench.arrays import Floats
from ae4bv_bench.mip.problem import Mip

TOLERANCE = 1e-6
INTEGER_TOLERANCE = 1e-5


def violation(mip: Mip, point: Floats, tolerance: float = TOLERANCE) -> str | None:
    """Describe what the point violates, or return None if it is feasible.

    The tolerance grows with the size of a row's terms, as rounding errors do.
    """
    if not np.isfinite(point).all():
        return f"variable '{mip.column_names[np.argmin(np.isfinite(point))]}' is not finite"
    outside = np.maximum(mip.lower - point, point - mip.upper) > tolerance * (1 + np.abs(point))
    if outside.any():
        j = int(np.argmax(outside))
        return (
            f"variable '{mip.column_names[j]}' = {point[j]:g} is outside "
            f"its bounds [{mip.lower[j]:g}, {mip.upper[j]:g}]"
        )
    fractional = mip.integer & (np.abs(point - np.round(point)) > max(tolerance, INTEGER_TOLERANCE))
    if fractional.any():
        j = int(np.argmax(fractional))
        return f"integer variable '{mip.column_names[j]}' = {point[j]:g}"
    if mip.special and (cause := mip.special.violation(point, mip.column_names, tolerance)):
        return cause
    excess = row_excess(mip, point)
    if np.all(excess <= tolerance):  # The usual case, and the cheaper test.
        return None
    broken = excess > tolerance * (1 + abs(mip.matrix) @ np.abs(point))
    if broken.any():
        i = int(np.argmax(broken))
        return f"constraint '{mip.row_names[i]}' is violated by {excess[i]:g}"
    return None


def row_excess(mip: Mip, point: Floats) -> Floats:
    activity = mip.matrix @ point
    excess: Floats = np.maximum(mip.row_lower - activity, activity - mip.row_upper)
    return excess


def gap_percent(objective: float, reference: float, maximize: bool) -> float:
    """The loss against the reference. It is never negative, so a win cannot hide a loss."""
    loss = reference - objective if maximize else objective - reference
    # Next to a reference of zero a relative loss has no meaning, so it becomes absolute.
    return 100 * max(loss, 0.0) / (abs(reference) if abs(reference) > 1e-6 else 1.0)
