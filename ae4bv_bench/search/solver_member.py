"""The solver on the original problem, as one member of the search. It is never restarted."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf
from typing import Any, cast

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench._plumbing.meanwhile import meanwhile
from ae4bv_bench.search.incumbent import Standing
from ae4bv_bench.search.jobs import Solve
from ae4bv_bench.search.members import Bound, Member, Message, perform
from ae4bv_bench.search.run import CONCLUSIVE, Run
from ae4bv_bench.search.time_share import SOLVER, Step, TimeShare
from ae4bv_bench.solvers.base import Size, SolveResult, Status
from ae4bv_bench.solvers.confirmed import Solved
from ae4bv_bench.workers.messages import Begun, CrashError, Ended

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


class SolverMember:
    """With several cores it has its own, and works all the time. With one, it works in turns."""

    def __init__(self, run: Run, share: TimeShare) -> None:
        self._run, self._share, size = run, share, run.workers.size
        self.cores = size // 2 if run.solver.uses_threads else min(size - 1, 1)
        self._member: Member | None = None
        # On its own core it starts at once, and so needs no worker in reserve.
        self._has_worker = run.workers.prepare(run.solver, 0 if self.cores else 1)
        self._given: Floats | None = None
        self._has_ended = False
        self._seconds, self._running_since = 0.0, cast(float | None, None)

    @property
    def wants_turns(self) -> bool:
        return not (self.cores or self._has_ended)

    def begin(self, seconds: float) -> None:
        """The search waits for this long, in which an easy problem is done with."""
        if self.cores and self._is_at_work:
            self._resumed()
        self.turn(seconds)

    def turn(self, seconds: float = inf) -> None:
        """Let the solver work, and wait for it."""
        run, began = self._run, self._run.seconds
        deadline = min(began + seconds, run.limits.time_limit)
        self._stand_in(deadline)
        if self._is_at_work and run.seconds < deadline:
            member, standing = self._resumed(), run.standing
            self._give(member)
            while self._is_at_work and run.seconds < deadline:
                self._take(member.news(min(deadline - run.seconds, _POLL_SECONDS)))
            if not self.cores:
                member.pause()
                self._take(member.news())
            self._account(standing, keeps_running=bool(self.cores))
        run.waited(run.seconds - began)

    def collect(self) -> bool:
        """Take what it has found on its own core. Returns whether the search may now end."""
        run = self._run
        if self._member and self._running_since is not None:
            standing = run.standing
            self._take(self._member.news())
            self._give(self._member)
            if run.gain_since(standing):
                self._account(standing, keeps_running=True)
        return run.is_concluded

    def finish(self) -> None:
        """It has the rest of the time."""
        run = self._run
        self.turn()
        if self._member and run.seconds >= run.limits.time_limit and not run.is_concluded:
            member, standing = self._resumed(), run.standing
            while not self._has_ended and run.seconds < run.closes_at:
                self._take(member.news(max(run.closes_at - run.seconds, 0)))
            self._account(standing)

    def close(self) -> None:
        run, member = self._run, self._member
        try:
            self._take(member.news() if member and not self._has_ended else [])
        finally:
            if member:
                member.close()
        if SOLVER not in run.route:
            return
        self._account(run.standing)
        if run.original is None and not run.remaining:
            run.original = SolveResult(Status.TIME_LIMIT, Size.of(run.mip), self._seconds)
        run.lent_seconds = self._seconds

    @property
    def _is_at_work(self) -> bool:
        return self._run.has_work and not self._has_ended

    def _account(self, standing: Standing, keeps_running: bool = False) -> None:
        """Credit it with all that has been gained since the search stood so."""
        now, since = self._run.seconds, self._running_since
        seconds = 0.0 if since is None else now - since
        has_proved = seconds > 0 and self._run.is_settled
        gain = max(self._run.gain_since(standing), has_proved)
        self._share.record(Step(SOLVER, seconds, gain, 0, standing.has_answer))
        self._seconds += seconds
        self._running_since = now if keeps_running and not self._has_ended else None

    def _stand_in(self, deadline: float) -> None:
        """Until a worker is ready, the solver works here, so that an easy day waits for none."""
        run, is_ready = self._run, self._has_worker.is_set
        if is_ready() or not self._is_at_work or run.seconds >= deadline:
            return
        line = _LineHere(lambda message: self._take([message]), is_ready)
        standing, self._running_since = run.standing, self._running_since or run.seconds
        with meanwhile(self.collect):
            solved = cast(Solved, perform(self._job(deadline - run.seconds), run.solver, line))
        status = solved.result.status
        is_cut_short = line.must_stop or status is Status.TIME_LIMIT or run.stops_early()
        if not self._has_ended and (status in CONCLUSIVE or not is_cut_short):
            self._take([Ended(solved)])
        self._account(standing, keeps_running=bool(self.cores))

    def _job(self, seconds: float) -> Solve:
        run = self._run
        if SOLVER not in run.route:
            run.route.append(SOLVER)
        threads = run.limits.threads - run.workers.size + max(self.cores, 1)
        return Solve(run.mip, replace(run.limits, time_limit=seconds, threads=max(threads, 1)))

    def _resumed(self) -> Member:
        run = self._run
        if self._member is None:
            self._member = run.workers.start(self._job(run.remaining), run.solver)
        if self._running_since is None:
            self._running_since = run.seconds
            self._member.resume()
        return self._member

    def _give(self, member: Member) -> None:
        """Our answers change its course, so it begins without them.

        On a core of its own it gets them only where there is no time limit, and it must prove.
        """
        run = self._run
        is_left_alone = self.cores and run.limits.time_limit < inf
        if self._seconds and not is_left_alone and run.point is not self._given:
            self._given = run.point
            member.give(cast(Floats, run.point))

    def _take(self, messages: list[Message]) -> None:
        run = self._run
        for message in messages:
            if isinstance(message, np.ndarray):
                self._given = run.point if run.offer(message) else self._given
            elif isinstance(message, Begun):
                self._has_worker.set()
            elif isinstance(message, Bound):
                run.add_bound(message.value, run.solver.name)
            elif isinstance(message, Ended):
                self._has_ended = True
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
