"""The one rule that gives out the time: each member gets it in proportion to its gain a second."""

from collections.abc import Callable, Iterable, Mapping
from math import exp, sqrt
from typing import NamedTuple

import numpy as np

from ae4bv_bench.history.model import Schedule, Yield
from ae4bv_bench.search.settings import USUAL, SearchSettings

# The member that is the solver on the original problem.
SOLVER = "original"
# What a style of solving sub-MIPs is called in a schedule, before its own name.
STYLE = "/"
NO_HELP = "Learning does not help on this series"


class Step(NamedTuple):
    """One turn: the member with any style, the share of the MIP gap that it closed, its size."""

    region: str
    seconds: float
    gain: float
    size: float = 0.0

    @property
    def earned(self) -> float:
        """Early gains are large whoever makes them, so a turn earns by the root of its pace."""
        return sqrt(self.gain * self.seconds)

    @property
    def neighbourhood(self) -> str:
        return self.region.partition(STYLE)[0]

    @property
    def style(self) -> str:
        return self.region.partition(STYLE)[2]


def step_name(neighbourhood: str, style: str) -> str:
    return f"{neighbourhood}{STYLE}{style}" if style else neighbourhood


class TimeShare:
    """A member's account holds an average past day, and today's turns, which fade."""

    def __init__(
        self,
        past: Schedule,
        day_seconds: float,
        clock: Callable[[], float],
        settings: SearchSettings,
    ) -> None:
        spent = sum(own.seconds for name, own in past.items() if not name.startswith(STYLE))
        weight = min(day_seconds / spent, 1.0) if spent else 0.0
        self._past = {name: weight * np.array(own[:2]) for name, own in past.items()}
        self._recent: dict[str, np.ndarray] = {}
        self._clock, self._faded_at, self._settings = clock, 0.0, settings
        self._day_seconds = max(day_seconds, 1e-6)
        self.turns: list[Step] = []

    def record(self, turn: Step) -> None:
        now, settings = self._clock(), self._settings
        kept = exp((self._faded_at - now) / (settings.memory * self._day_seconds))
        self._recent = {name: kept * own for name, own in self._recent.items()}
        self._faded_at = now
        for name in _accounts(turn):
            earned = np.array([turn.earned, turn.seconds])
            self._recent[name] = self._recent.get(name, 0) + earned
        self.turns.append(turn)

    def best(self, hopes: Mapping[str, float]) -> str:
        """A hope counts as earned, so a member that rests comes to be tried again."""
        return max(hopes, key=lambda name: self._claim([name], hopes[name]))

    def knows(self, name: str) -> bool:
        return name in self._past

    def is_solver_due(self, others: Iterable[str]) -> bool:
        """It stands against these members together."""
        hope = self._settings.great_hope
        return self._claim([SOLVER], hope) > self._claim(others, hope)

    @property
    def favours_solver(self) -> bool:
        """Whether all others have earned next to nothing beside it."""
        others = (name for name in self._past if name != SOLVER and not name.startswith(STYLE))
        return bool(
            self._sums([SOLVER])[0] > self._settings.favouring_factor * self._sums(others)[0]
        )

    def _claim(self, names: Iterable[str], hope: float) -> float:
        """Where these are equal for all, seconds are in proportion to earnings per second."""
        earned, seconds = self._sums(names)
        hoped = hope * sqrt(self._day_seconds)
        return sqrt(hoped + earned) / float(self._settings.least_seconds + seconds)

    def _sums(self, names: Iterable[str]) -> np.ndarray:
        books = (self._past, self._recent)
        return sum((book[n] for n in names for book in books if n in book), np.zeros(2))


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
    for turn in turns:
        for name in _accounts(turn):
            own = after.get(name, Yield())
            reward = own.reward + (1 - kept) * turn.earned
            after[name] = Yield(reward, own.seconds + (1 - kept) * turn.seconds, turn.size)
    return after


def _accounts(turn: Step) -> list[str]:
    return [turn.neighbourhood, *[STYLE + turn.style] * bool(turn.size)]
