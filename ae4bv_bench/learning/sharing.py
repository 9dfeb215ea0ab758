"""How a series shares its time between the solver on the original problem and the search."""

from dataclasses import dataclass
from typing import NamedTuple

NO_HELP = "Learning does not help on this series"
_LEAST_SHARE, _EVEN_SHARE = 0.1, 0.5
# Proofs, and days on which nobody gains, lead up to this share. Only the solver's gains lead on.
_QUIET_SHARE = 0.75
# Above this it gets all of the time, but for the days that check on the search.
_NEARLY_ALL = 0.9
# A solver with little time never gets past its root, so now and then it has a day with this much.
_CHECKING_SHARE = 0.75
_FIRST_CHECKS, _SOLVER_CHECK_EVERY, _SEARCH_CHECK_EVERY = (1, 8), 16, 4
# How far one day moves the share, where somebody gained and where nobody did.
_PACE, _DRIFT = 0.4, 0.15
# Less progress than this says little.
_TELLING_PROGRESS = 0.05


class Credit(NamedTuple):
    """One day's progress for the time spent, without the early gains, which come easily."""

    solver_progress: float
    search_progress: float
    # The solver's own seconds, if it proved the answer.
    proof_seconds: float | None


@dataclass(frozen=True)
class Sharing:
    days: int = 0
    # The solver's part of the time.
    share: float = _EVEN_SHARE
    # How long the solver has needed for a proof of late, or None if it had none on the last day.
    proof_seconds: float | None = None
    # The solver's part of the progress on the days that gave it time enough, if any has told.
    earned: float | None = None

    @property
    def todays_share(self) -> float:
        if self.share > _NEARLY_ALL:
            return 1.0 if self.days % _SEARCH_CHECK_EVERY else _NEARLY_ALL
        is_check = self.days in _FIRST_CHECKS or (self.days and not self.days % _SOLVER_CHECK_EVERY)
        return max(self.share, _CHECKING_SHARE) if is_check else self.share

    @property
    def favours_solver(self) -> bool:
        return self.share > _QUIET_SHARE

    def after(self, credit: Credit) -> "Sharing":
        progress, proof = credit.solver_progress + credit.search_progress, credit.proof_seconds
        earned = self.earned
        if proof is not None:
            target, pace = max(self.share, _QUIET_SHARE), _PACE
            proof = (proof + (self.proof_seconds or proof)) / 2
        elif progress:
            target = credit.solver_progress / progress
            pace = _PACE * min(progress / _TELLING_PROGRESS, 1)
            if self.todays_share >= _CHECKING_SHARE and earned is not None:
                earned += pace * (target - earned)
            elif self.todays_share >= _CHECKING_SHARE and progress >= _TELLING_PROGRESS:
                earned = target
        else:
            target, pace = max(self.share, _QUIET_SHARE), _DRIFT
        if self.todays_share == 1 and not credit.search_progress:  # It had no chance.
            pace = 0
        share = max(self.share + pace * (target - self.share), _least_share(earned or 0.0))
        return Sharing(self.days + 1, share, proof, earned)


def _least_share(earned: float) -> float:
    """A solver that is cut short gains nothing, so such days must not take what it has earned."""
    return _CHECKING_SHARE if earned > _EVEN_SHARE else max(earned, _LEAST_SHARE)
