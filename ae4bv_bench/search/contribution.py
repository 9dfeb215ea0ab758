"""Progress: the logarithm of the factor by which an answer shrank the primal gap."""

from collections.abc import Sequence

import numpy as np

from ae4bv_bench.search.run import Run
from ae4bv_bench.search.settings import SearchSettings
from ae4bv_bench.solvers.base import PROOF_GAP

# Times, each with an objective or with a progress.
Gains = Sequence[tuple[float, float]]
_FIRST_ANSWER = float(np.log(2))


def progress_of(run: Run, gains: Gains, settings: SearchSettings) -> Gains:
    """Of each of these answers. The first counts as halving the gap."""
    if not gains:
        return []
    times, values = zip(*gains, strict=True)
    return list(zip(times, [_FIRST_ANSWER, *-np.diff(_logs(run, values, settings))], strict=True))


def lead(run: Run, alone: Gains, seconds: float, settings: SearchSettings) -> float | None:
    """The progress beyond the solver's own answers, which it found `alone` in these seconds."""
    if run.objective is None or not alone:
        return None if run.objective is None else settings.most_lead
    own, best = _logs(run, [alone[-1][1], run.objective], settings)
    since = (1 - settings.recent_share) * seconds
    recent = sum(made for at, made in progress_of(run, alone, settings) if at > since)
    return float(
        np.clip(
            own - best - settings.forgone_share * recent, settings.least_lead, settings.most_lead
        )
    )


def has_head_start(
    run: Run, seconds: float, objective: float | None, alone: Gains, settings: SearchSettings
) -> bool:
    """Whether the solver `alone` came near this objective only well after these seconds."""
    if objective is None:
        return False
    near = settings.catching_up_share * abs(objective)
    caught_up = (at for at, value in alone if run.mip.sign * (value - objective) <= near)
    least = settings.least_head_start_share * run.limits.time_limit
    return next(caught_up, run.seconds) - seconds >= least


def _logs(run: Run, values: Sequence[float], settings: SearchSettings) -> list[float]:
    """Of the primal gaps. The optimum is guessed to lie within the MIP gap."""
    best = run.objective or 0.0
    mip_gap = abs(best if run.bound is None else best - run.bound)
    left = settings.guessed_primal_share * min(mip_gap, abs(best)) + PROOF_GAP * abs(best) + 1e-9
    return [float(np.log(abs(value - best) + left)) for value in values]
