"""The workers of one search as Ray actors. Each runs one member at a time."""

import tempfile
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from threading import Event
from time import monotonic
from typing import Any

import ray
from ray.exceptions import RayError

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.errors import Ae4bvError, InputError
from ae4bv_bench.runtime.startup import cluster_cpus, ray_session
from ae4bv_bench.search.jobs import Job
from ae4bv_bench.search.members import LocalWorkers, Member, Message, WorkerGroup
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Solver
from ae4bv_bench.workers.messages import CrashError, Ended

# An actor takes one call at a time, so this is also how late it may hear of a new incumbent.
_LISTENING_SECONDS = 0.02
_START_SECONDS = 120
# An actor that has not ended its last job by then is replaced.
_HUNG_SECONDS = 30


@contextmanager
def ray_workers(count: int, address: str | None = None) -> Iterator[WorkerGroup]:
    """Actors for the `workers` of `solve`. They stay ready until the block ends.

    Args:
        count: How many work at once, each on one core.
        address: A Ray cluster; by default an embedded Ray.
    """
    if count < 2:
        raise InputError("a search on Ray needs 2 workers or more; give --workers")
    with ray_session(address):
        if count > cluster_cpus():
            raise InputError(f"{count} workers are more than the {cluster_cpus()} cores of Ray")
        with closing(RayWorkers(count)) as group:
            group.await_actors()
            yield group


class _Host:
    def __init__(self) -> None:
        self._member: Member | None = None
        self._folder = tempfile.TemporaryDirectory()
        self._log, self._sent = Path(self._folder.name, "log"), 0
        LocalWorkers().prepare(get_solver("highs")).wait(_START_SECONDS)  # It needs no licence.

    def start(self, job: Job, solver: str) -> None:
        self._log.write_bytes(b"")
        self._sent, limits = 0, replace(job.limits, log=job.limits.log and self._log)
        self._member = LocalWorkers().start(replace(job, limits=limits), get_solver(solver))

    def news(self) -> tuple[list[Message], bytes]:
        """With what has been added to the solver's log."""
        if self._member is None:
            raise RuntimeError("the job did not start")
        messages = self._member.news(_LISTENING_SECONDS)
        with self._log.open("rb") as log:
            log.seek(self._sent)
            self._sent += len(added := log.read())
        return messages, added

    def tell(self, order: str, *arguments: Floats) -> None:
        getattr(self._member, order)(*arguments)

    def close(self) -> None:
        if self._member:
            self._member.close()
        self._member = None


class RayWorkers:
    does_steps_here = False

    def __init__(self, size: int) -> None:
        self.size = size
        # By actor, the cores that it holds. The last is for a solver that is paused.
        self._actors: dict[Any, int] = {}
        # Each with the call after which it is free, and when that was made.
        self._idle: deque[tuple[Any, Any, float]] = deque()
        for cores in [1] * size + [0]:
            self._hire(cores)

    def await_actors(self) -> None:
        calls = [call for _, call, _ in self._idle]
        if ray.wait(calls, num_returns=len(calls), timeout=_START_SECONDS)[1]:
            raise Ae4bvError(f"Ray did not have {self.size} free cores within {_START_SECONDS} s")

    def prepare(self, solver: Solver, count: int = 1) -> Event:
        (ready := Event()).set()
        return ready

    def start(self, job: Job, solver: Solver) -> Member:
        actor = self._free_actor()
        actor.start.remote(job, solver.name)
        return _RayMember(actor, job.limits.log, self._release)

    def close(self) -> None:
        for actor in self._actors:
            ray.kill(actor)

    def _free_actor(self) -> Any:
        for entry in list(self._idle):
            actor, call, since = entry
            is_done = bool(ray.wait([call], timeout=0)[0])
            if is_done or monotonic() > since + _HUNG_SECONDS:
                self._idle.remove(entry)
                if is_done and _result(call)[0]:
                    return actor
                ray.kill(actor)
                self._hire(self._actors.pop(actor))
        return self._idle.popleft()[0]

    def _hire(self, cores: int) -> None:
        actor = ray.remote(num_cpus=cores)(_Host).remote()
        self._actors[actor] = cores
        self._release(actor)

    def _release(self, actor: Any) -> None:
        self._idle.append((actor, actor.close.remote(), monotonic()))


class _RayMember:
    """No call waits for the actor, so one that hangs holds up nothing else."""

    def __init__(self, actor: Any, log: Path | None, release: Callable[[Any], None]) -> None:
        self._actor, self._log, self._release = actor, log, release
        self._asked = actor.news.remote()

    def give(self, incumbent: Floats) -> None:
        self._actor.tell.remote("give", incumbent)

    def news(self, seconds: float = 0.0) -> list[Message]:
        if not ray.wait([self._asked], timeout=seconds)[0]:
            return []
        is_alive, told = _result(self._asked)
        if not is_alive:
            return [Ended(error=CrashError(f"its Ray actor failed ({told})"))]
        self._asked = self._actor.news.remote()
        messages: list[Message] = told[0]
        if self._log and told[1]:
            with self._log.open("ab") as log:
                log.write(told[1])
        return messages

    def pause(self) -> None:
        self._actor.tell.remote("pause")

    def resume(self) -> None:
        self._actor.tell.remote("resume")

    def close(self) -> None:
        self._release(self._actor)


def _result(call: Any) -> tuple[bool, Any]:
    try:
        return True, ray.get(call)
    except RayError as error:
        return False, type(error).__name__
