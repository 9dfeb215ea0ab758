"""A pool of solver actors that follows the cluster's size and outlives its faults."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import inf
from time import monotonic, sleep
from typing import Any

import ray
from ray.exceptions import RayError, RayTaskError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from ae4bv_bench.errors import Ae4bvError, InputError, LicenceBusyError
from ae4bv_bench.history.model import Model
from ae4bv_bench.runtime.actor import SolverActor
from ae4bv_bench.runtime.job_queue import JobQueue
from ae4bv_bench.runtime.settings import PoolSettings
from ae4bv_bench.runtime.startup import cluster_cpus, live_nodes, most_cpus_on_a_node
from ae4bv_bench.runtime.tasks import Job, Record, SolveTask, failure

_TICK_SECONDS = 0.5
# How long a half-done job waits for a new worker on its own node.
_AWAIT_SECONDS = 30
_MOST_FAILED_STARTS = 10


@dataclass(eq=False)
class _Worker:
    actor: Any
    node: str | None = None
    job: Job | None = None
    deadline: float = inf


class SolverPool:
    """Each actor has one solve in flight, so a fault costs at most that one."""

    def __init__(self, solver: str, threads: int, settings: PoolSettings) -> None:
        self._solver, self._threads, self._settings = solver, threads, settings
        self._actor_class = ray.remote(num_cpus=threads)(SolverActor)
        self._workers: set[_Worker] = set()
        self._idle: list[_Worker] = []
        self._calls: dict[Any, _Worker] = {}
        self._models: dict[str, Any] = {}
        self._attempts: Counter[str] = Counter()
        self._awaited = dict.fromkeys(live_nodes().values(), monotonic() + _AWAIT_SECONDS)
        self._failed_starts = 0
        self._queue = JobQueue([])

    def share(self, key: str, model: Model) -> None:
        if key not in self._models:
            self._models[key] = ray.put(model)

    def run(self, jobs: Iterable[Job]) -> Iterator[tuple[SolveTask, Record]]:
        """Yield every task's record exactly once, as it arrives."""
        self._queue = JobQueue(jobs)
        next_tick = 0.0
        while self._queue.waiting(1) or any(worker.job for worker in self._calls.values()):
            if monotonic() >= next_tick:
                yield from self._end_hung_solves()
                self._resize()
                next_tick = monotonic() + _TICK_SECONDS
            self._assign()
            if not self._calls:
                sleep(_TICK_SECONDS)
                continue
            for call in self._finished_calls():
                yield from self._receive(call)

    def add(self, job: Job) -> None:
        self._queue.give_back(job)

    def close(self) -> None:
        for worker in list(self._workers):
            self._dismiss(worker)

    def _finished_calls(self) -> list[Any]:
        """All that are ready: a wait costs in proportion to the pool, so one must serve many."""
        ready, rest = ray.wait(list(self._calls), timeout=_TICK_SECONDS)
        if ready and len(rest) > 1:
            ready += ray.wait(rest, num_returns=len(rest), timeout=0)[0]
        return list(ready)

    def _resize(self) -> None:
        cpus = cluster_cpus()
        if self._threads > 1 and 0 < (most := most_cpus_on_a_node()) < self._threads:
            raise InputError(
                f"a solve asks for {self._threads} threads, but Ray has {most} CPUs "
                "on its largest node"
            )
        # Actors that cannot be placed yet are what makes an autoscaler add nodes.
        reach = max(cpus, (self._settings.max_workers or 1) * self._threads)
        room = self._settings.most_workers(self._solver, reach, self._threads)
        busy = sum(worker.job is not None for worker in self._workers)
        wanted = min(room, busy + self._queue.waiting(room))
        for _ in range(wanted - len(self._workers)):
            self._hire()
        unplaced = [worker for worker in self._workers if worker.node is None]
        for worker in unplaced[: max(len(self._workers) - room, 0)]:
            self._dismiss(worker)
        if self._awaited:
            live, now = set(live_nodes().values()), monotonic()
            self._awaited = {
                n: until for n, until in self._awaited.items() if n in live and until > now
            }

    def _hire(self, node: str | None = None) -> None:
        """Start an actor: on `node` if that still lives, and otherwise wherever Ray has room."""
        ids = {name: node_id for node_id, name in live_nodes().items()} if node else {}
        place = NodeAffinitySchedulingStrategy(ids[node], soft=True) if node in ids else None
        worker = _Worker(self._actor_class.options(scheduling_strategy=place).remote(self._solver))
        self._workers.add(worker)
        self._calls[worker.actor.ready.remote()] = worker

    def _assign(self) -> None:
        if not self._idle:
            return
        nodes = {worker.node for worker in self._workers if worker.node} | self._awaited.keys()
        for worker in list(self._idle):
            if worker.node and (job := self._queue.take(worker.node, nodes)):
                self._idle.remove(worker)
                self._start(worker, job)

    def _start(self, worker: _Worker, job: Job) -> None:
        task = job.tasks[0]
        shared = [self._models[task.model_key]] if task.model_key else []
        worker.job = job
        worker.deadline = monotonic() + task.limits.time_limit + self._settings.grace_seconds
        self._calls[worker.actor.solve.remote(task, shared)] = worker

    def _receive(self, call: Any) -> Iterator[tuple[SolveTask, Record]]:
        worker = self._calls.pop(call)
        try:
            reply = ray.get(call)
        except RayError as error:
            cause = error.cause if isinstance(error, RayTaskError) else error
            if isinstance(cause, LicenceBusyError) and self._others_hold_licences(worker):
                self._dismiss(worker)  # A new actor will ask again; the others go on meanwhile.
                return
            if isinstance(cause, Ae4bvError):
                raise cause from None
            summary = str(cause).strip().partition("\n")[0]
            yield from self._retry(worker, f"{type(cause).__name__}: {summary}")
            return
        job, worker.job = worker.job, None
        if job is None:
            worker.node, self._failed_starts = reply, 0
            self._idle.append(worker)
            return
        yield job.tasks[0], reply | {"node": worker.node}
        if rest := job.tasks[1:]:
            self._start(worker, Job(rest, worker.node))
        else:
            self._idle.append(worker)

    def _others_hold_licences(self, worker: _Worker) -> bool:
        return worker.job is None and any(other.node for other in self._workers)

    def _end_hung_solves(self) -> Iterator[tuple[SolveTask, Record]]:
        for call, worker in list(self._calls.items()):
            if worker.job and monotonic() > worker.deadline and not ray.wait([call], timeout=0)[0]:
                yield from self._retry(worker, "the solver hung past its time limit")

    def _retry(self, worker: _Worker, cause: str) -> Iterator[tuple[SolveTask, Record]]:
        self._dismiss(worker)
        if worker.job is None or worker.node is None:
            self._failed_starts += not any(other.node for other in self._workers)
            if self._failed_starts >= _MOST_FAILED_STARTS:
                raise Ae4bvError(f"no solver actor starts; is ae4bv-bench on every node? {cause}")
            return
        # If the node is lost, each of its idle workers would use up one of the task's retries.
        for other in [other for other in self._idle if other.node == worker.node]:
            self._dismiss(other)
        tasks = worker.job.tasks
        self._attempts[tasks[0].key] += 1
        if self._attempts[tasks[0].key] > self._settings.retries:
            yield tasks[0], failure(tasks[0], self._solver, cause) | {"node": worker.node}
            tasks = tasks[1:]
        if tasks:
            self._awaited[worker.node] = monotonic() + _AWAIT_SECONDS
            is_begun = worker.job.node is not None
            self._queue.give_back(Job(tasks, worker.node if is_begun else None))
            if is_begun:  # Left to itself, Ray may put the replacement on another node.
                self._hire(worker.node)

    def _dismiss(self, worker: _Worker) -> None:
        ray.kill(worker.actor)
        self._workers.discard(worker)
        self._idle = [other for other in self._idle if other is not worker]
        self._calls = {call: other for call, other in self._calls.items() if other is not worker}
