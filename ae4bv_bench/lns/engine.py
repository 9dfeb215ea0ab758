"""The loop of the search: choose a neighbourhood, solve its sub-MIP, and learn from the result."""

from collections.abc import Iterable
from math import inf

import numpy as np

from ae4bv_bench.arrays import Floats
from ae4bv_bench.learning.schedule import Schedule, Step, reward
from ae4bv_bench.lns.bandit import Bandit, growth
from ae4bv_bench.lns.run import Run
from ae4bv_bench.lns.settings import LnsSettings
from ae4bv_bench.lns.sub_mips import SubMips
from ae4bv_bench.mip.reduction import Part
from ae4bv_bench.neighbourhoods.base import Neighbourhood
from ae4bv_bench.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.neighbourhoods.sub_mip import SubMip
from ae4bv_bench.predictors.lp import LpPrediction
from ae4bv_bench.solvers.base import Status


class Engine:
    """`step_seconds` is what one sub-MIP gets at first. That grows while steps bring nothing."""

    def __init__(self, run: Run, step_seconds: float, settings: LnsSettings | None = None) -> None:
        self.run, self.step_seconds, self.settings = run, step_seconds, settings or LnsSettings()
        self.sub_mips, self.random = SubMips(run.mip), np.random.default_rng(run.limits.seed)

    @property
    def incumbent(self) -> Floats | None:
        """Its integer variables."""
        point = self.run.point
        return None if point is None else point[self.run.mip.integer].round()

    def snapshot(self, prediction: LpPrediction) -> Snapshot:
        return Snapshot(self.run.mip, prediction, self.sub_mips.structure, self.sub_mips.movable)

    def part(self, proposal: SubMip) -> Part | None:
        return self.sub_mips.part(proposal, repair=self.run.point is None)

    def solve(self, name: str, proposal: SubMip, seconds: float, gap: float = 0.0) -> Status:
        """One sub-MIP, widened so that it holds the incumbent."""
        run, incumbent = self.run, self.incumbent
        if not run.remaining or run.is_settled:
            return Status.NO_ANSWER
        part = self.part(proposal if incumbent is None else proposal.holding(incumbent))
        if name not in run.route:
            run.route.append(name)
        return run.solve_part(part, seconds, gap) if part else Status.INFEASIBLE

    def improve(
        self,
        snapshot: Snapshot,
        neighbourhoods: Iterable[Neighbourhood],
        past: Schedule,
        patience: int,
    ) -> bool:
        """Returns whether the original problem is due, and not that `patience` ran out."""
        run, settings, limit = self.run, self.settings, self.run.limits.time_limit
        kinds = {kind.name: kind for kind in neighbourhoods if kind.suits(snapshot)}
        whole = int(snapshot.movable.sum())
        bandit = Bandit(kinds, past, whole, self.step_seconds, settings, run.limits.seed)
        most_failures = patience or (settings.unlimited_patience if limit == inf else inf)
        failures, centred_on, gained_at = 0, None, run.seconds
        has_helped = any(known.reward for known in past.values())
        guessing = settings.proven_guessing_share if has_helped else settings.guessing_share
        # Cuts inform all later steps, so they come first unless they did little on this series.
        best_rate = max(map(bandit.rate, kinds), default=0)
        due = [
            n for n, kind in kinds.items() if kind.needs_cuts and 4 * bandit.rate(n) >= best_rate
        ]
        while run.seconds < (1 - settings.original_share) * limit and not run.is_settled:
            if run.point is None:
                if run.seconds > guessing * limit or failures > settings.most_guesses:
                    return True
            elif failures >= most_failures:
                return not patience
            if run.objective != centred_on:
                snapshot.recentre(self.incumbent)
                centred_on = run.objective
            if not (ready := [name for name, kind in kinds.items() if self._is_ready(kind)]):
                return True
            name = bandit.choose(ready)
            name = due.pop() if due and due[-1] in ready else name
            size, seconds = bandit.arms[name].size, self.step_seconds
            seconds += settings.stall_share * (run.seconds - gained_at)
            status = self._step(kinds[name], snapshot, bandit, seconds)
            if size >= whole and status is not Status.TIME_LIMIT:
                if kinds[name].grows_to_whole:
                    return True  # The sub-MIP was the whole problem, and quickly solved.
                del kinds[name]
            failures = 0 if reward(run.steps[-1].gain) else failures + 1
            gained_at = gained_at if failures else run.seconds
        return True

    def _is_ready(self, kind: Neighbourhood) -> bool:
        # A round of cuts cannot be interrupted.
        lacks_time = kind.needs_cuts and self.run.remaining <= 2 * self.step_seconds
        return not lacks_time and not (kind.needs_incumbent and self.run.point is None)

    def _step(
        self, kind: Neighbourhood, snapshot: Snapshot, bandit: Bandit, seconds: float
    ) -> Status:
        run, size = self.run, bandit.arms[kind.name].size
        began, before = run.seconds, run.objective
        proposal = kind.propose(snapshot, size, self.random)
        if proposal.after_cuts:
            status = self._solve_after_cuts(kind.name, proposal, seconds)
            seconds *= self.settings.cutting_steps
        else:
            status = self.solve(kind.name, proposal, seconds)
        spent, gain = run.seconds - began, _gain(before, run.objective)
        run.steps.append(Step(kind.name, round(spent, 4), gain, size))
        factor = growth(status, spent / seconds, gain, run.point is not None)
        bandit.update(kind.name, gain, max(spent, seconds / 20), factor)
        return status

    def _solve_after_cuts(self, name: str, proposal: SubMip, seconds: float) -> Status:
        run, cutting = self.run, self.settings.cutting_steps * seconds
        deadline, part = run.seconds + cutting, self.part(proposal)
        if part is None or not len(part.columns) or proposal.after_cuts is None:
            return Status.INFEASIBLE
        point = run.sharpen(part, cutting)
        left = deadline - run.seconds
        if point is None:  # With time left, it was so easy that it needed no cuts.
            return run.solve_part(part, seconds) if left > 0 else Status.TIME_LIMIT
        rounded = proposal.after_cuts(point[run.mip.integer])
        self.solve(name, rounded, self.settings.rounding_steps * seconds)
        return Status.FEASIBLE if left > seconds else Status.TIME_LIMIT


def _gain(before: float | None, after: float | None) -> float:
    if before is None or after is None:
        return float(after is not None)
    return abs(before - after) / max(abs(after), 1e-9)
