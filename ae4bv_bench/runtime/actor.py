"""The Ray actor that solves. It lives on between solves, and so does its solver environment."""

import gc
from functools import lru_cache
from typing import Any

import ray

from ae4bv_bench.history.model import Model
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.runtime.startup import live_nodes
from ae4bv_bench.runtime.tasks import Record, SolveTask
from ae4bv_bench.search.neighbourhoods.base import register_neighbourhood
from ae4bv_bench.solvers import get_solver


class SolverActor:
    def __init__(self, solver: str) -> None:
        self._solver = solver
        self._loaded: tuple[str, Mip] | None = None
        self._fetch = lru_cache(maxsize=4)(ray.get)

    def ready(self) -> str:
        """Take the licence before any clock runs. Returns the node's name."""
        get_solver(self._solver)
        gc.freeze()  # Or a sweep of all imported modules would land in some solve's time.
        return live_nodes()[ray.get_runtime_context().get_node_id()]

    def solve(self, task: SolveTask, shared_model: list[Any]) -> Record:
        """The model's reference comes in a list, or Ray would fetch it anew for every call."""
        if self._loaded is None or self._loaded[0] != task.instance.key:
            self._loaded = (task.instance.key, task.instance.load())
        model: Model | None = self._fetch(shared_model[0]) if shared_model else None
        for kind in task.neighbourhoods:
            register_neighbourhood(kind)
        return task.perform(self._loaded[1], model, self._solver)
