"""Where solves, training and trials run: on Ray, or in this process. Imports Ray only to use it."""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from math import inf
from time import monotonic
from typing import NamedTuple, Protocol

from ae4bv_bench._plumbing.arrays import Flags
from ae4bv_bench.errors import InputError
from ae4bv_bench.history.fitted import Fitted
from ae4bv_bench.history.model import Model
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.life_cycle import trained
from ae4bv_bench.predictors.network import Network
from ae4bv_bench.predictors.network_settings import NetworkSettings
from ae4bv_bench.predictors.training import Training
from ae4bv_bench.predictors.training_set import TrainingSet
from ae4bv_bench.runtime.search_plan import Config, OnFinish, SearchPlan, search_here
from ae4bv_bench.runtime.settings import PoolSettings, TrainingSettings
from ae4bv_bench.runtime.tasks import Job, Record, SolveTask


class Order(NamedTuple):
    """A network to train on optima, and any others on which to follow its loss."""

    vectors: Flags
    settings: NetworkSettings
    held_out: Flags | None = None


Orders = Mapping[str, Order]
Finished = Sequence[tuple[Config, float | None]]


class Pool(Protocol):
    def share(self, key: str, model: Model) -> None: ...

    def run(self, jobs: Iterable[Job]) -> Iterator[tuple[SolveTask, Record]]: ...

    def add(self, job: Job) -> None:
        """While `run` goes on: a job to take before those that wait."""

    def close(self) -> None: ...


class Executor(Protocol):
    def open(self, session: ExitStack) -> None: ...

    def cpus(self, needed: int = 1) -> int:
        """It may wait for as many as are `needed`, and still have fewer."""

    def pool(self, solver: str, threads: int, settings: PoolSettings) -> Pool: ...

    def train(
        self, orders: Orders, seed: int, settings: TrainingSettings, storage: str, seconds: float
    ) -> dict[str, Network]: ...

    def that_reaches(self, storage: str) -> "Executor":
        """Itself, or this process where some node cannot read the folder."""

    def fit_predictor(
        self, predictor: Predictor, data: TrainingSet, seconds: float, seed: int, storage: str
    ) -> Fitted: ...

    def search(self, plan: SearchPlan, finished: Finished, on_finish: OnFinish) -> None: ...


class RayExecutor:
    """With `may_train_here`, nodes that share no storage leave the training to this process."""

    def __init__(self, address: str | None = None, may_train_here: bool = False) -> None:
        self._address, self._may_train_here = address, may_train_here

    def open(self, session: ExitStack) -> None:
        from ae4bv_bench.runtime.startup import ray_session

        session.enter_context(ray_session(self._address))

    def cpus(self, needed: int = 1) -> int:
        from ae4bv_bench.runtime.startup import awaited_cpus

        return awaited_cpus(needed)

    def pool(self, solver: str, threads: int, settings: PoolSettings) -> Pool:
        from ae4bv_bench.runtime.pool import SolverPool

        return SolverPool(solver, threads, settings)

    def train(
        self, orders: Orders, seed: int, settings: TrainingSettings, storage: str, seconds: float
    ) -> dict[str, Network]:
        from ae4bv_bench.runtime.train import train_on_ray

        if self._may_train_here and (other := self.that_reaches(storage)) is not self:
            return other.train(orders, seed, settings, storage, seconds)
        return train_on_ray(orders, seed, settings, storage, seconds)

    def that_reaches(self, storage: str) -> Executor:
        from ae4bv_bench.runtime.storage import check_storage

        try:
            check_storage(storage)
        except InputError:
            return LocalExecutor()
        return self

    def fit_predictor(
        self, predictor: Predictor, data: TrainingSet, seconds: float, seed: int, storage: str
    ) -> Fitted:
        from ae4bv_bench.runtime.train import fit_on_ray

        return fit_on_ray(predictor, data, seconds, seed, storage)

    def search(self, plan: SearchPlan, finished: Finished, on_finish: OnFinish) -> None:
        from ae4bv_bench.runtime.tune import run_search

        run_search(plan, finished, on_finish)


class LocalExecutor:
    """One thing at a time, for budgets that Ray's start-up would use up."""

    def __init__(self, threads: int = 1) -> None:
        self._threads = threads

    def open(self, session: ExitStack) -> None:
        """There is nothing to start."""

    def cpus(self, needed: int = 1) -> int:
        return self._threads

    def pool(self, solver: str, threads: int, settings: PoolSettings) -> Pool:
        return _LocalPool(solver)

    def train(
        self, orders: Orders, seed: int, settings: TrainingSettings, storage: str, seconds: float
    ) -> dict[str, Network]:
        from ae4bv_bench.predictors.autoencoder_training import train_network

        deadline, networks = monotonic() + seconds, {}
        for done, (key, (vectors, shape, held_out)) in enumerate(orders.items()):
            share = inf if seconds == inf else (deadline - monotonic()) / (len(orders) - done)
            networks[key] = train_network(vectors, shape, seed, seconds=share, held_out=held_out)
        return networks

    def that_reaches(self, storage: str) -> Executor:
        return self

    def fit_predictor(
        self, predictor: Predictor, data: TrainingSet, seconds: float, seed: int, storage: str
    ) -> Fitted:
        return trained(predictor, Training(data, seconds, seed))

    def search(self, plan: SearchPlan, finished: Finished, on_finish: OnFinish) -> None:
        search_here(plan, finished, on_finish)


class _LocalPool:
    def __init__(self, solver: str) -> None:
        self._solver = solver
        self._models: dict[str | None, Model] = {}
        self._jobs: deque[Job] = deque()

    def share(self, key: str, model: Model) -> None:
        self._models[key] = model

    def run(self, jobs: Iterable[Job]) -> Iterator[tuple[SolveTask, Record]]:
        self._jobs = deque(jobs)
        while self._jobs:
            for task in self._jobs.popleft().tasks:
                mip, model = task.instance.load(), self._models.get(task.model_key)
                yield task, task.perform(mip, model, self._solver) | {"node": "here"}

    def add(self, job: Job) -> None:
        self._jobs.appendleft(job)

    def close(self) -> None:
        self._models.clear()
