"""What the one-line swap costs on an easy model, against each library's own HiGHS interface."""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any

import numpy as np

from ae4bv_bench._plumbing.arrays import Indices

# Builds the day's model. Returns its solve, by us with this model file or else by HiGHS.
Build = Callable[[Indices, Path | None], Callable[[], object]]


def measure_swap(side: int, days: int) -> Iterator[dict[str, Any]]:
    """An assignment of `side` workers to as many tasks. Medians over the days after the first."""
    builds: dict[str, Build] = {"Pyomo": _pyomo, "PuLP": _pulp, "CVXPY": _cvxpy}
    for library, build in builds.items():
        with tempfile.TemporaryDirectory() as folder:
            costs = np.random.default_rng(0).integers(1, 1000, (days, side, side))
            files = (None, Path(folder, "model.ae4bv"))
            timed = [[_seconds(build(day, file)) for file in files] for day in costs][1:]
        theirs, ours = (median(own) for own in zip(*timed, strict=True))
        figures = {"HiGHS s": theirs, "ours s": ours, "more s": ours - theirs}
        yield {"library": library} | {name: round(own, 2) for name, own in figures.items()}


def _seconds(solve: Callable[[], object]) -> float:
    began = perf_counter()
    solve()
    return perf_counter() - began


def _pyomo(costs: Indices, file: Path | None) -> Callable[[], object]:
    import pyomo.environ as pyo

    import ae4bv_bench.modelling.pyomo  # noqa: F401

    model, side = pyo.ConcreteModel(), range(len(costs))
    x = model.x = pyo.Var(side, side, domain=pyo.Binary)
    model.cost = pyo.Objective(expr=sum(int(costs[at]) * x[at] for at in x))
    model.worker = pyo.Constraint(side, rule=lambda _, i: sum(x[i, j] for j in side) == 1)
    model.task = pyo.Constraint(side, rule=lambda _, j: sum(x[i, j] for i in side) == 1)
    ours = {"model_file": file, "solver": "highs"}
    solver = pyo.SolverFactory("ae4bv", **ours) if file else pyo.SolverFactory("highs")
    return lambda: solver.solve(model)


def _pulp(costs: Indices, file: Path | None) -> Callable[[], object]:
    import pulp

    from ae4bv_bench.modelling.pulp import AE4BV

    problem, side = pulp.LpProblem("assignment"), range(len(costs))
    x = {(i, j): problem.add_variable(f"x_{i}_{j}", 0, 1, "Integer") for i in side for j in side}
    problem += pulp.lpSum(int(costs[at]) * x[at] for at in x)
    for i in side:
        problem += pulp.lpSum(x[i, j] for j in side) == 1
        problem += pulp.lpSum(x[j, i] for j in side) == 1
    solver = AE4BV(file, solver="highs", msg=False) if file else pulp.HiGHS(msg=False)
    return lambda: problem.solve(solver)


def _cvxpy(costs: Indices, file: Path | None) -> Callable[[], object]:
    import cvxpy as cp

    from ae4bv_bench.modelling.cvxpy import AE4BV

    x = cp.Variable(costs.shape, boolean=True)
    once = [cp.sum(x, axis=axis) == 1 for axis in (0, 1)]
    problem = cp.Problem(cp.Minimize(cp.sum(cp.multiply(costs, x))), once)
    return lambda: problem.solve(solver=AE4BV(file, solver="highs") if file else "HIGHS")
