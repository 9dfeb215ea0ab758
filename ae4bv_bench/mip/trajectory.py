"""The trajectory of a solve: how good its best answer was, when."""

from collections.abc import Sequence
from typing import Any

from ae4bv_bench.mip.check import gap_percent

# Points of (seconds, primal bound, dual bound).
Trajectory = Sequence[Sequence[Any]]
EQUAL_PERCENT = 0.01


def primal_integral(
    trajectory: Trajectory, reference: float, maximize: bool, horizon: float | None = None
) -> float:
    """Seconds weighted by the incumbent's relative gap, which is 1 until there is one.

    With a `horizon`, a longer one is cut there and a shorter one keeps its last answer.
    """
    total, since, gap = 0.0, 0.0, 1.0
    for seconds, primal, _ in trajectory:
        if horizon is not None and seconds > horizon:
            break
        total += gap * (seconds - since)
        since = seconds
        if primal is not None:
            gap = min(gap_percent(primal, reference, maximize) / 100, 1.0)
    return total if horizon is None else total + gap * (horizon - since)


def seconds_to_reach(
    trajectory: Trajectory, target: float, maximize: bool, percent: float = EQUAL_PERCENT
) -> float | None:
    """When the incumbent first came this close to the target; by default as a proof asks."""
    for seconds, primal, _ in trajectory:
        if primal is not None and gap_percent(primal, target, maximize) <= percent:
            return float(seconds)
    return None


def proof_gaps(trajectory: Trajectory) -> list[tuple[float, float]]:
    """Seconds and the relative proof gap, from when there is both an answer and a bound."""
    gaps, answer, bound = [], None, None
    for seconds, primal, dual in trajectory:
        answer, bound = answer if primal is None else primal, bound if dual is None else dual
        if answer is not None and bound is not None:
            gaps.append((float(seconds), abs(answer - bound) / max(abs(answer), 1e-9)))
    return gaps


def best_within(trajectory: Trajectory, seconds: float) -> float | None:
    found = [primal for at, primal, _ in trajectory if primal is not None and at <= seconds]
    return float(found[-1]) if found else None
