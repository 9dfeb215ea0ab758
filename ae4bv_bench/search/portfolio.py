"""The search's own members: openings, which have one turn each, and neighbourhoods."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ae4bv_bench.search.dispatch import Dispatcher, Tasks
from ae4bv_bench.search.guided_run import Search
from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.openings import Openings
from ae4bv_bench.search.stopping import Stall
from ae4bv_bench.search.strategy import Strategy
from ae4bv_bench.search.time_share import STYLE, Step, TimeShare, step_name
from ae4bv_bench.solvers.base import Status


class Portfolio:
    """It reads the matrix only when it has its first turn, as an easy problem never needs that."""

    def __init__(self, search: Search, strategy: Strategy, share: TimeShare) -> None:
        self._search, self._strategy, self._share = search, strategy, share
        self._settings, self._openings = strategy.settings, Openings(search, strategy)
        self._unplayed: dict[str, Callable[[], None]] = self._openings.by_name()
        past = strategy.model.schedule if strategy.model else {}
        self._sizes = {name: own.size for name, own in past.items()}
        self._stall, self._stalled_at = Stall(), search.standing
        self._spent: set[str] = set()
        # Whether it has nothing more to try.
        self.is_exhausted = False

    @property
    def stall(self) -> Stall:
        """Crumbs do not end it, until they add up."""
        if self._search.gain_since(self._stalled_at) >= self._settings.least_gain:
            self._stall, self._stalled_at = Stall(has_answer=True), self._search.standing
        return self._stall._replace(has_answer=self._search.point is not None)

    @property
    def has_opened(self) -> bool:
        return self._search.point is not None or not self._unplayed

    @property
    def ready(self) -> list[str]:
        """The members that can take a turn now."""
        return [
            *self._unplayed,
            *(name for name, kind in self._kinds.items() if self._is_ready(kind)),
        ]

    def turn(self, steps: Dispatcher) -> None:
        search, settings = self._search, self._settings
        new = [name for name in self._unplayed if not self._share.knows(name)]
        hopes = dict.fromkeys(self.ready, settings.hope) | dict.fromkeys(new, settings.great_hope)
        if not hopes:
            self.is_exhausted = True
        elif (name := self._share.best(hopes)) in self._unplayed:
            began, standing, relaxation = search.seconds, search.standing, search.relaxation
            before = len(search.turns)
            self._unplayed.pop(name)()
            others = sum(turn.gain for turn in search.turns[before:])  # Made on other cores.
            gain = max(
                search.gain_since(standing) - others, float(search.relaxation is not relaxation)
            )
            self._share.record(Step(name, search.seconds - began, gain))
        elif self._whole and self._kinds[name].suits(self._openings.snapshot):
            steps.start(self._step(self._kinds[name], steps.size))
        else:
            self._spent.add(name)

    @cached_property
    def _kinds(self) -> dict[str, Neighbourhood]:
        kinds = [kind() for kind in self._strategy.neighbourhoods]
        kinds[:0] = [self._openings.recreate] if self._strategy.recreates else []
        return {kind.name: kind for kind in kinds}

    @cached_property
    def _whole(self) -> int:
        return int(self._openings.engine.sub_mips.movable.sum())

    def _is_ready(self, kind: Neighbourhood) -> bool:
        is_idle = kind.needs_incumbent if self._search.point is None else kind.seeks_first_answer
        return not (is_idle or kind.name in self._spent)

    def _step(self, kind: Neighbourhood, workers: int) -> Tasks[None]:
        search, settings, engine = self._search, self._settings, self._openings.engine
        began, snapshot = search.seconds, self._openings.snapshot
        size = self._sizes.get(kind.name) or min(settings.first_size, self._whole / 8 + 10)
        seconds = search.step_seconds + settings.stall_share * self.stall.seconds
        proposal = kind.propose(snapshot, size, engine.random)
        styles = [""] if proposal.scouting else ["", *search.solver.part_styles]
        style = self._share.best({STYLE + own: settings.hope for own in styles}).removeprefix(STYLE)
        result = yield from engine.step(kind.name, proposal, seconds, style=style)
        step = Step(
            step_name(kind.name, style), round(search.seconds - began, 4), result.gain, size
        )
        search.steps.append(step)
        self._share.record(step)
        grown = size * self._growth(result.used)
        self._sizes[kind.name] = max(min(grown, self._whole), settings.least_size)
        failures, stalled, _ = self._stall
        self._stall = Stall(failures + 1, stalled + step.seconds / workers)
        if size >= self._whole and result.status not in (Status.TIME_LIMIT, Status.FAILED):
            # Then the sub-MIP was the whole problem, and quickly solved.
            self.is_exhausted |= kind.grows_to_whole
            self._spent.add(kind.name)

    def _growth(self, used: float) -> float:
        """A size settles where its sub-MIPs take a set share of their time."""
        settings = self._settings
        factor = (settings.aimed_use / np.clip(used, 1e-6, 1)) ** settings.growth_power
        return float(min(factor, settings.most_growth))
