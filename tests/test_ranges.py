"""Whatever the size of its numbers, a problem gets the right answer or is refused by name."""

import os
import re
from collections import Counter
from dataclasses import replace

import numpy as np
import pulp
import pyomo.environ as pyo
import pytest
from big_m_support import one_machine
from extreme_support import exact_optimum, extreme, fault_of
from support import SOLVERS, Knapsacks, solve_by

from ae4bv_bench import InputError, MipBuilder, Series, solve, write_mip
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Recorder, Solver, Status

WATT_HOURS = "min\n 7 on + 100 short\nst\n need: 1e-9 wh + short >= 2\n cap: wh - 3e9 on <= 0\n"
BIG_M = "min\n 100 on + 2 q + 50 short\nst\n a: q + short >= 15\n b: q - 1e16 on <= 0\n"
WIDE = "bounds\n -2e9 <= x <= 2e9\n y <= 2e9\n -2e9 <= z <= 2e9\n"
KNOWN = {
    "watt hours": (7, f"{WATT_HOURS}binary\n on\n"),
    "small costs": (12, "min\n 1e-9 wh + 10 on\nst\n a: 1e-9 wh >= 2\n b: on >= 1\nbinary\n on\n"),
    "a small row": (4, "min\n n\nst\n a: 1e-12 n >= 3.5e-12\ngeneral\n n\n"),
    "a big M": (130, f"{BIG_M}bounds\n q <= 99\nbinary\n on\n"),
    "a big M that no bound shrinks": (130, f"{BIG_M}binary\n on\n"),
    "rounding": (3, "min\n n + y\nst\n a: n + 1e-17 y >= 2.5\nbounds\n z <= 1e-18\ngeneral\n n\n"),
    "wide bounds": (
        429,
        "min\n w + 20 y\nst\n a: w + 15 y + 3600 z = 65129\n b: 1000 w + 14 z >= 29250\n"
        f" c: w + 1000 z = 18029\n{WIDE} w <= 33\n z <= 21\ngeneral\n w y z\n",
    ),
    "wide bounds and an error": (
        0,
        "min\n 20 y\nst\n a: z + 60 w <= -97\n b: 10000 x - 500 y + 10000 z >= 425498\n"
        f"{WIDE} -2e9 <= w <= 2e9\ngeneral\n y w\n",
    ),
    "a wide bound that holds": (-3e11, "min\n - 3 x + n\nst\n a: x - n >= 0\nbounds\n x <= 1e11\n"),
    "wrong before highspy 1.16.1": (
        18,
        "min\n 4 buy + 6 n\nst\n a: buy + n >= 4.5\nbounds\n buy <= 12\n n <= 12\ngeneral\n n\n",
    ),
}


def saved(folder, text):
    (folder / "day.lp").write_text(f"{text}end\n")
    return folder / "day.lp"


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("case", KNOWN)
def test_problems_that_solvers_have_got_wrong(tmp_path, case, solver):
    best, text = KNOWN[case]
    answer = solve(saved(tmp_path, text), solver=solver)
    assert (answer.status, answer.objective) == ("optimal", pytest.approx(best, 1e-6, 1e-6))


def test_a_history_and_prices_keep_the_users_units(tmp_path):
    series, day = Series(tmp_path / "m", solver="highs"), saved(tmp_path, KNOWN["small costs"][1])
    assert series.solve(day, duals=True).duals["a"] == pytest.approx(1)
    day = saved(tmp_path, KNOWN["watt hours"][1])
    series = Series(tmp_path / "other", solver="highs", method="replay")
    first, again = series.solve(day), series.solve(day)
    assert again.route == ["replay"] and first.objective == again.objective == pytest.approx(7)


@pytest.mark.parametrize("solver", ["gurobi", "scip"])
def test_an_indicators_row_is_scaled_too(tmp_path, solver):
    text = "min\n 1e-9 wh - 9 on\nst\n i: on = 1 -> 1e-10 wh >= 0.2\nbinary\n on\n"
    assert solve(saved(tmp_path, text), solver=solver).objective == pytest.approx(-7)


def test_what_no_units_mend_is_refused_by_row_and_column(tmp_path):
    crossed = "min\n x + y\nst\n a: x + y >= 1\n b: x - 1e16 y + n <= 2\n c: y - 1e16 x <= 3\n"
    with pytest.raises(InputError, match=r"coefficient -1e\+16 of '[xy]' in constraint '[bc]'"):
        solve(saved(tmp_path, f"{crossed}binary\n n\n"), solver="highs")
    with pytest.raises(InputError, match=r"bound of size 1e\+17 of variable 'x'"):
        solve(saved(tmp_path, "max\n x + n\nst\n a: x - n >= 0\nbounds\n x <= 1e17\ngeneral\n n\n"))


def test_large_values_hide_no_overlap():
    mip, best = one_machine(1, 1e12)
    assert best is None and solve(mip, solver="highs").status == "infeasible"


def in_pulp(mip):
    problem = pulp.LpProblem("day", pulp.LpMaximize if mip.maximize else pulp.LpMinimize)
    kinds = np.where(mip.integer, "Integer", "Continuous").tolist()
    x = list(map(problem.add_variable, mip.column_names, mip.lower, mip.upper, kinds))
    problem += pulp.lpDot(mip.objective.tolist(), x) + 0 * x[0]
    rows = zip(
        mip.row_names, mip.matrix.toarray().tolist(), mip.row_lower, mip.row_upper, strict=True
    )
    for name, row, lower, upper in rows:
        left = pulp.LpAffineExpression(zip(x, row, strict=True))
        kind = 0 if lower == upper else 1 if upper == np.inf else -1
        problem += pulp.LpConstraint(left, kind, name, float(upper if kind < 0 else lower))
    return problem


def in_pyomo(mip):
    m = pyo.ConcreteModel()
    for j, name in enumerate(mip.column_names):
        domain = pyo.Integers if mip.integer[j] else pyo.Reals
        m.add_component(name, pyo.Var(domain=domain, bounds=(mip.lower[j], mip.upper[j])))
    x = list(m.component_objects(pyo.Var))
    # Mutable, so that a zero leaves its variable in the model.
    m.costs = pyo.Param(range(len(x)), initialize=dict(enumerate(mip.objective)), mutable=True)
    m.cost = pyo.Objective(
        expr=sum(m.costs[j] * own for j, own in enumerate(x)), sense=int(mip.sign)
    )
    for i, row in enumerate(mip.matrix.toarray().tolist()):
        left = sum(weight * own for weight, own in zip(row, x, strict=True))
        m.add_component(
            mip.row_names[i], pyo.Constraint(expr=(mip.row_lower[i], left, mip.row_upper[i]))
        )
    return m


def test_planted_models_are_right_or_refused_by_name(tmp_path):
    """AE4BV_EXTREME_MODELS sets their number, and `pytest -s` shows how they ended."""
    endings, faults = Counter(), []
    # On the last of these, two solves agree on a false `infeasible`.
    for seed in {*range(count := int(os.getenv("AE4BV_EXTREME_MODELS", "45"))), 4039}:
        mip, planted = extreme(seed)
        best = exact_optimum(mip, planted)
        write_mip(mip, path := tmp_path / f"day.{('mps', 'lp')[seed % 2]}")
        for solver in ("gurobi", "scip", "highs"):
            for form, problem in {"file": path, "live": in_pyomo(mip)}.items():
                try:
                    answer = solve(problem, solver=solver, time_limit=2)
                except InputError as error:
                    assert re.search(r"(variable|constraint) '[xr]\d'", str(error))
                    endings[solver, form, "far out" if abs(best) > 1e12 else "refused"] += 1
                    continue
                fault = fault_of(answer, mip, best)
                faults += [(seed, solver, form, fault)] if fault else []
                endings[
                    solver, form, "timed out" if answer.status == "time_limit" else "right"
                ] += 1
    print(*sorted(endings.items()), sep="\n")
    assert not faults
    # No double keeps a tolerance at an optimum that is far out. Of the rest, few may be refused.
    totals = Counter(ending for *_, ending in endings.elements())
    assert totals["right"] > 0.85 * (6 * count - totals["far out"])


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("live", [in_pulp, in_pyomo, lambda mip: mip])
def test_a_bound_of_1e30_is_none(live, solver):
    mip = MipBuilder("open", maximize=True)
    mip.row("r", [(mip.column("x", upper=1e30, cost=1), 1), (mip.binary("b", 1), -1)], lower=1)
    assert solve(live(mip.build()), solver=solver).status == "unbounded"


class Mistaken(Solver):
    """It gives a verdict on its first solves, and is HiGHS after that."""

    name = "mistaken"

    def __init__(self, verdict, times=1):
        self.verdicts = [verdict] * times

    def solve(self, mip, limits, start=None, cutoff=None):
        if self.verdicts:
            return Recorder(mip, limits).result(self.verdicts.pop(), None, None)
        return get_solver("highs").solve(mip, limits, start, cutoff)


@pytest.mark.parametrize("verdict", [Status.INFEASIBLE, Status.UNBOUNDED, Status.FAILED])
def test_a_false_verdict_does_not_survive_a_second_solve(verdict):
    mip = Knapsacks().instance(0)
    answer = solve_by(Mistaken(verdict), mip)
    assert (answer.status, answer.objective) == (
        "optimal",
        pytest.approx(solve(mip).objective, 2e-4),
    )


def test_a_verdict_that_there_is_no_time_to_confirm_is_not_given():
    answer = solve_by(Mistaken(Status.INFEASIBLE), Knapsacks().instance(0), time_limit=0)
    assert answer.status == "time_limit" and "no second one confirmed" in answer.notes[0]


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_true_verdict_is_confirmed_even_where_only_presolve_sees_it(solver):
    mip = MipBuilder("parity")
    x, y = (mip.column(name, -np.inf, integer=True) for name in "xy")
    mip.row("odd", [(x, 2), (y, -2)], 1, 1)
    answer = solve(mip.build(), solver=solver)
    assert (answer.status, answer.conflict, len(answer.notes)) == ("infeasible", ["odd"], 1)


def test_a_parameter_that_solves_only_the_lp_proves_nothing():
    mip = replace(Knapsacks(2).instance(0), offset=0.0)
    answer = solve(mip, solver="highs", params={"solve_relaxation": True})
    assert answer.objective == pytest.approx(solve(mip).objective, 2e-4)
    assert answer.notes == ["highs came to no sound verdict, so scip took over."]


def test_scip_takes_any_number_of_threads():
    assert solve(Knapsacks().instance(0), solver="scip", threads=96).status == "optimal"
