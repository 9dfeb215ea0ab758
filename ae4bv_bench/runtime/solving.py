"""Run the solves that the store lacks, and store each as it arrives."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, nullcontext
from dataclasses import replace
from typing import Protocol

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.history.model import Model
from ae4bv_bench.runtime.executor import Executor, Pool, RayExecutor
from ae4bv_bench.runtime.keys import TIMED, method_version, timed_again
from ae4bv_bench.runtime.migration import OlderWork
from ae4bv_bench.runtime.progress import progress, say
from ae4bv_bench.runtime.settings import PoolSettings
from ae4bv_bench.runtime.store import Store
from ae4bv_bench.runtime.tasks import Job, Record, SolveTask


class Chain(Protocol):
    """Groups of solves, each of which can be stated only once the one before it is stored."""

    def groups(self) -> Iterator[Sequence[SolveTask]]: ...

    def receive(self, task: SolveTask, record: Record) -> Record:
        """Takes from the record what the next group needs. Returns what is to be stored."""


class Solving:
    """Starts Ray only when there is work, so that a finished run costs nothing to repeat."""

    def __init__(
        self,
        store: Store,
        settings: PoolSettings,
        address: str | None = None,
        executor: Executor | None = None,
    ) -> None:
        self.store, self.settings = store, settings
        self.on_connect: Callable[[], None] = lambda: None
        self._executor = executor or RayExecutor(address)
        self._session: ExitStack | None = None
        self._pool: tuple[tuple[str, int], Pool] | None = None
        self._notes: list[str] = []
        self.has_worked = False
        # By the key of a timing, that of what was asked.
        self._asked: dict[str, str] = {}
        self.older = OlderWork(store)

    def tell(self, note: str) -> None:
        """Something to say if anything is solved, and not otherwise."""
        self._notes.append(note)

    def connect(self) -> None:
        if self._session is None:
            self._session, self.has_worked = ExitStack(), True
            self._executor.open(self._session)
            self.on_connect()

    def idle_executor(self) -> Executor:
        """For training and trials, which need the cores that the solver actors held."""
        self.connect()
        self.release_cores()
        return self._executor

    def workers(self, solver: str, threads: int) -> int:
        """How many solves run at once."""
        self.connect()
        # Not awaited: it is the solves that make an autoscaler add nodes.
        return max(self.settings.most_workers(solver, self._executor.cpus(0), threads), 1)

    def timed(self, task: SolveTask, solver: str) -> SolveTask:
        """The task under a key that holds the software too, so that no upgrade mixes timings."""
        key = digest(task.key, method_version(task.method, solver))
        self._asked[key] = task.key
        return replace(task, key=key)

    def record(self, key: str) -> Record | None:
        record: Record | None = self.store.get("solve", key)
        return record

    def run(
        self,
        stage: str | None,
        solver: str,
        groups: Iterable[Sequence[SolveTask]],
        models: Mapping[str, Model] | None = None,
        on_stored: Callable[[SolveTask], None] = lambda task: None,
    ) -> None:
        """Each group is solved on one node. Without a `stage`, no progress is shown."""
        jobs = []
        planned: set[str] = set()
        for group in groups:
            fresh = [task for task in group if task.key not in planned]
            planned.update(task.key for task in fresh)
            if job := self._remainder(fresh):
                jobs.append(job)
        if not jobs:
            return
        while self._notes:
            say(self._notes.pop(0))
        self._name_repeats([task for job in jobs for task in job.tasks], solver)
        pool = self._pool_for(solver, jobs[0].tasks[0].limits.threads)
        for key, model in (models or {}).items():
            pool.share(key, model)
        done = len(planned) - sum(len(job.tasks) for job in jobs)
        shown = (
            progress(stage, len(planned), done, self.store) if stage else nullcontext(lambda: None)
        )
        with shown as advance:
            for task, record in pool.run(jobs):
                self.store.put("solve", task.key, record | {"instance": task.instance.name})
                if task.key in self._asked:
                    self.store.put(TIMED, self._asked[task.key], task.key)
                on_stored(task)
                advance()

    def run_chains(
        self, solver: str, chains: Sequence[Chain], models: Mapping[str, Model] | None = None
    ) -> None:
        """A worker keeps to a chain that has begun, so that the chains finish one after another."""
        awaited: dict[str, tuple[Chain, Iterator[Job], Job]] = {}

        def next_job(chain: Chain, jobs: Iterator[Job]) -> Job | None:
            if job := next(jobs, None):
                awaited.update({task.key: (chain, jobs, job) for task in job.tasks})
            return job

        begun = (next_job(c, filter(None, map(self._remainder, c.groups()))) for c in chains)
        if not (first := list(filter(None, begun))):
            return
        pool = self._pool_for(solver, first[0].tasks[0].limits.threads)
        for key, model in (models or {}).items():
            pool.share(key, model)
        for task, record in pool.run(first):
            chain, jobs, job = awaited.pop(task.key)
            record = chain.receive(task, record)
            self.store.put("solve", task.key, record | {"instance": task.instance.name})
            if task is job.tasks[-1] and (following := next_job(chain, jobs)):
                pool.add(following)

    def release_cores(self) -> None:
        """End the solver actors, which gives their cores and licences back."""
        if self._pool:
            self._pool[1].close()
            self._pool = None

    def close(self) -> None:
        if self._session:
            with self._session:
                self.release_cores()
            self._session = None

    def _name_repeats(self, tasks: Sequence[SolveTask], solver: str) -> None:
        repeats = Counter(
            task.method.name
            for task in tasks
            if (asked := self._asked.get(task.key))
            and (self.store.has(TIMED, asked) or self.store.has("solve", asked))
        )
        if repeats:
            listed = ", ".join(f"{count} of {name}" for name, count in repeats.items())
            say(f"{timed_again(solver)}: {listed}. The old timings stay in the store.")

    def _remainder(self, group: Sequence[SolveTask]) -> Job | None:
        missing = [task for task in group if not self.store.has("solve", task.key)]
        if not missing:
            return None
        finished = (self.record(task.key) for task in group if len(missing) < len(group))
        return Job(missing, next((record["node"] for record in finished if record), None))

    def _pool_for(self, solver: str, threads: int) -> Pool:
        self.connect()
        if self._pool is None or self._pool[0] != (solver, threads):
            self.release_cores()
            self._pool = ((solver, threads), self._executor.pool(solver, threads, self.settings))
        return self._pool[1]
