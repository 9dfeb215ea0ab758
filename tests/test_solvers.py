import os
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import NEEDS_COPT, SOLVERS, Knapsacks, ae4bv, family_of, random_mip, unprovable

from ae4bv_bench import MipBuilder, solve, write_mip
from ae4bv_bench.errors import SolverUnavailableError
from ae4bv_bench.mip.check import violation
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Limits, Status


def plant(events=None, horizon=None):
    family = family_of("batch", events=events, horizon=horizon)
    return family.build(family.nominal)


@pytest.mark.parametrize("name", SOLVERS[:2] + SOLVERS[3:])
@given(seed=st.integers(0, 10**6))
def test_solvers_agree_with_highs_on_random_mips(name, seed):
    mip = random_mip(seed)
    ours, theirs = (get_solver(n).solve(mip, Limits(gap=0)) for n in (name, "highs"))
    assert ours.status is theirs.status is Status.OPTIMAL
    assert ours.objective == pytest.approx(theirs.objective, abs=1e-4)
    assert ours.bound == pytest.approx(ours.objective, abs=1e-4)
    assert violation(mip, ours.point, precision=1e-6) is None  # SCIP's tolerance is relative.
    assert violation(mip, np.array([*solve(mip, solver=name).values.values()])) is None


@pytest.mark.parametrize("name", SOLVERS)
def test_infeasible_and_unbounded_are_results(name):
    builder = MipBuilder("odd", maximize=True)
    x, y = builder.binary("x"), builder.column("y", cost=1)
    builder.row("half", [(x, 2)], 1, 1)
    builder.row("some", [(x, 1), (y, 1)], lower=0)
    infeasible = replace(builder.build(), upper=np.ones(2))
    unbounded = replace(builder.build(), row_lower=np.zeros(2))
    result = get_solver(name).solve(infeasible, Limits())
    assert (result.status, result.objective) == (Status.INFEASIBLE, None)
    assert "unbounded" in get_solver(name).solve(unbounded, Limits()).status


@pytest.mark.parametrize("name", SOLVERS)
def test_a_time_limit_is_a_result_that_keeps_the_start(name):
    mip = unprovable()
    idle = get_solver("highs").solve(mip.fixed(np.arange(70), np.zeros(70)), Limits())
    result = get_solver(name).solve(mip, Limits(time_limit=0.3), start=idle.point)
    assert result.status is Status.TIME_LIMIT
    assert result.objective <= idle.objective
    assert result.size[:2] == (8, 86)
    assert get_solver(name).solve(plant(), Limits(time_limit=0.3)).size[:2] == (1565, 816)


@pytest.mark.parametrize("name", SOLVERS)
def test_a_loose_gap_is_no_proof_and_the_course_is_recorded(name):
    result = get_solver(name).solve(plant(4, 14), Limits(gap=0.2, threads=2, seed=3))
    assert result.status is Status.FEASIBLE
    assert result.bound > result.objective
    assert 0 < result.presolved.rows < result.size.rows
    primals = [point.primal for point in result.trajectory if point.primal is not None]
    assert len(result.trajectory) > 1
    assert np.all(np.diff(primals) >= -1e-4)
    assert result.trajectory[-1][1:] == (result.objective, result.bound)


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize("seed", [2, 3])
def test_a_cutoff_keeps_what_is_better_and_nothing_else(name, seed):
    mip, solver = random_mip(seed), get_solver(name)
    best = solver.solve(mip, Limits(gap=0)).objective
    found = solver.solve(mip, Limits(gap=0), cutoff=best + mip.sign * 0.01)
    assert found.objective == pytest.approx(best, abs=1e-5)
    beyond = solver.solve(mip, Limits(gap=0), cutoff=best - mip.sign * 5)
    assert beyond.status is not Status.OPTIMAL


@pytest.mark.parametrize("name", SOLVERS)
def test_a_problem_without_integers_is_solved(name):
    mip = Knapsacks().instance(0)
    answer = solve(replace(mip, integer=np.zeros_like(mip.integer)), solver=name)
    assert answer.status == "optimal"
    assert answer.objective > solve(mip, solver="highs").objective


@pytest.mark.parametrize("name", ["gurobi", pytest.param("copt", marks=NEEDS_COPT)])
def test_a_licence_that_is_too_small_gets_one_sentence(name):
    sentence = "licence refuses this model of 2 rows and 2501 columns; install a full licence"
    with pytest.raises(SolverUnavailableError, match=f"^[^\n]*{sentence}[^\n]*$"):
        get_solver(name).solve(Knapsacks(2500).instance(0), Limits(5))
        pytest.skip("this machine has a full licence")


@pytest.mark.parametrize("name", SOLVERS)
def test_the_callers_output_is_not_silenced_during_a_solve(name, capfd):
    solve(Knapsacks().instance(0), solver=name, on_answer=lambda *_: os.write(1, b"still heard"))
    assert "still heard" in capfd.readouterr().out


def test_without_a_gurobi_licence_the_default_is_scip(tmp_path):
    write_mip(random_mip(0), tmp_path / "m.mps")
    (tmp_path / "gurobi.lic").write_text("TYPE=NODE\nEXPIRATION=2001-01-01\n")
    broken = os.environ | {"GRB_LICENSE_FILE": str(tmp_path / "gurobi.lic")}
    done = ae4bv("solve", tmp_path / "m.mps", env=broken)
    assert "Using SCIP" in done.stderr and "scip" in done.stdout
    refused = ae4bv("solve", tmp_path / "m.mps", "--solver", "gurobi", env=broken, status=3)
    assert refused.stderr.count("\n") == 1 and "no usable licence" in refused.stderr
