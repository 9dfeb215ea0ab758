"""Do the jobs of the search's steps, here or side by side. A fault costs only its own step."""

from collections.abc import Generator
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ae4bv_bench.search.jobs import Job, OnPoint
from ae4bv_bench.search.members import Member
from ae4bv_bench.search.run import Run
from ae4bv_bench.workers.messages import Begun, CrashError, Ended

_POLL_SECONDS = 0.005
# A job counts as hung once it has taken this many times its limit, and these seconds more.
_HUNG_FACTOR, _HUNG_SECONDS = 2.0, 1.0
# Until it has begun, its worker may still be starting.
_STARTING_SECONDS = 60.0
_LOST = "warning: a step of the search was lost, as {}."


class Task(NamedTuple):
    job: Job
    on_point: OnPoint = lambda point: None


Outcome = TypeVar("Outcome")
# A step yields its tasks one by one. It is sent what each job returns, or None after a fault.
Tasks = Generator[Task, Any, Outcome]


def do_here(run: Run, tasks: Tasks[Outcome]) -> Outcome:
    result = None
    while True:
        try:
            task = tasks.send(result)
        except StopIteration as stop:
            outcome: Outcome = stop.value
            return outcome
        began = run.seconds
        try:
            result = task.job.perform(run.solver, task.on_point)
        except CrashError as error:  # Of a worker that the job has started itself.
            result = None
            run.notes.append(_LOST.format(error))
        run.waited(run.seconds - began)


@dataclass(eq=False)
class _Running:
    tasks: Tasks[None]
    task: Task
    member: Member
    hung_at: float


class Dispatcher:
    def __init__(self, run: Run, cores: int) -> None:
        self._run, self.size = run, 1 if run.workers.does_steps_here else cores
        self._running: list[_Running] = []

    @property
    def is_full(self) -> bool:
        return len(self._running) >= self.size

    def start(self, tasks: Tasks[None]) -> None:
        """A step that is done here is finished when this returns."""
        if self._run.workers.does_steps_here:
            do_here(self._run, tasks)
        else:
            self._advance(tasks, None)

    def attend(self) -> None:
        """Wait for a moment, and pass on what has happened."""
        began = self._run.seconds
        news = [
            (r, r.member.news(0 if at else _POLL_SECONDS)) for at, r in enumerate(self._running)
        ]
        self._run.waited(self._run.seconds - began)
        for running, messages in news:
            if any(isinstance(message, Begun) for message in messages):
                running.hung_at = self._hung_at(running.task)
            ending = Ended() if self._run.seconds > running.hung_at else None
            for message in messages:
                if isinstance(message, np.ndarray):
                    running.task.on_point(message)
                elif isinstance(message, Ended):
                    ending = message
            if ending is not None:
                self._finish(running, ending)

    def close(self) -> None:
        running, self._running = self._running, []
        try:
            for unfinished in running:
                points = [m for m in unfinished.member.news() if isinstance(m, np.ndarray)]
                if points:
                    unfinished.task.on_point(points[-1])
        finally:
            for unfinished in running:
                unfinished.member.close()

    def _finish(self, running: _Running, ending: Ended) -> None:
        self._running.remove(running)
        running.member.close()
        if isinstance(ending.error, CrashError):
            self._run.notes.append(_LOST.format(ending.error))
        elif ending.error:
            raise ending.error
        self._advance(running.tasks, ending.result)

    def _advance(self, tasks: Tasks[None], result: object) -> None:
        run = self._run
        try:
            task = tasks.send(result)
        except StopIteration:
            return
        hung_at = self._hung_at(task) + _STARTING_SECONDS
        self._running.append(
            _Running(tasks, task, run.workers.start(task.job, run.solver), hung_at)
        )

    def _hung_at(self, task: Task) -> float:
        return self._run.seconds + _HUNG_FACTOR * task.job.limits.time_limit + _HUNG_SECONDS
