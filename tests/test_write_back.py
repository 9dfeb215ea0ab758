"""What the user's own model holds after a solve: today's answer and prices, or nothing."""

import json
import math
from concurrent.futures import ThreadPoolExecutor

import gurobipy
import highspy
import linopy
import numpy as np
import pandas as pd
import pulp
import pyomo.environ as pyo
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import IS_PULP_4, SOLVERS, ae4bv, random_mip, values_in

from ae4bv_bench import InputError, MipBuilder, solve, write_mip

# A unit that costs 3 to start makes up to 5 at 1 each, and 5 more can be bought at 4.
# At a demand of 8, the price is 4, and more room in the unit is worth 3.


def pyomo_day(sign=1):
    m = pyo.ConcreteModel()
    m.on, m.make, m.buy = pyo.Var(domain=pyo.Binary), pyo.Var(bounds=(0, 9)), pyo.Var(bounds=(0, 5))
    m.demand = pyo.Param(initialize=8, mutable=True)
    m.room = pyo.Constraint(expr=m.make - 5 * m.on <= 0)
    m.served = pyo.Constraint(expr=m.make + m.buy >= m.demand)
    m.cost = pyo.Objective(expr=sign * (3 * m.on + m.make + 4 * m.buy), sense=sign)
    return m


@pytest.mark.parametrize("sign", [1, -1])
def test_pyomo_holds_prices_as_its_own_solvers_give_them_and_never_old_ones(sign):
    m, own = pyomo_day(sign), pyomo_day(sign)
    own.on.domain, own.on.bounds = pyo.Reals, (1, 1)
    own.dual, own.rc = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    pyo.SolverFactory("appsi_highs").solve(own)
    solve(m, duals=True)
    assert m.dual[m.served] == own.dual[own.served] == 4 * sign
    assert m.dual[m.room] == own.dual[own.room] and m.rc[m.on] == own.rc[own.on] == -12 * sign
    assert not m.make.stale
    m.demand = 4
    solve(m)
    assert (m.make.value, len(m.dual), len(m.rc)) == (4, 0, 0)
    m.demand = 40
    assert solve(m, duals=True).status == "infeasible"
    assert (m.make.value, m.make.stale, len(m.dual)) == (None, True, 0)


def test_a_pyomo_plan_with_every_variable_fixed_is_checked_and_costed():
    m = pyomo_day()
    for variable, value in ((m.on, 1), (m.make, 5), (m.buy, 3)):
        variable.fix(value)
    assert solve(m).objective == 20
    m.make.fix(6)
    assert solve(m).status == "infeasible" and m.make.value == 6


def test_pyomo_parts_that_change_nothing_are_no_reason_to_refuse():
    from pyomo.dae import ContinuousSet, DerivativeVar

    m = pyomo_day()
    m.report = pyo.ExternalFunction(abs)
    m.t = ContinuousSet(bounds=(0, 2))
    m.level = pyo.Var(m.t)
    m.rate = DerivativeVar(m.level)
    m.filling = pyo.Constraint(m.t, rule=lambda m, t: m.rate[t] == m.make)
    m.level[0].fix(1)
    with pytest.raises(InputError, match="'t' must be discretised"):
        solve(m)
    pyo.TransformationFactory("dae.finite_difference").apply_to(m, nfe=2)
    assert solve(m).objective == 20 and m.level[2].value == pytest.approx(11)


def test_a_pyomo_variable_whose_coefficients_are_zero_today_keeps_to_todays_bounds():
    m = pyo.ConcreteModel()
    m.rate, m.least = (pyo.Param(initialize=value, mutable=True) for value in (2, 0))
    m.staff, m.unused = pyo.Var(bounds=(m.least, 9), domain=pyo.Integers), pyo.Var(initialize=3)
    m.open = pyo.Var(domain=pyo.Binary)
    m.served = pyo.Constraint(expr=10 * m.open + m.rate * m.staff >= 4)
    m.cost = pyo.Objective(expr=50 * m.open)
    solve(m, solver="highs")
    m.rate, m.least = 0, 5
    assert solve(m, solver="highs").objective == 50 and m.staff.value >= 5 and m.unused.value == 3


def test_pyomo_kernel_is_refused_as_that():
    import pyomo.kernel as pmo

    with pytest.raises(InputError, match="pyomo.kernel"):
        solve(pmo.block())


def test_pulp_holds_prices_and_its_own_statuses():
    problem = pulp.LpProblem("day")
    on, make = problem.add_variable("on", cat="Binary"), problem.add_variable("make", 0, 9)
    buy = problem.add_variable("buy", 0, 5)
    problem += 3 * on + make + 4 * buy
    for row in (make <= 5 * on, make + buy >= 8, make <= 7):
        problem += row
    _, served, spare = problem.constraints()
    cleared = pytest.approx(math.nan, nan_ok=True) if IS_PULP_4 else None
    solve(problem, duals=True)
    assert (served.pi, on.dj, spare.slack) == (4, -12, 2)
    solve(problem)
    assert (served.pi, on.dj, make.varValue) == (cleared, cleared, 5)
    assert solve(problem, solver="highs", time_limit=0).objective == 20
    make.upBound = 4  # The plan that it holds is now infeasible.
    assert solve(problem, solver="highs", time_limit=0).objective is None
    assert IS_PULP_4 or (problem.status, problem.sol_status) == (0, pulp.LpSolutionNoSolutionFound)
    assert (make.varValue, spare.slack, pulp.value(problem.objective)) == (None, cleared, None)


@pytest.mark.skipif(IS_PULP_4, reason="PuLP 4 stores only its own categories")
def test_pulp_categories_are_read_as_pulp_reads_them():
    problem = pulp.LpProblem("blend")
    x = problem.add_variable("x", 1.5, 9, cat="continuous")
    problem += x
    assert solve(problem).objective == 1.5
    x.cat = "integer"
    with pytest.raises(InputError, match="'x' has the category 'integer'"):
        solve(problem)


@pytest.mark.parametrize("sign", [1, -1])
def test_linopy_holds_prices_and_no_old_objective(sign):
    def day(**on):
        m = linopy.Model()
        on, make = m.add_variables(name="on", **on), m.add_variables(0, 9, name="make")
        buy = m.add_variables(0, 5, name="buy")
        m.add_constraints(make <= 5 * on, name="room")
        m.add_constraints(make + buy >= 8, name="served")
        m.add_objective(sign * (3 * on + make + 4 * buy), sense="min" if sign > 0 else "max")
        return m

    m, own = day(binary=True), day(lower=1, upper=1)
    own.solve("highs", output_flag=False)
    solve(m, duals=True)
    assert m.dual["served"].item() == own.dual["served"].item() == 4 * sign
    solve(m)
    assert "dual" not in m.constraints["served"].data
    m.constraints["served"].update(rhs=40)
    solve(m)
    assert math.isnan(m.objective.value) and "solution" not in m.variables["make"].data
    assert (m.status, m.termination_condition) == ("warning", "infeasible")


def test_linopy_labels_with_commas_stay_apart():
    m = linopy.Model()
    axes = [pd.Index(["x", "x,y"], name="source"), pd.Index(["y,z", "z"], name="sink")]
    use = m.add_variables(coords=axes, binary=True, name="use")
    m.add_constraints(use.sum() >= 1)
    m.add_objective((use * pd.DataFrame([[2, 3], [4, 1]], *axes)).sum())
    assert solve(m).objective == 1 and use.solution.values.tolist() == [[0, 0], [0, 1]]


def test_a_gurobi_model_loses_yesterdays_start_and_solution():
    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.Model(env=env) as live:
        x = live.addVar(ub=3, obj=1, vtype="I", name="x")
        need = live.addConstr(x >= 2)
        live.optimize()
        solve(live)
        assert (x.Start, live.SolCount) == (2, 0)
        need.RHS = 9
        solve(live)
        assert x.Start == gurobipy.GRB.UNDEFINED


def test_a_highspy_model_keeps_its_own_threads_and_loses_yesterdays_start():
    live = highspy.Highs()
    live.silent()
    live.setOptionValue("threads", 2)
    live.addConstr(2 * live.addIntegral(0, 9, 1, "x") >= 3)

    def program():
        for threads in (1, 3):
            assert solve(live, method="rens", solver="highs", threads=threads).objective == 2
            assert live.run() == highspy.HighsStatus.kOk

    # HiGHS holds a thread to the number with which it first ran there, as other tests have in this.
    with ThreadPoolExecutor(1) as fresh:
        fresh.submit(program).result()
    live.changeRowBounds(0, 99, 99)
    solve(live, solver="highs")
    assert not live.getSolution().value_valid


@pytest.mark.parametrize("solver", SOLVERS)
@given(seed=st.integers(0, 10**6))
def test_prices_prove_the_answer_best_for_its_integers(solver, seed):
    mip = random_mip(seed)
    answer = solve(mip, solver=solver, duals=True)
    point, duals, costs = (
        np.array([*named.values()]) for named in (answer.values, answer.duals, answer.reduced_costs)
    )
    assert mip.objective == pytest.approx(mip.matrix.T @ duals + costs, abs=1e-6)
    for prices, levels, lower, upper in (
        (duals, mip.matrix @ point, mip.row_lower, mip.row_upper),
        (costs * ~mip.integer, point, mip.lower, mip.upper),
    ):
        held_at = np.where(mip.sign * prices > 0, lower, upper)
        assert levels[abs(prices) > 1e-6] == pytest.approx(held_at[abs(prices) > 1e-6], abs=1e-4)


def test_the_command_gives_prices_with_an_indicator_that_is_on(tmp_path):
    mip = MipBuilder("day")
    on, make, buy = mip.binary("on", -1), mip.column("make", cost=1), mip.column("buy", cost=1.1)
    mip.row("served", [(make, 1), (buy, 1)], lower=8)
    mip.indicator("room", on, True, [(make, 1)], upper=5)
    write_mip(mip.build(), tmp_path / "day.lp")
    command = ("solve", tmp_path / "day.lp", "--duals")
    answer = json.loads(ae4bv(*command, "--json", "--out", tmp_path / "day.sol").stdout)
    assert answer["duals"] == {"served": pytest.approx(1.1)}
    assert answer["reduced_costs"] == pytest.approx({"on": -1, "make": 0, "buy": 0})
    assert "# dual served 1.1\n" in (tmp_path / "day.sol").read_text()
    assert values_in(tmp_path / "day.sol") == {"on": 1, "make": 5, "buy": 3}
    assert "dual served 1.1\n" in ae4bv(*command).stdout
