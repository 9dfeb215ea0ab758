"""Whether a point satisfies a MIP, and how far its value is from the best known."""

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.tolerances import INTEGER_TOLERANCE, PRECISION, ROUNDING, TOLERANCE


def cleaned(mip: Mip, point: Floats) -> Floats:
    """The point as a user acts on it: whole integers, and the rest within its bounds."""
    inside = np.where(mip.integer, np.round(point), np.clip(point, mip.lower, mip.upper))
    return (mip.special.snapped(inside) if mip.special else inside) + 0.0


def violation(
    mip: Mip, point: Floats, tolerance: float = TOLERANCE, precision: float = PRECISION
) -> str | None:
    """Describe what the point violates, or return None if it is feasible.

    Rows are judged at the `cleaned` point, so a binary of 1e-6 opens no big-M row. They may be
    off by `tolerance`, and by what a relative error of `precision` in continuous values explains.
    """
    if not np.isfinite(point).all():
        return f"variable '{mip.column_names[np.argmin(np.isfinite(point))]}' is not finite"
    clean = cleaned(mip, point)
    # A continuous variable at exactly 1 may be the switch of a big M too.
    errors = np.abs(clean) * np.where(mip.integer | (clean == 1), ROUNDING, precision)
    given = np.where(mip.integer, clean, point)
    outside = np.maximum(mip.lower - given, given - mip.upper) > tolerance + errors
    if outside.any():
        j = int(np.argmax(outside))
        return (
            f"variable '{mip.column_names[j]}' = {point[j]:g} is outside "
            f"its bounds [{mip.lower[j]:g}, {mip.upper[j]:g}]"
        )
    fractional = np.abs(point - given) > max(tolerance, INTEGER_TOLERANCE)
    # So far out, a number has no units left, and rounding would excuse any broken row.
    fractional |= mip.integer & (errors >= 1)
    if fractional.any():
        j = int(np.argmax(fractional))
        return f"integer variable '{mip.column_names[j]}' = {point[j]:g}"
    if mip.special and (cause := mip.special.violation(clean, mip.column_names, tolerance, errors)):
        return cause
    excess, allowed = row_excess(mip, clean), tolerance * mip.row_scales
    if np.all(excess <= allowed):  # The usual case, and the cheaper test.
        return None
    broken = excess > allowed + abs(mip.matrix) @ errors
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
