"""Live models of six libraries, and constraints beyond rows."""

import re
import subprocess
import sys

import gurobipy
import highspy
import linopy
import numpy as np
import pandas as pd
import pulp
import pyomo.environ as pyo
import pyscipopt
import pytest
from support import IS_PULP_4, ROOT, SOLVERS

from ae4bv_bench import InputError, MipBuilder, read_mip, solve, write_mip
from ae4bv_bench.mip.check import violation

# Maximise 5 a + 4 b + 3 c + 1 with 4 a + 3 b + 2 c <= 6: a and c, for 9.
VALUES, WEIGHTS, BEST = {"a": 5, "b": 4, "c": 3}, {"a": 4, "b": 3, "c": 2}, [1, 0, 1]


def total(weights, x):
    return sum(weight * x[item] for item, weight in weights.items())


def pyomo_model():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(list(VALUES), domain=pyo.Binary)
    m.room = pyo.Constraint(expr=total(WEIGHTS, m.x) + 2 <= 8)
    m.value = pyo.Objective(expr=total(VALUES, m.x) + 1, sense=pyo.maximize)
    return m


def test_pyomo():
    m = pyomo_model()
    assert solve(m).values == {"x[a]": 1, "x[b]": 0, "x[c]": 1} and pyo.value(m.value) == 9
    m.x["a"].fix(0)
    m.one = pyo.SOSConstraint(var=m.x, sos=1)
    assert solve(m).objective == 5 and pyo.value(m.x["b"]) == 1
    m.odd = pyo.Constraint(expr=m.x["b"] * m.x["c"] <= 1)
    with pytest.raises(InputError, match="the live model: the nonlinear part of 'odd'"):
        solve(m)


def test_a_pyomo_disjunction_is_refused_by_name():
    from pyomo.gdp import Disjunction

    m = pyomo_model()
    m.either = Disjunction(expr=[[m.x["a"] == 0], [m.x["c"] == 0]])
    with pytest.raises(InputError, match="'either.*cannot be kept"):
        solve(m)


def test_pulp():
    problem = pulp.LpProblem("sack", pulp.LpMaximize)
    x = {item: problem.add_variable(item, cat="Binary") for item in VALUES}
    problem += total(VALUES, x) + 1
    problem += total(WEIGHTS, x) + 2 <= 8
    assert solve(problem).objective == pulp.value(problem.objective) == 9
    assert [v.varValue for v in x.values()] == BEST
    assert IS_PULP_4 or problem.sol_status == pulp.LpSolutionOptimal
    problem += x["a"] + x["b"] >= 2
    assert solve(problem, solver="highs").objective is None
    assert x["a"].varValue is None and (IS_PULP_4 or problem.status == pulp.LpStatusInfeasible)


def test_a_set_of_pulps():
    problem = pulp.LpProblem("set", pulp.LpMaximize)
    members = {problem.add_variable(name, 0, 4): VALUES[name] for name in VALUES}
    problem += pulp.lpDot(list(members.values()), list(members))
    if IS_PULP_4:
        problem.add_sos_group(pulp._rustcore.SosKind.Sos1, "one", members)
    else:
        problem.sos1["one"] = members
    assert solve(problem).objective == 20


def linopy_model(index):
    model = linopy.Model()
    x = model.add_variables(coords=[index], binary=True, name="x")
    model.add_constraints((x * pd.Series(WEIGHTS.values(), index)).sum() <= 6, name="room")
    model.add_objective((x * pd.Series(VALUES.values(), index)).sum(), sense="max")
    return model


def test_linopy_by_coordinates_and_by_position_along_dates():
    model = linopy_model(pd.Index(VALUES, name="item"))
    assert list(solve(model).values) == ["x[a]", "x[b]", "x[c]"]
    assert model.solution["x"].values.tolist() == BEST and model.objective.value == 8
    model.add_sos_constraints(model.variables["x"], 1, "item")
    assert solve(model).objective == 5
    for day in ("2030-01-01", "2030-01-02"):
        model = linopy_model(pd.date_range(day, periods=3, name="time"))
        assert list(solve(model).values) == ["x[0]", "x[1]", "x[2]"]


def test_gurobipy():
    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.Model(env=env) as live:
        x = live.addVars(VALUES, vtype="B", name="x")
        live.addConstr(total(WEIGHTS, x) <= 6)
        live.setObjective(total(VALUES, x) + 1, gurobipy.GRB.MAXIMIZE)
        assert solve(live, solver="scip").objective == 9 and [v.Start for v in x.values()] == BEST
        live.addGenConstrIndicator(x["a"], True, x["c"] <= 0)
        assert solve(live, solver="scip").objective == 8
        live.addGenConstrMax(x["a"], [x["b"]], name="most")
        with pytest.raises(InputError, match="general constraint 'most'"):
            solve(live)


def test_pyscipopt():
    live = pyscipopt.Model()
    live.hideOutput()
    x = {item: live.addVar(item, vtype="B") for item in VALUES}
    live.addCons(total(WEIGHTS, x) <= 6)
    live.setObjective(total(VALUES, x) + 1, "maximize")
    assert solve(live, solver="highs").objective == 9
    assert [live.getSols()[0][v] for v in x.values()] == BEST
    live.addConsIndicator(x["c"] <= 0, x["b"], activeone=False)
    assert solve(live, solver="gurobi").objective == 8


def test_highspy():
    live = highspy.Highs()
    live.silent()
    x = {item: live.addBinary(VALUES[item], item) for item in VALUES}
    live.addConstr(total(WEIGHTS, x) <= 6)
    live.setMaximize()
    assert solve(live, solver="scip").values == dict(zip(VALUES, BEST, strict=True))
    assert list(live.getSolution().col_value) == BEST


def test_anything_else_is_named():
    with pytest.raises(InputError, match="expected a file, a Mip or a model of pyomo.* not dict"):
        solve({})


def special(kind):
    """Without its special constraint, each would reach 21."""
    mip = MipBuilder(kind, maximize=True)
    switch = mip.binary("b", 1)
    x, y, z = (mip.column(name, 0, 4, cost) for name, cost in zip("xyz", (3, 1, 2), strict=True))
    mip.row("room", [(x, 1), (y, 1), (z, 1)], upper=8)
    if kind == "indicator":
        mip.indicator("on", switch, True, [(x, 1), (z, 1)], 1, 5)
        mip.indicator("off", switch, False, [(x, 1)], 0, 0)
    elif kind == "semi":
        mip.lower[z], mip.upper[z] = 5, 6
        mip.semi(z)
    else:
        mip.sos("set", int(kind[-1]), [(x, 1), (y, 2), (z, 3)])
    return mip.build()


OPTIMA = {"indicator": 18, "sos1": 13, "sos2": 17, "semi": 20}


@pytest.mark.parametrize("kind", OPTIMA)
@pytest.mark.parametrize("solver", SOLVERS)
def test_special_constraints_are_kept_or_the_solver_is_named(kind, solver):
    if solver == "highs" and kind != "semi":
        with pytest.raises(InputError, match="which HiGHS lacks"):
            solve(special(kind), solver=solver)
        return
    for method in ("plain", "rens"):
        answer = solve(special(kind), method=method, solver=solver)
        assert (answer.status, answer.objective) == ("optimal", pytest.approx(OPTIMA[kind]))


@pytest.mark.parametrize("kind", OPTIMA)
@pytest.mark.parametrize("ending", ["mps", "lp"])
@pytest.mark.parametrize("library", ["gurobi", "scip"])
def test_special_constraints_go_through_our_files_and_the_solvers(tmp_path, kind, ending, library):
    ours, theirs = str(tmp_path / f"ours.{ending}"), str(tmp_path / f"theirs.{ending}")
    write_mip(special(kind), ours)
    if library == "gurobi":
        with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.read(ours, env) as live:
            live.write(theirs)
            live.optimize()
            found = live.ObjVal
    else:
        live = pyscipopt.Model()
        live.hideOutput()
        live.readProblem(ours)
        theirs = ours if kind == "semi" else theirs  # SCIP reads that kind, and cannot write it.
        if theirs != ours:
            live.writeProblem(theirs, verbose=False)
        live.optimize()
        found = live.getObjVal()
    optima = [found, *(solve(read_mip(path), solver="scip").objective for path in (ours, theirs))]
    assert optima == pytest.approx([OPTIMA[kind]] * 3)


def test_the_check_sees_special_constraints():
    for kind, cause in zip(OPTIMA, ("'on'", "'set'", "'set'", "between 0 and 5"), strict=True):
        assert cause in violation(special(kind), np.array([1.0, 4, 0, 4]))


def run_example(name, folder, *arguments):
    command = [sys.executable, ROOT / "examples" / name, *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout


def test_the_examples_find_the_same_costs_in_three_libraries(tmp_path):
    outputs = [run_example(f"with_{name}.py", tmp_path) for name in ("pyomo", "pulp", "linopy")]
    costs = [list(map(float, re.findall(r"optimal, cost ([\d.]+)", text))) for text in outputs]
    assert len(costs[0]) == 7 and costs[1:] == [pytest.approx(costs[0], rel=2e-4)] * 2


def test_the_rolling_horizon_in_pypsa(tmp_path):
    output = run_example("pypsa_rolling_horizon.py", tmp_path, "3", "4", "20")
    assert len(re.findall(r"optimal, cost \d+, [1-4] units on", output)) == 3
    assert abs(float(re.search(r"differs by (\S+)%", output)[1])) < 0.02
