"""How a series shares its time between the solver on the original problem and the search."""

from dataclasses import dataclass, replace
from typing import NamedTuple

NO_HELP = "Learning does not help on this series"
_LEAST_SHARE, _TRIAL_SHARE, _EVEN_SHARE = 0.1, 0.2, 0.5
# Proofs, and days on which nobody gains, lead up to this share. Only the solver's gains lead on.
_QUIET_SHARE = 0.75
# The least that it gets, unless the search leads it clearly.
_UNBEATEN_SHARE, _CLEAR_LEAD = 0.8, 0.15
# Above this it gets all of the time, but for the days that check on the search.
_NEARLY_ALL = 0.9
# With a lead below this, the solver makes better use of the search's time.
_LAGGING = -0.05
# No single contest counts for more. A solver that has just caught up will not go on at that pace.
LEAST_LEAD, MOST_LEAD = -0.25, 1.0
# So much more progress than that of a solver which went first is as good as a contest won.
_OUTRIGHT_PROGRESS = 4.0
# In a contest the solver has this share and none of our answers, to show what it does alone.
_CONTEST_SHARE = 0.75
_FIRST_CONTESTS, _CONTEST_EVERY, _SEARCH_CHECK_EVERY = (1, 2, 4, 8), 16, 4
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
    # In a contest: what the search added, less what the solver might have made of that time.
    lead: float | None = None
    # Whether the search had an answer before the solver had one.
    was_first: bool = False
    # Whether the solver took long to match the answer that the search had before it began.
    had_head_start: bool | None = None


@dataclass(frozen=True)
class Sharing:
    days: int = 0
    # The solver's part of the time.
    share: float = _EVEN_SHARE
    # How long the solver has needed for a proof of late, or None if it had none on the last day.
    proof_seconds: float | None = None
    # The search's lead in the contests so far, of which the last counts for half.
    lead: float | None = None
    # Whether the solver has just had most of a day, and nobody found an answer.
    is_search_due: bool = False
    # The solver with which all this was measured.
    solver: str = ""
    # How often the search had a head start, of which the last day counts for half.
    head_starts: float = 0.0

    def with_solver(self, solver: str) -> "Sharing":
        return (
            self
            if self.solver == solver
            else replace(Sharing() if self.solver else self, solver=solver)
        )

    @property
    def is_contest(self) -> bool:
        if self.is_search_due:
            return False
        return self.days in _FIRST_CONTESTS or (self.days > 0 and not self.days % _CONTEST_EVERY)

    @property
    def todays_share(self) -> float:
        if self.is_search_due:
            return min(self.share, _TRIAL_SHARE)
        if self.is_contest:
            return min(max(self.share, _CONTEST_SHARE), _UNBEATEN_SHARE)
        if self.share > _NEARLY_ALL:
            is_searched = self.has_head_starts or not self.days % _SEARCH_CHECK_EVERY
            return _NEARLY_ALL if is_searched else 1.0
        return self.share

    @property
    def has_head_starts(self) -> bool:
        """A predictor's first answer can be worth its time even where the solver ends ahead."""
        return self.head_starts >= 0.5

    @property
    def favours_solver(self) -> bool:
        return self.share > _QUIET_SHARE and not self.is_search_due

    @property
    def leaves_solver_alone(self) -> bool:
        """Any answer of ours changes the solver's course, for the worse as often as not."""
        return self.favours_solver and self.share > _NEARLY_ALL

    def after_no_answer(self) -> "Sharing":
        """Whoever had most of the time has failed, so the other has the next day."""
        return replace(self, days=self.days + 1, is_search_due=self.todays_share >= _EVEN_SHARE)

    def after(self, credit: Credit) -> "Sharing":
        """Daily credit cannot overrule the contests.

        A solver that is cut short gains nothing, and the search takes gains that were its own.
        """
        share, lead, proof = self._moved(credit), self.lead, credit.proof_seconds
        shown, edge = credit.lead, credit.search_progress - credit.solver_progress
        if shown is None and self.favours_solver and edge >= _OUTRIGHT_PROGRESS:
            shown = MOST_LEAD
        if self.is_search_due and credit.was_first:
            shown = MOST_LEAD
        if proof is not None:
            proof = (proof + (self.proof_seconds or proof)) / 2
        elif shown is not None:
            lead = shown if lead is None else (lead + shown) / 2
            share = min(share, _EVEN_SHARE) if lead >= _CLEAR_LEAD else share
        share = max(share, _least_share(lead))
        starts, had_one = self.head_starts, credit.had_head_start
        starts = starts if had_one is None else (starts + had_one) / 2
        return Sharing(self.days + 1, share, proof, lead, solver=self.solver, head_starts=starts)

    def _moved(self, credit: Credit) -> float:
        progress = credit.solver_progress + credit.search_progress
        if self.todays_share == 1 and not credit.search_progress:  # It had no chance.
            return self.share
        if credit.proof_seconds is not None:
            target, pace = max(self.share, _QUIET_SHARE), _PACE
        elif progress:
            target = credit.solver_progress / progress
            pace = _PACE * min(progress / _TELLING_PROGRESS, 1)
        else:
            target, pace = max(self.share, _QUIET_SHARE), _DRIFT
        return self.share + pace * (target - self.share)


def _least_share(lead: float | None) -> float:
    if lead is None or lead >= _CLEAR_LEAD:
        return _LEAST_SHARE
    return 1.0 if lead < _LAGGING else _UNBEATEN_SHARE
