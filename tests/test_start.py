"""A solve begins from the user's plan, and never overwrites it with a worse one."""

import json

import gurobipy
import highspy
import linopy
import numpy as np
import pulp
import pyomo.environ as pyo
import pyscipopt
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import SOLVERS, Knapsacks, ae4bv, holds, random_mip, values_in

from ae4bv_bench import InputError, MipBuilder, Series, solve, write_mip

RANDOM = np.random.default_rng(0)
WEIGHTS, PLAN = RANDOM.integers(0, 100, (6, 50)), RANDOM.integers(0, 2, 50)
VALUES = {f"x{j}": float(value) for j, value in enumerate(PLAN)}


def split():
    """A market split, of which no solver finds an answer in a second."""
    mip = MipBuilder("split")
    columns = [mip.binary(name, cost=1) for name in VALUES]
    for at, row in enumerate(WEIGHTS):
        mip.row(f"r{at}", zip(columns, row, strict=True), row @ PLAN, row @ PLAN)
    return mip.build()


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("method", ["plain", "rens"])
def test_the_answer_is_no_worse_than_a_feasible_start(solver, method):
    answer = solve(split(), None, method, solver, time_limit=0.3, start=VALUES | {"left": 1})
    assert answer.objective <= PLAN.sum() and holds(split(), answer.values)


def test_a_partial_start_is_completed():
    start = dict(list(VALUES.items())[8:])
    assert solve(split(), solver="highs", time_limit=1, start=start).values == VALUES


def test_a_broken_start_is_repaired():
    seen, mip = [], Knapsacks().instance(0)
    start = dict.fromkeys(mip.column_names, 1)
    answer = solve(mip, solver="highs", start=start, on_answer=lambda _, value: seen.append(value))
    assert answer.route == ["start", "original"] and len(seen) > 1
    assert answer.objective == pytest.approx(solve(mip).objective, rel=2e-4)


@given(st.integers(0, 10**6))
def test_no_start_changes_the_optimum(seed):
    mip, random = random_mip(seed), np.random.default_rng(seed)
    start = {name: random.integers(-9, 9) / 2 for name in mip.column_names[: 1 + seed % 9]}
    answer = solve(mip, solver="highs", start=start)
    assert answer.objective == pytest.approx(solve(mip, gap=0).objective, rel=2e-4, abs=1e-5)


@pytest.mark.parametrize(
    ("start", "cause"),
    [({"y": 1}, "names none of the instance's variables"), ({"x0": "on"}, "no number")],
)
def test_a_mistaken_start_is_named(start, cause):
    with pytest.raises(InputError, match=cause):
        solve(split(), start=start)


def test_the_command_may_start_from_its_own_output(tmp_path):
    write_mip(split(), tmp_path / "day.mps")
    (plan := tmp_path / "day.sol").write_text("".join(f"{n} 1\n" for n, on in VALUES.items() if on))
    arguments = ("--solver", "highs", "--time-limit", 0.5, "--start", plan, "--out", plan)
    done = ae4bv("solve", tmp_path / "day.mps", *arguments, "--json")
    assert json.loads(done.stdout)["objective"] == PLAN.sum() and values_in(plan) == VALUES


def in_pyomo(path):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(50), domain=pyo.Binary, initialize=dict(enumerate(PLAN.tolist())))
    m.rows = pyo.ConstraintList()
    for row in WEIGHTS:
        m.rows.add(sum(int(weight) * m.x[j] for j, weight in enumerate(row)) == int(row @ PLAN))
    m.cost = pyo.Objective(expr=sum(m.x.values()))
    return m


def in_pulp(path):
    problem = pulp.LpProblem("split")
    x = [problem.add_variable(name, cat="Binary") for name in VALUES]
    problem += pulp.lpSum(x)
    for row in WEIGHTS:
        problem += pulp.lpDot(row.tolist(), x) == int(row @ PLAN)
    for variable, value in zip(x, VALUES.values(), strict=True):
        variable.setInitialValue(value)
    return problem


def in_linopy(path):
    model = linopy.Model()
    x = model.add_variables(coords=[range(50)], name="x", binary=True)
    for row in WEIGHTS:
        model.add_constraints((x * row).sum() == row @ PLAN)
    model.add_objective(x.sum())
    x.solution = x.labels.copy(data=1.0 * PLAN)
    return model


def in_gurobi(path):
    model = gurobipy.read(str(path), gurobipy.Env(params={"OutputFlag": 0}))
    model.setAttr("Start", model.getVars(), list(VALUES.values()))
    return model


def in_scip(path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    start = model.createSol()
    for variable in model.getVars():
        model.setSolVal(start, variable, VALUES[variable.name])
    model.addSol(start)
    return model


def in_highs(path):
    model = highspy.Highs()
    model.silent()
    model.readModel(str(path))
    model.setSolution(50, np.arange(50, dtype=np.int32), 1.0 * PLAN)
    return model


@pytest.mark.parametrize("build", [in_pyomo, in_pulp, in_linopy, in_gurobi, in_scip, in_highs])
def test_a_model_keeps_its_feasible_plan_and_can_start_from_it(build, tmp_path):
    write_mip(split(), tmp_path / "day.mps")
    series, model = Series(tmp_path / "m.ae4bv", solver="highs"), build(tmp_path / "day.mps")
    kept = series.solve(model, time_limit=0.2, learn=False)
    assert kept.objective == PLAN.sum() and "the plan that the model held" in kept.notes[-1]
    started = series.solve(model, time_limit=0.2, warmstart=True)
    assert started.objective == PLAN.sum() and not started.notes


def test_a_start_for_an_infeasible_lp_changes_nothing():
    mip = MipBuilder("lp")
    mip.row("least", [(mip.column("x", 0, 1), 1)], lower=2)
    assert solve(mip.build(), solver="highs", start={"x": 0.5}).status == "infeasible"
