"""How much of the cores' time goes into the solver, against a bare multiprocessing pool."""

import multiprocessing
import os
import tempfile
from contextlib import closing
from pathlib import Path
from time import perf_counter
from typing import Any

from ae4bv_bench.bench.experiment.splits import drawn_instances
from ae4bv_bench.families.batch import BatchFamily
from ae4bv_bench.families.plant import read_plant
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.runtime.settings import PoolSettings
from ae4bv_bench.runtime.solving import Solving
from ae4bv_bench.runtime.store import Store
from ae4bv_bench.runtime.tasks import SolveTask
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Limits


def measure_efficiency(count: int, solver: str) -> dict[str, Any]:
    """Both pools are warmed with a solve a core first, and their start-up is given apart."""
    cores = os.cpu_count() or 1
    family = BatchFamily(read_plant(events=5, horizon=20))
    instances = drawn_instances((family, "small"), "train", cores + count, 0.1, seed=0)
    tasks = [SolveTask(instance.key, instance, Plain(), Limits(60)) for instance in instances]
    warm_up, timed = tasks[:cores], tasks[cores:]
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Store(Path(folder, "store.db"))) as store,
        closing(Solving(store, PoolSettings(), "local")) as solving,
    ):
        launched = perf_counter()
        solving.run(None, solver, ([task] for task in warm_up))
        began = perf_counter()
        solving.run("solve", solver, ([task] for task in timed))
        with_ray = perf_counter() - began
        records = [store.get("solve", task.key) for task in timed]
    in_solver = sum(record["seconds"] - record["overhead_seconds"] for record in records)
    start_up = began - launched
    with multiprocessing.get_context("spawn").Pool(cores) as pool:
        pool.starmap(_solve_bare, [(task, solver) for task in warm_up], chunksize=1)
        began = perf_counter()
        pool.starmap(_solve_bare, [(task, solver) for task in timed], chunksize=1)
        bare = perf_counter() - began
    return {
        "solves": count,
        "cores": cores,
        "mean solve (s)": round(in_solver / count, 2),
        "share of the cores' time in the solver (%)": round(100 * in_solver / cores / with_ray, 1),
        "wall time over a bare multiprocessing pool's": round(with_ray / bare, 3),
        "Ray's start-up and warm-up, not counted (s)": round(start_up, 1),
    }


def _solve_bare(task: SolveTask, solver: str) -> None:
    get_solver(solver).solve(task.instance.load(), task.limits)
