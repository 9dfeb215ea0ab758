"""The search's own members: openings, which have one turn each, and neighbourhoods."""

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
        self._unplayed = self._openings.unplayed
        past = strategy.model.schedule if strategy.model else {}
        self._sizes = {name: own.size for name, own in past.items()}
        self._spent: set[str] = set()
        self._has_solved_whole = False

    @property
    def is_exhausted(self) -> bool:
        """Whether it has nothing more to try."""
        return self._has_solved_whole or not self.ready

    @property
    def stall(self) -> Stall:
        return Stall(self._share.failures, self._search.point is not None)

    @property
    def ready(self) -> list[str]:
        """The members that can take a turn now."""
        return [
            *self._unplayed,
            *(name for name, kind in self._kinds.items() if self._is_ready(kind)),
        ]

    def next_member(self, *others: str) -> str:
        """For a first answer, the others wait for new openings and for those who have found one."""
        names = [*self.ready, *others]
        if self._search.point is not None:
            return self._share.best(names)
        if likely := {n for n in names if self._share.may_find_first(n, n in self._unplayed)}:
            names = [name for name in names if name in self._unplayed or name in likely]
        return self._share.best(names, has_answer=False)

    def turn(self, name: str, steps: Dispatcher) -> None:
        search = self._search
        if name in self._unplayed:
            began, standing, relaxation = search.seconds, search.standing, search.relaxation
            before = len(search.turns)
            self._unplayed.pop(name)()
            has_relaxed = search.relaxation is not relaxation
            others = sum(turn.gain for turn in search.turns[before:])  # Made on other cores.
            gain = max(search.gain_since(standing) - others, float(has_relaxed))
            self._share.record(Step(name, search.seconds - began, gain, 0, standing.has_answer))
        elif self._whole and self._kinds[name].suits(self._openings.snapshot):
            steps.start(self._step(self._kinds[name]))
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

    def _step(self, kind: Neighbourhood) -> Tasks[None]:
        search, settings, engine = self._search, self._settings, self._openings.engine
        began, snapshot = search.seconds, self._openings.snapshot
        had_answer = search.point is not None
        size = self._sizes.get(kind.name) or min(settings.first_size, self._whole / 8 + 10)
        seconds = search.step_seconds + settings.stall_share * self._share.fruitless[kind.name]
        proposal = kind.propose(snapshot, size, engine.random)
        styles = [""] if proposal.scouting else ["", *search.solver.part_styles]
        style = self._share.best([STYLE + own for own in styles]).removeprefix(STYLE)
        result = yield from engine.step(kind.name, proposal, seconds, style=style)
        step = Step(
            step_name(kind.name, style),
            round(search.seconds - began, 4),
            result.gain,
            size,
            had_answer,
        )
        search.steps.append(self._share.record(step))
        grown = size * self._growth(result.used)
        self._sizes[kind.name] = max(min(grown, self._whole), settings.least_size)
        if size >= self._whole and result.status not in (Status.TIME_LIMIT, Status.FAILED):
            # Then the sub-MIP was the whole problem, and quickly solved.
            self._has_solved_whole |= kind.grows_to_whole
            self._spent.add(kind.name)

    def _growth(self, used: float) -> float:
        """A size settles where its sub-MIPs take a set share of their time."""
        settings = self._settings
        factor = (settings.aimed_use / np.clip(used, 1e-6, 1)) ** settings.growth_power
        return float(min(factor, settings.most_growth))
