"""The steps of the search: choose a neighbourhood, solve its sub-MIP, and learn from the result."""

from collections.abc import Callable, Iterable
from contextlib import closing

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.history.model import Schedule
from ae4bv_bench.mip.reduction import Part
from ae4bv_bench.predictors.prediction import Prediction
from ae4bv_bench.search.bandit import Bandit, growth
from ae4bv_bench.search.dispatch import Dispatcher, Tasks, do_here
from ae4bv_bench.search.incumbent import relative_gain
from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import Scouting, SubMip
from ae4bv_bench.search.run import Run
from ae4bv_bench.search.schedule import Step, reward, step_name, style_key
from ae4bv_bench.search.settings import USUAL, SearchSettings
from ae4bv_bench.search.steps import Result, Steps
from ae4bv_bench.search.stopping import Stall, StoppingRule, never
from ae4bv_bench.search.sub_mips import SubMips
from ae4bv_bench.solvers.base import Status

# Called between steps, with the number of busy workers. Returns how many the search may use now.
TakeTurn = Callable[[int], int]


class Engine:
    """`step_seconds` is what one sub-MIP gets at first. That grows while steps bring nothing."""

    def __init__(self, run: Run, step_seconds: float, settings: SearchSettings = USUAL) -> None:
        self.run, self.step_seconds, self.settings = run, step_seconds, settings
        self.sub_mips, self.random = (
            SubMips(run.mip, settings.repair_rounds),
            np.random.default_rng(run.limits.seed),
        )
        # An objective that is far worse than the series' usual ones.
        self.useless_beyond: float | None = None
        self._centred_on: float | None = None
        self._steps = Steps(run, self.sub_mips, self.settings)

    @property
    def incumbent(self) -> Floats | None:
        """Its integer variables. A useless one counts as none, so that the search guesses anew."""
        point, mip, useless = self.run.point, self.run.mip, self.useless_beyond
        if point is None or (useless is not None and mip.sign * (mip.value(point) - useless) > 0):
            return None
        return point[mip.integer].round()

    def snapshot(self, prediction: Prediction) -> Snapshot:
        return Snapshot(
            self.run.mip, prediction, self.sub_mips.structure, self.sub_mips.movable, self.settings
        )

    def pace_fresh_tries(self, predicting_seconds: float) -> None:
        """The time of a prediction tells how large the problem is for this machine."""
        settings = self.settings
        seconds = settings.first_fresh_factor * predicting_seconds
        self._steps.fresh_seconds = max(seconds, settings.least_fresh_seconds)

    def part(self, proposal: SubMip) -> Part | None:
        return self.sub_mips.part(proposal, repair=self.incumbent is None)

    def solve(
        self, name: str, proposal: SubMip, seconds: float, gap: float = 0.0, alone: bool = False
    ) -> Status:
        """One sub-MIP, widened so that it holds the incumbent.

        With `alone` it is widened only a little, as a poor incumbent would make it too large.
        """
        incumbent = self.incumbent
        if alone and incumbent is not None:
            widened, free = np.sum(~proposal.holding(incumbent).fixed), np.sum(~proposal.fixed)
            incumbent = None if widened > self.settings.most_widening * free else incumbent
        return do_here(self.run, self._solving(name, proposal, incumbent, seconds, gap)).status

    def improve(
        self,
        snapshot: Snapshot,
        neighbourhoods: Iterable[Neighbourhood],
        past: Schedule,
        stop: StoppingRule = never,
        take_turn: TakeTurn | None = None,
    ) -> bool:
        """Returns whether the search has nothing more to try, and was not stopped."""
        run = self.run
        self._begin(snapshot, neighbourhoods, past)
        with closing(Dispatcher(run)) as dispatcher:
            while run.has_work and not self._is_exhausted:
                room = take_turn(dispatcher.busy) if take_turn else run.workers.size
                if dispatcher.busy >= room or not run.has_work:
                    dispatcher.attend()
                    continue
                self._recentre(snapshot)
                if self.incumbent is None and self._is_done_guessing():
                    if run.point is None:
                        break
                    self.useless_beyond = self._centred_on = None
                    continue
                if stop(Stall(self._failures, self._stalled, self._worked, run.point is not None)):
                    return False
                if not (kind := self._choose()):
                    break
                dispatcher.start(self._step(kind, snapshot, room))
        return True

    def _is_done_guessing(self) -> bool:
        """Then the solver takes over, or a useless answer is better than none after all."""
        settings = self.settings
        is_hopeful = self._has_helped and self.run.point is None
        share = settings.proven_guessing_share if is_hopeful else settings.guessing_share
        is_late = self._stalled > share * self.run.limits.time_limit
        return is_late or self._failures > settings.most_guesses

    def _begin(
        self, snapshot: Snapshot, neighbourhoods: Iterable[Neighbourhood], past: Schedule
    ) -> None:
        kinds = self._kinds = {kind.name: kind for kind in neighbourhoods if kind.suits(snapshot)}
        self._styles = {style_key(style): style for style in ["", *self.run.solver.part_styles]}
        self._whole = int(snapshot.movable.sum())
        bandit = self._bandit = Bandit(
            [*kinds, *self._styles], past, self._whole, self.step_seconds, self.settings,
            self.run.limits.seed,
        )  # fmt: skip
        # Scouts inform all later steps, so they come first unless they did little.
        least = self.settings.least_scouting_rate * max(map(bandit.rate, kinds), default=0)
        self._due = [n for n, kind in kinds.items() if kind.scouts and bandit.rate(n) >= least]
        self._failures, self._stalled, self._is_exhausted = 0, 0.0, False
        self._worked, self._has_helped = 0.0, any(known.reward for known in past.values())
        self._centred_on = None

    def _recentre(self, snapshot: Snapshot) -> None:
        if self.run.objective != self._centred_on:
            snapshot.recentre(None if self.incumbent is None else self.run.point)
            if reward(self._counted(relative_gain(self._centred_on, self.run.objective))):
                self._failures, self._stalled = 0, 0.0
            self._centred_on = self.run.objective

    def _counted(self, gain: float) -> float:
        """Crumbs beside a wide MIP gap would keep the search at a neighbourhood that is spent."""
        best, bound = self.run.objective, self.run.bound
        mip_gap = 0.0 if best is None or bound is None else relative_gain(best, bound)
        return gain if gain >= self.settings.least_gain_share * mip_gap else 0.0

    def _choose(self) -> Neighbourhood | None:
        ready = [name for name, kind in self._kinds.items() if self._is_ready(kind)]
        if due := [name for name in self._due if name in ready]:
            self._due.remove(due[-1])
            return self._kinds[due[-1]]
        if self._failures >= self.settings.failures_before_all_try:
            tried = {step.neighbourhood for step in self.run.steps}
            ready = [name for name in ready if name not in tried] or ready
        return self._kinds[self._bandit.choose(ready)] if ready else None

    def _is_ready(self, kind: Neighbourhood) -> bool:
        # A round of cuts cannot be interrupted.
        if kind.scouts and self.run.spare <= 2 * self.step_seconds:
            return False
        return not (kind.needs_incumbent if self.incumbent is None else kind.seeks_first_answer)

    def _step(self, kind: Neighbourhood, snapshot: Snapshot, workers: int) -> Tasks[None]:
        run, bandit, began = self.run, self._bandit, self.run.seconds
        size, style = bandit.arms[kind.name].size, self._styles[bandit.choose(self._styles)]
        seconds = self.step_seconds + self.settings.stall_share * self._stalled
        style = "" if kind.scouts else style
        snapshot.nearly_best = self._nearly_best()
        proposal = kind.propose(snapshot, size, self.random)
        if proposal.scouting:
            result = yield from self._scouted(kind.name, proposal, proposal.scouting, seconds)
            seconds *= self.settings.scouting_steps
        else:
            result = yield from self._solving(
                kind.name, proposal, self.incumbent, seconds, style=style
            )
        spent, result = run.seconds - began, result._replace(gain=self._counted(result.gain))
        run.steps.append(Step(step_name(kind.name, style), round(spent, 4), result.gain, size))
        factor = growth(
            result.status, spent / seconds, result.gain, self.incumbent is not None, self.settings
        )
        charged = max(spent, self.settings.least_charge * seconds)
        bandit.update(kind.name, result.gain, charged, factor)
        bandit.update(style_key(style), result.gain, charged, 1.0)
        self._failures, self._stalled = self._failures + 1, self._stalled + spent / workers
        self._worked += spent / workers
        if size >= self._whole and result.status not in (Status.TIME_LIMIT, Status.FAILED):
            # Then the sub-MIP was the whole problem, and quickly solved.
            self._is_exhausted |= kind.grows_to_whole
            self._kinds.pop(kind.name, None)

    def _nearly_best(self) -> Floats | None:
        point, mip, incumbent = self._steps.nearly_best, self.run.mip, self.incumbent
        if point is None or incumbent is None:
            return incumbent
        behind = relative_gain(self.run.objective, mip.value(point))
        is_near = behind <= self.settings.wandering_share
        return point[mip.integer].round() if is_near else incumbent

    def _solving(
        self,
        name: str,
        proposal: SubMip,
        incumbent: Floats | None,
        seconds: float,
        gap: float = 0.0,
        style: str = "",
    ) -> Tasks[Result]:
        run = self.run
        if not (run.has_work and run.spare):
            return Result(Status.NO_ANSWER)
        if name not in run.route:
            run.route.append(name)
        incumbent = None if proposal.is_fresh else incumbent
        proposal = proposal if incumbent is None else proposal.holding(incumbent)
        part = self.sub_mips.part(proposal, repair=incumbent is None)
        if part and proposal.is_fresh and len((part := part.trimmed()).columns):
            return (yield from self._steps.solve_afresh(part, self.step_seconds))
        if part and len(part.columns) and proposal.objective is not None:
            part = self.sub_mips.with_objective(part, proposal.objective, self._target())
            return (yield from self._steps.solve_for_other_aim(part, seconds, style))
        return (yield from self._steps.solve(part, seconds, gap, style))

    def _target(self) -> float | None:
        """What an answer must reach where the sub-MIP has an objective of its own."""
        best, bound = self.run.objective, self.run.bound
        if best is None:
            return None
        room = abs(best - bound) if bound is not None else abs(best)
        return best - self.run.mip.sign * self.settings.asked_gain_share * room

    def _scouted(
        self, name: str, proposal: SubMip, scouting: Scouting, seconds: float
    ) -> Tasks[Result]:
        run, settings = self.run, self.settings
        most = min(settings.scouting_steps * seconds, settings.most_scouting_share * run.spare)
        deadline, part = run.seconds + most, self.part(proposal)
        if part is None or not len(part.columns):
            return Result(Status.INFEASIBLE)
        before = run.objective
        point = yield from self._steps.explore(part, scouting.scout, most)
        left = deadline - run.seconds
        if point is None and left > 0 and not scouting.leaves_incumbent:
            return (yield from self._steps.solve(part, seconds, 0.0, ""))
        if point is None:
            return Result(Status.TIME_LIMIT)
        held = None if scouting.leaves_incumbent else self.incumbent
        rounding = settings.rounding_steps * seconds
        result = yield from self._solving(name, scouting.then(point), held, rounding)
        if run.workers.size == 1:  # The scout's own point may have been the gain.
            result = result._replace(gain=relative_gain(before, run.objective))
        if scouting.leaves_incumbent:  # Then the size is that of the true sub-MIP.
            return result
        return result._replace(status=Status.FEASIBLE if left > seconds else Status.TIME_LIMIT)
