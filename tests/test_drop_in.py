"""With only the solver's line changed, a script gives what it gave before."""

import cvxpy as cp
import numpy as np
import pulp
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.util import NoOptimalSolutionError

import ae4bv_bench.modelling.pyomo  # noqa: F401
from ae4bv_bench import InputError, Series, load_model, load_solution
from ae4bv_bench.modelling.cvxpy import AE4BV as ForCvxpy  # noqa: N811
from ae4bv_bench.modelling.pulp import AE4BV as ForPulp  # noqa: N811

KINDS = ["integer", "linear", "infeasible", "unbounded"]
# No solver finds an answer to this in a moment.
WEIGHTS = np.random.default_rng(0).integers(0, 100, (5, 40))
PLAN = np.random.default_rng(1).integers(0, 2, 40)


@pytest.fixture
def own(tmp_path):
    return {"model_file": tmp_path / "plan.ae4bv", "solver": "highs"}


def in_pyomo(kind="integer", room=10.5):
    m = pyo.ConcreteModel()
    domain = pyo.NonNegativeReals if kind == "linear" else pyo.NonNegativeIntegers
    m.x = pyo.Var([0, 1], ["a"], domain=domain)
    x, y = m.x.values()
    m.least = pyo.Constraint(expr=x + y >= (99 if kind == "infeasible" else 1))
    m.most = pyo.Constraint(expr=y <= 2)
    if kind != "unbounded":
        m.room = pyo.Constraint(expr=2 * x + 3 * y <= room)
    m.gain = pyo.Objective(expr=3 * x + 5 * y + 7, sense=pyo.maximize)
    if kind == "linear":
        m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return m


def in_pulp(kind="integer", room=10.5):
    problem = pulp.LpProblem("plan", pulp.LpMaximize)
    category = "Continuous" if kind == "linear" else "Integer"
    x, y = (problem.add_variable(name, 0, None, category) for name in "xy")
    problem += 3 * x + 5 * y + 7
    problem += x + y >= (99 if kind == "infeasible" else 1)
    problem += y <= 2
    if kind != "unbounded":
        problem += 2 * x + 3 * y <= room
    return problem


def in_cvxpy(kind="integer", room=10.5):
    x, spare = cp.Variable((2, 2), integer=kind != "linear"), cp.Variable(nonneg=True)
    rows = [x >= 0, x[1, 0] <= 2, x[:, 1] == [1, 2], cp.sum(x) >= 99 * (kind == "infeasible")]
    rows += [2 * x[0, 0] + 3 * x[1, 0] + spare <= room] * (kind != "unbounded")
    return cp.Problem(cp.Maximize(3 * x[0, 0] + 5 * x[1, 0] + 7 - cp.abs(spare - 0.25)), rows)


@pytest.mark.parametrize("kind", KINDS)
def test_pyomo_gets_the_same_results(own, kind):
    ours, theirs = in_pyomo(kind), in_pyomo(kind)
    found = pyo.SolverFactory("ae4bv", **own).solve(ours, timelimit=60)
    if kind in ("infeasible", "unbounded"):
        assert found.solver.termination_condition == kind
        with pytest.raises(NoOptimalSolutionError):
            SolverFactory("ae4bv", **own).solve(ours)
        return
    usual = pyo.SolverFactory("highs").solve(theirs)
    assert pyo.check_optimal_termination(found) and found.solver.status == usual.solver.status
    assert found.problem.lower_bound == pytest.approx(usual.problem.lower_bound)
    assert ours.x.extract_values() == pytest.approx(theirs.x.extract_values())
    assert hasattr(ours, "dual") == (kind == "linear") and not hasattr(ours, "rc")
    if kind == "linear":
        assert ours.dual[ours.room] == pytest.approx(theirs.dual[theirs.room])


def test_pyomo_loads_a_solution_only_when_asked_to(own):
    old, new = in_pyomo("linear"), in_pyomo("linear")
    legacy = pyo.SolverFactory("ae4bv", **own).solve(old, load_solutions=False)
    results = SolverFactory("ae4bv", **own).solve(new, load_solutions=False, rel_gap=0.01)
    assert old.x[1, "a"].value is None and new.x[1, "a"].value is None
    old.solutions.load_from(legacy)
    results.solution_loader.load_solution()
    for model in (old, new):
        assert pyo.value(model.gain) == results.incumbent_objective == pytest.approx(23.75)
        assert model.dual[model.room] == pytest.approx(1.5)


def test_pyomo_takes_a_log_a_start_and_the_solvers_own_limit(own, capsys):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(40), domain=pyo.Binary)
    m.split = pyo.ConstraintList()
    for row in WEIGHTS.tolist():
        m.split.add(sum(w * m.x[at] for at, w in enumerate(row)) == int(np.dot(row, PLAN)))
    m.count = pyo.Objective(expr=sum(m.x.values()))
    solver = pyo.SolverFactory("ae4bv", **own)
    solver.options["time_limit"] = 0.5
    assert solver.solve(m).solver.termination_condition == "maxTimeLimit"
    assert m.x[0].value is None and not capsys.readouterr().out
    m.x.set_values(dict(enumerate(PLAN.tolist())))
    results = solver.solve(m, warmstart=True, tee=True, method="plain", options={"presolve": "off"})
    assert results.problem.upper_bound <= PLAN.sum() and "HiGHS" in capsys.readouterr().out
    assert solver.answer.params == {"presolve": "off"} and "presolve" not in solver.options
    with pytest.raises(InputError, match="no parameter 'presolv'"):
        solver.solve(m, options={"presolv": "off"})


def test_a_live_model_and_its_export_share_a_history_and_a_solution(own, tmp_path):
    in_pyomo().write(str(tmp_path / "day.lp"), io_options={"symbolic_solver_labels": True})
    answer = Series(own["model_file"], solver="highs").solve(tmp_path / "day.lp")
    (solver := pyo.SolverFactory("ae4bv", **own)).solve(in_pyomo(room=12))
    assert solver.answer.changes == 1 and len(load_model(own["model_file"]).history) == 2
    lines = (f"{name} {value}\n" for name, value in answer.values.items())
    (tmp_path / "day.sol").write_text("".join(line for line in lines if "CONSTANT" not in line))
    assert load_solution(live := in_pyomo(), tmp_path / "day.sol") == pyo.value(live.gain) == 23
    with pytest.raises(InputError, match="infeasible for its instance"):
        load_solution(in_pyomo(room=4), tmp_path / "day.sol")


@pytest.mark.parametrize("kind", KINDS)
def test_pulp_gets_the_same_results(own, kind, capsys):
    ours, theirs = in_pulp(kind), in_pulp(kind)
    found = ours.solve(ForPulp(**own, msg=False, timeLimit=60, gapRel=0, gapAbs=1e-3, threads=1))
    assert not capsys.readouterr().out
    usual = theirs.solve(pulp.HiGHS(msg=False))
    assert type(found) is type(usual)
    assert getattr(found, "status", found) == {"infeasible": -1, "unbounded": -2}.get(kind, 1)
    if kind in ("integer", "linear"):
        assert pulp.value(ours.objective) == pytest.approx(pulp.value(theirs.objective))
    if kind == "linear":
        assert ours.constraints()[-1].pi == pytest.approx(1.5)


def test_pulp_takes_a_log_options_and_a_relaxation(own, capsys, tmp_path):
    solver = ForPulp(
        **own, mip=False, options=["presolve=off"], logPath=tmp_path / "log", solver_=0
    )
    with pytest.raises(InputError, match="no parameter 'solver_'"):
        in_pulp().solve(solver)
    solver = ForPulp(**own, mip=False, options=["presolve off"], logPath=tmp_path / "log")
    (problem := in_pulp()).solve(solver)
    assert pulp.value(problem.objective) == pytest.approx(23.75)
    assert solver.answer.params == {"presolve": "off"}
    assert "HiGHS" in (log := (tmp_path / "log").read_text()) and log in capsys.readouterr().out


def test_pulp_solves_a_problem_without_an_objective(own):
    problem = pulp.LpProblem("any")
    problem += (x := problem.add_variable("x", 0, 5, "Integer")) >= 4.5
    problem.solve(ForPulp(**own, msg=False))
    assert x.varValue == 5


@pytest.mark.parametrize("kind", KINDS)
def test_cvxpy_gets_the_same_results(own, kind):
    ours, theirs = in_cvxpy(kind), in_cvxpy(kind)
    ours.solve(solver=ForCvxpy(**own), time_limit=60, highs_options={"mip_rel_gap": 0})
    if kind in ("infeasible", "unbounded"):
        assert ours.status == kind
        return
    theirs.solve(solver="HIGHS")
    assert (ours.status, ours.value) == (theirs.status, pytest.approx(theirs.value))
    assert ours.variables()[0].value == pytest.approx(theirs.variables()[0].value)
    for mine, usual in zip(ours.constraints, theirs.constraints, strict=True):
        assert mine.dual_value == pytest.approx(usual.dual_value) or kind == "integer"


def test_cvxpy_keeps_its_history_although_its_variables_get_new_numbers(own):
    for room in (10.5, 12.5, 14.5):
        in_cvxpy(room=room).solve(solver=(solver := ForCvxpy(**own)))
    history = load_model(own["model_file"]).history
    assert len(history) == 3 and len(history.names) == 4 and solver.answer.changes == 1
    assert solver.answer.values["var[0,1]"] == 1 and solver.answer.values["var[1,0]"] == 2


def test_cvxpy_begins_from_the_values_that_it_holds(own):
    x = cp.Variable(40, boolean=True)
    problem = cp.Problem(cp.Minimize(cp.sum(x)), [WEIGHTS @ x == WEIGHTS @ PLAN])
    x.value = PLAN
    with pytest.warns(UserWarning, match="inaccurate"):
        assert problem.solve(solver=ForCvxpy(**own), time_limit=0.5) <= PLAN.sum()
    assert problem.status == "user_limit"


@pytest.mark.parametrize("limit", ["time_limit", "mip_rel_gap", "threads"])
def test_a_negative_limit_among_the_solvers_options_is_refused_by_name(tmp_path, limit):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(domain=pyo.Binary)
    model.cost = pyo.Objective(expr=model.x)
    solver = pyo.SolverFactory("ae4bv", model_file=tmp_path / "m.ae4bv", solver="highs")
    with pytest.raises(InputError, match=limit):
        solver.solve(model, options={limit: -1})
