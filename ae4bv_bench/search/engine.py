"""From a neighbourhood's proposal to the jobs that solve it."""

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.mip.reduction import Part
from ae4bv_bench.predictors.prediction import Prediction
from ae4bv_bench.search.dispatch import Tasks, do_here
from ae4bv_bench.search.incumbent import relative_gain
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import Scouting, SubMip
from ae4bv_bench.search.run import Run
from ae4bv_bench.search.settings import USUAL, SearchSettings
from ae4bv_bench.search.steps import Result, Steps
from ae4bv_bench.search.sub_mips import SubMips
from ae4bv_bench.solvers.base import Status


class Engine:
    def __init__(self, run: Run, settings: SearchSettings = USUAL) -> None:
        self.run, self.settings = run, settings
        self.sub_mips, self.random = SubMips(run.mip), np.random.default_rng(run.limits.seed)
        self._steps = Steps(run, self.sub_mips, self.settings)

    @property
    def incumbent(self) -> Floats | None:
        """Its integer variables."""
        point = self.run.point
        return None if point is None else point[self.run.mip.integer].round()

    def snapshot(self, prediction: Prediction) -> Snapshot:
        return Snapshot(
            self.run.mip, prediction, self.sub_mips.structure, self.sub_mips.movable, self.settings
        )

    def recentre(self, snapshot: Snapshot) -> None:
        run, wanderer = self.run, self._steps.nearly_best
        if snapshot.point is not run.point:
            snapshot.recentre(run.point)
        behind = 1.0 if wanderer is None else relative_gain(run.objective, run.mip.value(wanderer))
        if wanderer is not None and behind <= self.settings.wandering_share:
            snapshot.nearly_best = wanderer[run.mip.integer].round()

    def pace_fresh_tries(self, predicting_seconds: float) -> None:
        """The time of a prediction tells how large the problem is for this machine."""
        steps, seconds = self._steps, self.settings.first_fresh_factor * predicting_seconds
        steps.fresh_seconds = steps.fresh_seconds or max(seconds, self.settings.least_fresh_seconds)

    def solve(self, name: str, proposal: SubMip, seconds: float, gap: float = 0.0) -> Status:
        """One step in this process."""
        return do_here(self.run, self.step(name, proposal, seconds, gap)).status

    def step(
        self, name: str, proposal: SubMip, seconds: float, gap: float = 0.0, style: str = ""
    ) -> Tasks[Result]:
        run, incumbent = self.run, None if proposal.is_fresh else self.incumbent
        if not run.has_work:
            return Result(Status.NO_ANSWER)
        if name not in run.route:
            run.route.append(name)
        held = None if incumbent is None else proposal.holding(incumbent)
        # A sub-MIP is widened to hold the incumbent, unless that is too far from it.
        if held and np.sum(~held.fixed) > self.settings.most_widening * np.sum(~proposal.fixed):
            held = None
        part, began = self.sub_mips.part(held or proposal, repair=not held), run.seconds
        if part and len(part.columns) and proposal.scouting:
            return (yield from self._scouted(name, part, proposal.scouting, seconds))
        if part and proposal.is_fresh and len((part := part.trimmed()).columns):
            return (yield from self._steps.solve_afresh(part, run.step_seconds))
        if part and len(part.columns) and proposal.objective is not None:
            part = self.sub_mips.with_objective(part, proposal.objective, self._target())
            result = yield from self._steps.solve_for_other_aim(part, seconds, style)
        else:
            result = yield from self._steps.solve(part, seconds, gap, style)
        return result._replace(used=self._used(began, seconds))

    def _used(self, began: float, seconds: float) -> float:
        return (self.run.seconds - began) / max(seconds, 1e-9)

    def _target(self) -> float | None:
        """What an answer must reach where the sub-MIP has an objective of its own."""
        if (best := self.run.objective) is None:
            return None
        return best - self.run.mip.sign * self.settings.asked_gain * self.run.standing.mip_gap

    def _scouted(self, name: str, part: Part, scouting: Scouting, seconds: float) -> Tasks[Result]:
        run, began = self.run, self.run.seconds
        most = min(scouting.steps * seconds, self.settings.most_scouting_share * run.remaining)
        point, gain = yield from self._steps.explore(part, scouting.scout, most)
        used = self._used(began, most)
        status = Status.FEASIBLE if used < self.settings.aimed_use else Status.TIME_LIMIT
        if point is None:
            if status is Status.TIME_LIMIT or scouting.leaves_incumbent:
                return Result()
            result = yield from self._steps.solve(part, seconds, 0.0, "")
            return result._replace(used=self._used(began, most))
        result = yield from self.step(name, scouting.then(point), seconds)
        result = result._replace(gain=gain + (1 - gain) * result.gain)
        # Where the scout leaves the incumbent, the size is that of the true sub-MIP.
        return result if scouting.leaves_incumbent else Result(status, result.gain, used)
