"""Share the cores between the search and the solver on the original problem."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf
from typing import Any, cast

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.search.contribution import has_head_start, lead, progress_of
from ae4bv_bench.search.jobs import Solve
from ae4bv_bench.search.members import Bound, Member, Message, perform
from ae4bv_bench.search.neighbourhoods.recreate import Recreate
from ae4bv_bench.search.run import CONCLUSIVE, Run
from ae4bv_bench.search.settings import SearchSettings
from ae4bv_bench.search.time_share import Contribution
from ae4bv_bench.solvers.base import Size, SolveResult, Status
from ae4bv_bench.solvers.confirmed import Solved
from ae4bv_bench.workers.messages import CrashError, Ended

_POLL_SECONDS = 0.1


@dataclass
class _LineHere:
    """For a solve in this process."""

    on_message: Callable[[Any], None]
    is_due_to_stop: Callable[[], bool]
    given: None = None

    @property
    def must_stop(self) -> bool:
        return self.is_due_to_stop()

    def send(self, message: object) -> None:
        self.on_message(message)


class Portfolio:
    """The solver gets `share` of the cores' time, and more while the search gains nothing.

    It is never restarted once it has a worker. Where its share is less than one core, it is paused
    in between. In a contest, or if it `is_left_alone`, it is given no answers.
    """

    def __init__(
        self,
        run: Run,
        share: float,
        settings: SearchSettings,
        is_contest: bool = False,
        is_left_alone: bool = False,
    ) -> None:
        self._is_contest = is_contest and run.limits.time_limit < inf
        self._is_left_alone = (is_contest or is_left_alone) and run.limits.time_limit < inf
        # The solver's answers, by its own clock.
        self._own_gains: list[tuple[float, float]] = []
        self._run, self._share, self._settings = run, share, settings
        self._member: Member | None = None
        self._has_worker = run.workers.prepare(run.solver)
        self._given: Floats | None = None
        # The time and the objective at which the solver began, if a predictor had tried by then.
        self._opening: tuple[float, float | None] | None = None
        workers = run.workers.size
        wanted = round(share * workers) if run.solver.uses_threads else 1
        self._cores = max(min(wanted, workers - 1), 1)
        self._has_begun = self._is_running = self._has_ended = self._has_bound = False
        self._owed = self._settled_at = self._stalled_share = 0.0
        # When the last stall ended, and the objective then.
        self._milestone: tuple[float, float | None] = (0.0, None)
        self._gained_at: set[float] = set()
        self._seconds = self._late_seconds = 0.0
        run.reserved = self._reserved
        self._settle()

    def lend(self, seconds: float = inf, until: Callable[[], bool] = lambda: False) -> None:
        """Let the solver work, and wait for it."""
        run, began = self._run, self._run.seconds
        deadline = min(began + seconds, run.limits.time_limit)
        self._stand_in(deadline, until)
        while not self._has_ended and run.has_work and run.seconds < deadline and not until():
            member = self._resumed()
            self._take(member.news(min(max(deadline - run.seconds, 0), _POLL_SECONDS)))
        if run.workers.size == 1:
            self._pause()
        run.waited(run.seconds - began)

    def take_turn(self, busy: int = 0) -> int:
        """Between two steps. Returns how many workers the search may use."""
        workers, turn = self._run.workers.size, self._settings.least_turn_seconds
        self._settle()
        self._note_stall()
        if self._has_ended:
            return workers
        if workers == 1:
            if self._run.spare < turn:
                self.lend()
            elif self._owed >= turn:
                self.lend(self._owed / (1 - self._duty) if self._duty < 1 else inf)
            return 1
        self._stand_in(self._run.limits.time_limit)
        if self._has_ended or not self._run.has_work:
            return workers
        is_due = self._duty == 1 or self._owed > (-turn if self._is_running else 0)
        if not is_due:
            self._pause()
        elif busy + self._cores <= workers:
            self._take(self._resumed().news())
        return workers - self._cores * is_due

    def wind_down(self) -> None:
        """A solver hands over what its own sub-MIPs have found only as it stops."""
        run, settings = self._run, self._settings
        # Without a bound it is still presolving, or in its first LP.
        is_running = self._member and self._has_bound and not self._has_ended
        if not is_running or run.remaining or run.is_settled:
            return
        grace = min(settings.closing_share * run.limits.time_limit, settings.most_closing_seconds)
        member, deadline = self._resumed(), run.seconds + grace
        while not self._has_ended and run.seconds < deadline:
            self._take(member.news(max(deadline - run.seconds, 0)))

    def close(self) -> None:
        run, member = self._run, self._member
        try:
            self._take(member.news() if member and not self._has_ended else [])
        finally:
            self._settle()
            if member:
                member.close()
            self._has_ended = True
        if not self._has_begun:
            return
        if run.original is None and not run.remaining:
            run.original = SolveResult(Status.TIME_LIMIT, Size.of(run.mip), self._seconds)
        run.lent_seconds, run.contribution = self._seconds, self._contribution()

    def _contribution(self) -> Contribution:
        run = self._run
        late = max(run.seconds - self._late, 1e-9) * run.workers.size
        least = self._settings.least_counted_share
        used = float(np.clip(self._late_seconds * self._cores / late, least, 1 - least))
        gains = [
            gain for gain in progress_of(run, run.gains, self._settings) if gain[0] > self._late
        ]
        own = sum(made for at, made in gains if at in self._gained_at)
        others = sum(made for at, made in gains if at not in self._gained_at)
        proof_seconds = self._seconds if run.is_settled_by(run.solver.name) else None
        was_first = bool(run.gains) and run.gains[0][0] not in self._gained_at
        contribution = Contribution(
            float(own / used), float(others / (1 - used)), proof_seconds, None, was_first
        )
        if self._is_left_alone and self._opening:
            is_ahead = has_head_start(run, *self._opening, self._own_gains, self._settings)
            contribution = contribution._replace(had_head_start=is_ahead)
        if not self._is_contest:
            return contribution
        return contribution._replace(lead=lead(run, self._own_gains, self._seconds, self._settings))

    @property
    def _late(self) -> float:
        return self._settings.early_share * self._run.limits.time_limit

    @property
    def _duty(self) -> float:
        """The part of the time for which the solver is to run."""
        weight = self._share * (1 + self._stalled_share / self._settings.doubling_stall_share)
        return min(self._run.workers.size * weight / (weight + 1 - self._share), 1.0)

    def _note_stall(self) -> None:
        """Gains that are small beside the MIP gap do not end a stall, until they add up."""
        run, (since, then) = self._run, self._milestone
        if (best := run.objective) is not None:
            mip_gap = min(abs(best), inf if run.bound is None else abs(best - run.bound))
            if then is None or abs(then - best) > self._settings.stall_ending_share * mip_gap:
                since, _ = self._milestone = (run.seconds, best)
        self._stalled_share = (run.seconds - since) / max(run.limits.time_limit, 1e-9)

    def _settle(self) -> None:
        now, since = self._run.seconds, self._settled_at
        self._owed += (now - since) * (self._duty - self._is_running)
        if self._is_running:
            self._seconds += now - since
            self._late_seconds += max(now - max(since, self._late), 0.0)
        self._settled_at = now

    def _reserved(self) -> float:
        limit = self._run.limits.time_limit
        is_owed = self._run.workers.size == 1 and limit < inf and not self._has_ended
        return max(self._share * limit - self._seconds, 0.0) if is_owed else 0.0

    def _stand_in(self, deadline: float, until: Callable[[], bool] = lambda: False) -> None:
        """Until a worker is ready, the solver works here, so that an easy day waits for none."""
        run, is_ready = self._run, self._has_worker.is_set
        if is_ready() or self._has_ended or not run.has_work or run.seconds >= deadline or until():
            return
        line = _LineHere(lambda message: self._take([message]), lambda: is_ready() or until())
        job = self._job(deadline - run.seconds)
        self._is_running = True
        try:
            solved = cast(Solved, perform(job, run.solver, line))
        finally:
            self._settle()
            self._is_running = False
        status = solved.result.status
        if status in CONCLUSIVE or not (line.must_stop or status is Status.TIME_LIMIT):
            self._take([Ended(solved)])

    def _job(self, seconds: float) -> Solve:
        run = self._run
        self._settle()
        if not self._has_begun:
            self._has_begun = True
            self._opening = (run.seconds, run.objective) if Recreate.name in run.route else None
            run.route.append("original")
        threads = run.limits.threads - run.workers.size + self._cores
        return Solve(run.mip, replace(run.limits, time_limit=seconds, threads=max(threads, 1)))

    def _resumed(self) -> Member:
        run = self._run
        self._settle()
        if self._member is None:
            self._member = run.workers.start(self._job(run.remaining), run.solver)
            if run.workers.size > 1:  # They start while the LP is being solved.
                run.workers.prepare(run.solver, run.workers.size - self._cores)
        self._give(self._member)
        if not self._is_running:
            self._member.resume()
        self._is_running = True
        return self._member

    def _give(self, member: Member) -> None:
        """A solver with an incumbent skips its first heuristics, so it begins without ours."""
        run, settings = self._run, self._settings
        if self._is_left_alone or run.point is None or run.point is self._given:
            return
        self._settle()
        if self._seconds >= min(settings.own_share * run.limits.time_limit, settings.own_seconds):
            member.give(run.point)
            self._given = run.point

    def _pause(self) -> None:
        if self._member and self._is_running:
            self._member.pause()
            self._settle()
            self._is_running = False
            self._take(self._member.news())

    def _take(self, messages: list[Message]) -> None:
        run = self._run
        for message in messages:
            if isinstance(message, np.ndarray):
                self._settle()
                self._own_gains.append((self._seconds, run.mip.value(message)))
                if run.offer(message):
                    self._given = run.point
                    self._gained_at.add(run.gains[-1][0])
            elif isinstance(message, Bound):
                self._has_bound = True
                run.add_bound(message.value, run.solver.name)
            elif isinstance(message, Ended):
                self._settle()
                self._is_running, self._has_ended = False, True
                if isinstance(message.error, CrashError):
                    cause = f"warning: the search went on alone, as {message.error}."
                    failure = SolveResult(
                        Status.FAILED, Size.of(run.mip), self._seconds, note=cause
                    )
                    run.end_original(failure)
                elif message.error:
                    raise message.error
                else:
                    run.end_original(*message.result)
