"""The jobs that one proposal leads to, and what becomes of their answers."""

from dataclasses import replace
from typing import NamedTuple

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.mip.check import violation
from ae4bv_bench.mip.reduction import Part
from ae4bv_bench.search.dispatch import Task, Tasks
from ae4bv_bench.search.incumbent import relative_gain
from ae4bv_bench.search.jobs import Explore
from ae4bv_bench.search.neighbourhoods.sub_mip import Scout, SubMip
from ae4bv_bench.search.run import Run
from ae4bv_bench.search.settings import SearchSettings
from ae4bv_bench.search.sub_mips import SubMips
from ae4bv_bench.solvers.base import Status
from ae4bv_bench.solvers.confirmed import Solved


class Result(NamedTuple):
    status: Status = Status.TIME_LIMIT
    gain: float = 0.0
    # The share of its time that the sub-MIP took.
    used: float = 1.0


class Steps:
    def __init__(self, run: Run, sub_mips: SubMips, settings: SearchSettings) -> None:
        self._run, self._sub_mips, self._settings = run, sub_mips, settings
        self.fresh_seconds, self._fresh_failures = 0.0, 0
        # The latest point of a fresh try that came close to the incumbent.
        self.nearly_best: Floats | None = None

    def solve(self, part: Part | None, seconds: float, gap: float, style: str) -> Tasks[Result]:
        """Where another worker has moved the incumbent meanwhile, the two gains are merged."""
        run, before, standing = self._run, self._run.objective, self._run.standing
        if part is None:
            return Result(Status.INFEASIBLE)
        if not len(part.columns):
            run.offer(part.rest)
            return Result(Status.OPTIMAL, run.gain_since(standing))
        seen, best, rivals = run.point, None, []

        def found(point: Floats) -> None:
            nonlocal seen, best
            point = part.whole(point)
            if before is None or run.mip.sign * (run.mip.value(point) - before) < 0:
                best = point
                if run.point is not seen and run.point is not None:
                    rivals.append(run.point)
                run.offer(point)
                seen = run.point

        solved: Solved | None = yield Task(run.part_job(part, seconds, gap, style), found)
        status = run.end_part(solved)
        if best is None:
            return Result(status)
        if before is not None and (rivals or run.point is not seen):
            yield from self._merge([best, *rivals[-1:]], seconds)
        return Result(status, standing.gain_of(run.mip.value(best)))

    def solve_for_other_aim(self, part: Part, seconds: float, style: str) -> Tasks[Result]:
        """The part has the proposal's own objective, so its answer's other variables are poor."""
        run, standing, points = self._run, self._run.standing, []
        job = run.part_job(part, seconds, self._settings.other_aim_gap, style)

        def found(point: Floats) -> None:
            points.append(part.whole(point))
            run.offer(points[-1])

        status = run.end_part((yield Task(replace(job, start=None, cutoff=None), found)))
        if points:
            fixed = self._sub_mips.part(SubMip.hull(points[-1][run.mip.integer]), repair=False)
            yield from self.solve(fixed, seconds, 0.0, "")
        return Result(status, run.gain_since(standing) if points else 0.0)

    def solve_afresh(self, part: Part, most_seconds: float) -> Tasks[Result]:
        """A solver with a start or a cutoff skips its first heuristics, so it gets neither."""
        run, settings, standing = self._run, self._settings, self._run.standing
        began, usual = run.seconds, min(self.fresh_seconds or most_seconds, most_seconds)
        # Short tries cannot show that a longer one would find more.
        is_long = self._fresh_failures in settings.long_fresh_tries
        seconds = max(usual, most_seconds / 2) if is_long else usual
        job, needed = run.part_job(part, seconds), 3 * usual
        params = {**run.solver.fresh_params, **run.limits.params}
        limits = replace(job.limits, params=params, seed=run.step_seed)
        gain = 0.0

        def found(point: Floats) -> None:
            nonlocal needed, gain
            if run.offer(point := part.whole(point)):
                gain = run.gain_since(standing)
            behind = relative_gain(run.objective, run.mip.value(point))
            if behind <= settings.wandering_share:
                self.nearly_best = point
            if behind <= settings.fresh_miss:
                needed = settings.fresh_margin * (run.seconds - began)

        solved = yield Task(replace(job, limits=limits, start=None, cutoff=None), found)
        if run.end_part(solved) is Status.TIME_LIMIT:
            self.fresh_seconds = max((usual * needed**2) ** (1 / 3), settings.least_fresh_seconds)
        self._fresh_failures = 0 if gain else self._fresh_failures + 1
        return Result(gain=gain, used=settings.aimed_use)  # It says nothing of a sub-MIP's size.

    def explore(
        self, part: Part, scout: Scout, seconds: float
    ) -> Tasks[tuple[Floats | None, float]]:
        """The integers of the scout's point, and what that gained as it stands."""
        run, standing = self._run, self._run.standing
        limits = replace(run.limits, time_limit=seconds, seed=run.step_seed, log=None)
        point: Floats | None = yield Task(Explore(part, limits, scout, run.objective))
        if point is None:
            return None, 0.0
        is_better = not violation(run.mip, point) and run.offer(point)
        return point[run.mip.integer], is_better * run.gain_since(standing)

    def _merge(self, points: list[Floats], seconds: float) -> Tasks[None]:
        run = self._run
        if run.has_work and run.point is not None:
            box = SubMip.hull(*(point[run.mip.integer] for point in [*points, run.point]))
            if part := self._sub_mips.part(box, repair=False):
                job = run.part_job(part, seconds)
                run.end_part((yield Task(job, lambda point: run.offer(part.whole(point)))))
