"""How a series shares its time between the solver on the original problem and the search."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ae4bv_bench.history.model import Model
from ae4bv_bench.search.settings import USUAL, SearchSettings

NO_HELP = "Learning does not help on this series"


class Contribution(NamedTuple):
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
class TimeShare:
    days: int = 0
    # The solver's part of the time.
    share: float = USUAL.even_share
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
    settings: SearchSettings = field(default=USUAL, repr=False)

    @classmethod
    def of(cls, model: Model | None, solver: str, settings: SearchSettings = USUAL) -> "TimeShare":
        """What was measured with another solver says nothing of this one."""
        state = dict(model.time_share) if model else {}
        state = state if state.pop("solver", "") in ("", solver) else {}
        state.setdefault("share", settings.even_share)
        return cls(**state, solver=solver, settings=settings)

    @property
    def state(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "settings"}

    @property
    def is_contest(self) -> bool:
        if self.is_search_due:
            return False
        return self.days in self.settings.first_contests or (
            self.days > 0 and not self.days % self.settings.contest_every
        )

    @property
    def todays_share(self) -> float:
        if self.is_search_due:
            return min(self.share, self.settings.trial_share)
        if self.is_contest:
            return min(max(self.share, self.settings.contest_share), self.settings.unbeaten_share)
        if self.share > self.settings.nearly_all:
            is_searched = self.has_head_starts or not self.days % self.settings.search_check_every
            return self.settings.nearly_all if is_searched else 1.0
        return self.share

    @property
    def has_head_starts(self) -> bool:
        """A predictor's first answer can be worth its time even where the solver ends ahead."""
        return self.head_starts >= 0.5

    @property
    def favours_solver(self) -> bool:
        return self.share > self.settings.quiet_share and not self.is_search_due

    @property
    def leaves_solver_alone(self) -> bool:
        """Any answer of ours changes the solver's path, for the worse as often as not."""
        return self.favours_solver and self.share > self.settings.nearly_all

    def after_no_answer(self) -> "TimeShare":
        """Whoever had most of the time has failed, so the other has the next day."""
        return replace(
            self, days=self.days + 1, is_search_due=self.todays_share >= self.settings.even_share
        )

    def after(self, contribution: Contribution) -> "TimeShare":
        """Daily gains cannot overrule the contests.

        A solver that is cut short gains nothing, and the search takes gains that were its own.
        """
        share, lead, proof = self._moved(contribution), self.lead, contribution.proof_seconds
        shown, edge = contribution.lead, contribution.search_progress - contribution.solver_progress
        if shown is None and self.favours_solver and edge >= self.settings.outright_progress:
            shown = self.settings.most_lead
        if self.is_search_due and contribution.was_first:
            shown = self.settings.most_lead
        if proof is not None:
            proof = (proof + (self.proof_seconds or proof)) / 2
        elif shown is not None:
            lead = shown if lead is None else (lead + shown) / 2
            share = (
                min(share, self.settings.even_share) if lead >= self.settings.clear_lead else share
            )
        share = max(share, self._least_share(lead))
        starts, had_one = self.head_starts, contribution.had_head_start
        starts = starts if had_one is None else (starts + had_one) / 2
        return TimeShare(
            self.days + 1, share, proof, lead, False, self.solver, starts, self.settings
        )

    def _moved(self, contribution: Contribution) -> float:
        progress = contribution.solver_progress + contribution.search_progress
        if self.todays_share == 1 and not contribution.search_progress:  # It had no chance.
            return self.share
        if contribution.proof_seconds is not None:
            target, pace = max(self.share, self.settings.quiet_share), self.settings.pace
        elif progress:
            target = contribution.solver_progress / progress
            pace = self.settings.pace * min(progress / self.settings.telling_progress, 1)
        else:
            target, pace = max(self.share, self.settings.quiet_share), self.settings.drift
        return self.share + pace * (target - self.share)

    def _least_share(self, lead: float | None) -> float:
        if lead is None or lead >= self.settings.clear_lead:
            return self.settings.least_share
        return 1.0 if lead < self.settings.lagging_lead else self.settings.unbeaten_share


def no_help(is_easy: bool, share: float) -> str:
    if is_easy:
        return f"{NO_HELP}: the solver alone proves it quickly, and so goes first."
    return f"{NO_HELP}: the search has added little, so the solver gets {share:.0%} of the time."
