"""The one rule that gives out the time: the next turn goes to the member with the best pace."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import filterfalse
from math import exp, sqrt
from typing import NamedTuple

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.history.model import Schedule, Yield
from ae4bv_bench.search.settings import USUAL, SearchSettings

# The member that is the solver on the original problem.
SOLVER = "original"
# What a style of solving sub-MIPs is called in a schedule, before its own name.
STYLE = "/"
# To find a first answer is another skill than to improve one, so it has accounts of its own.
_SEEKING = "first answer by "
_TINY = 1e-12
NO_HELP = "Learning does not help on this series"


class Step(NamedTuple):
    """One turn: the member with any style, the share of the MIP gap that it closed, its size."""

    region: str
    seconds: float
    gain: float
    size: float = 0.0
    had_answer: bool = True
    # The share of the day that was gone at its end.
    lateness: float = 1.0

    @property
    def merit(self) -> float:
        """Any member can improve the day's first answers. The late gains decide the result."""
        return self.gain * (self.lateness if self.had_answer else 1)

    @property
    def earned(self) -> float:
        """The root keeps one lucky turn from outweighing many good ones."""
        return sqrt(self.merit * self.seconds)

    @property
    def neighbourhood(self) -> str:
        return self.region.partition(STYLE)[0]

    @property
    def style(self) -> str:
        return self.region.partition(STYLE)[2]


def step_name(neighbourhood: str, style: str) -> str:
    return f"{neighbourhood}{STYLE}{style}" if style else neighbourhood


class TimeShare:
    """A member's pace is what it earns a second: on past days, and in today's turns, which fade."""

    def __init__(
        self,
        past: Schedule,
        day_seconds: float,
        step_seconds: float,
        clock: Callable[[], float],
        settings: SearchSettings,
    ) -> None:
        spent = sum(own.seconds for name, own in past.items() if not name.startswith(STYLE))
        weight = min(day_seconds / spent, 1.0) if spent else 0.0
        self._past = {name: weight * np.array(own[:2]) for name, own in past.items()}
        self._recent: dict[str, np.ndarray] = {}
        self._clock, self._faded_at, self._settings = clock, 0.0, settings
        self._day_seconds, self._step_seconds = day_seconds + _TINY, step_seconds + _TINY
        self.turns: list[Step] = []
        # A first turn shows how long a member's turns are.
        self._first_seconds: dict[str, float] = {}
        # Since the last gain: the steps, and each neighbourhood's seconds. Crumbs add up to a gain.
        self.failures, self._crumbs = 0, 0.0
        self.fruitless: defaultdict[str, float] = defaultdict(float)

    def record(self, turn: Step) -> Step:
        now, settings = self._clock(), self._settings
        turn = turn._replace(lateness=round(min(now / self._day_seconds, 1), 6))
        kept = exp((self._faded_at - now) / (settings.memory * self._day_seconds))
        self._recent = {name: kept * own for name, own in self._recent.items()}
        self._faded_at = now
        for name in _accounts(turn):
            earned = np.array([turn.earned, turn.seconds])
            self._recent[name] = self._recent.get(name, 0) + earned
        self.turns.append(turn)
        self._first_seconds.setdefault(turn.neighbourhood, turn.seconds)
        self._crumbs += turn.gain
        if self._crumbs >= settings.least_gain:
            self.failures, self._crumbs = 0, 0.0
            self.fruitless.clear()
        elif turn.size:
            self.failures += 1
            self.fruitless[turn.neighbourhood] += turn.seconds
        return turn

    def best(self, names: Sequence[str], has_answer: bool = True) -> str:
        """Each is hoped to beat their average until its own past says otherwise.

        That past fades while a member rests, so it comes to be tried again.
        """
        settings = self._settings
        accounts = [_account(name, has_answer) for name in names]
        past, today = _entries(self._past, accounts), _entries(self._recent, accounts)
        is_solver = np.array([name == SOLVER for name in names])
        # Today's failures must not lower the hope for those that have had no turn.
        average = max(_average_pace(past), _average_pace(past + today))
        hoped = np.where(is_solver, settings.solver_hope, settings.hope) * average
        usual = _pace(hoped, settings.doubt * self._step_seconds, past)
        turn = [max(self._first_seconds.get(name, 0), self._step_seconds) for name in names]
        patience = np.where(is_solver, settings.solver_patience, 1) * turn
        # To fail on this very incumbent says more than any past, so in a stall the turns go round.
        failed = has_answer * np.array([self.fruitless[name] for name in names]) / patience
        return names[int(np.argmax(_pace(usual, patience, today) / (1 + failed)))]

    def may_find_first(self, name: str, if_untried: bool) -> bool:
        """Whether it has found a past day's first answer, and has yet to try today."""
        account = _account(name, False)
        has_found = self._past[account][0] > 0 if account in self._past else if_untried
        return bool(has_found) and account not in self._recent

    @property
    def favours_solver(self) -> bool:
        """Whether all others have earned next to nothing beside it."""
        own = (_account(SOLVER, False), SOLVER)
        others = [name for name in self._past if name not in own and not name.startswith(STYLE)]
        solver, rest = (_entries(self._past, names)[0].sum() for names in (own, others))
        return bool(solver > self._settings.favouring_factor * rest)


def _entries(book: Mapping[str, Floats], accounts: Sequence[str]) -> Floats:
    """A row of earnings and one of seconds."""
    return np.reshape([book.get(name, np.zeros(2)) for name in accounts], (-1, 2)).T


def _average_pace(entries: Floats) -> float:
    earned, seconds = entries.sum(axis=1)
    return float(max(earned / (seconds + _TINY), _TINY))


def _pace(expected: Floats, worth_seconds: Floats | float, entries: Floats) -> Floats:
    """Earnings a second, where what was expected counts as much as so many seconds."""
    pace: Floats = (expected * worth_seconds + entries[0]) / (worth_seconds + entries[1])
    return pace


def updated(
    schedule: Schedule, turns: Iterable[Step], settings: SearchSettings = USUAL
) -> dict[str, Yield]:
    """The average day, with one more. Each neighbourhood keeps its last size."""
    if not (turns := list(turns)):
        return dict(schedule)
    kept = settings.series_memory
    after = {
        name: Yield(kept * own.reward, kept * own.seconds, own.size)
        for name, own in schedule.items()
    }
    for turn in _with_solver_as_one(turns):
        for name in _accounts(turn):
            own = after.get(name, Yield())
            reward = own.reward + (1 - kept) * turn.earned
            after[name] = Yield(reward, own.seconds + (1 - kept) * turn.seconds, turn.size)
    return after


def _with_solver_as_one(turns: list[Step]) -> list[Step]:
    """It goes on where it paused, so a late gain is the fruit of all its turns."""

    def is_own(turn: Step) -> bool:
        return turn.region == SOLVER and turn.had_answer

    own = list(filter(is_own, turns))
    whole = Step(SOLVER, sum(turn.seconds for turn in own), sum(turn.merit for turn in own))
    return [whole, *filterfalse(is_own, turns)]


def _account(name: str, has_answer: bool) -> str:
    return name if has_answer else _SEEKING + name


def _accounts(turn: Step) -> list[str]:
    has_style = turn.had_answer and bool(turn.size)
    return [_account(turn.neighbourhood, turn.had_answer), *[STYLE + turn.style] * has_style]
