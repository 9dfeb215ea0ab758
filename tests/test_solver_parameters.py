"""The solvers' own parameters and limits, licences, and what `optimal` rests on."""

import json
from dataclasses import replace

import gurobipy
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import SOLVERS, Knapsacks, ae4bv, random_mip
from test_solvers import plant

from ae4bv_bench import InputError, load_experiment, solve, write_mip
from ae4bv_bench.bench.experiment.solver_choice import with_solver_settled
from ae4bv_bench.errors import LicenceBusyError
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.methods.proof import Proof
from ae4bv_bench.runtime.store import Store
from ae4bv_bench.solvers import LICENCE_WAIT_VARIABLE, DefaultSolver, check_params, get_solver
from ae4bv_bench.solvers.gurobi import _new_environment
from ae4bv_bench.training.estimate import proof_estimate
from ae4bv_bench.training.objectives import TimeToProof, gain, proved_route
from ae4bv_bench.training.outcome import Outcome
from ae4bv_bench.training.race import Candidate, Race

SMALL = plant(4, 14)
FEW_NODES = {
    "gurobi": "NodeLimit",
    "scip": "limits/nodes",
    "highs": "mip_max_nodes",
    "copt": "NodeLimit",
}
WIDE_GAP = {
    "gurobi": "MIPGapAbs",
    "scip": "limits/absgap",
    "highs": "mip_abs_gap",
    "copt": "AbsGap",
}
LOOSE = {
    "gurobi": "OptimalityTol", "scip": "numerics/dualfeastol", "copt": "DualTol",
    "highs": "dual_feasibility_tolerance",
}  # fmt: skip


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_wide_absolute_gap_is_no_proof(solver):
    answer = solve(SMALL, solver=solver, params={WIDE_GAP[solver]: 1e4})
    assert answer.status == "feasible" and answer.params == {WIDE_GAP[solver]: 1e4}
    assert answer.bound is None or answer.bound > 1.001 * answer.objective


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_loosened_tolerance_is_no_proof(solver):
    answer = solve(Knapsacks().instance(0), solver=solver, params={LOOSE[solver]: 1e-4})
    assert (answer.status, answer.bound) == ("feasible", None)


def test_a_gurobi_env_file_cannot_fake_a_proof(tmp_path):
    write_mip(SMALL, tmp_path / "m.mps")
    (tmp_path / "gurobi.env").write_text("MIPGapAbs 10000\n")
    done = ae4bv("solve", "m.mps", "--solver", "gurobi", "--json", cwd=tmp_path)
    assert json.loads(done.stdout)["status"] == "feasible"


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_node_limit_keeps_the_answer(solver):
    answer = solve(plant(5, 20), solver=solver, params={FEW_NODES[solver]: 1})
    assert answer.status == "feasible" and answer.bound > answer.objective


@pytest.mark.parametrize(
    "params", [{"SolutionLimit": 1}, {"SoftMemLimit": 0.004}, {"Cutoff": 1e9}], ids=str
)
def test_gurobis_other_limits_are_no_failure_and_no_proof(params):
    answer = solve(plant(), solver="gurobi", params=params, time_limit=20)
    assert answer.status == ("no_answer" if answer.objective is None else "feasible")


def test_gurobis_memory_limit_keeps_the_answer_so_far(monkeypatch):
    # The limit counts what earlier solves left in the environment, so this one needs its own.
    monkeypatch.setattr(get_solver("gurobi"), "_idle", [_new_environment()])
    answer = solve(plant(), solver="gurobi", params={"MemLimit": 0.001})
    assert answer.status == "feasible" and "MemLimit" in answer.notes[0]


@pytest.mark.parametrize("solver", SOLVERS)
def test_bad_parameters_are_named(solver):
    for params, cause in [
        ({"no_such": 1}, "has no parameter 'no_such'"),
        ({FEW_NODES[solver]: "many"}, "cannot be 'many'"),
        ({WIDE_GAP[solver]: -3}, "cannot be -3"),
    ]:
        with pytest.raises(InputError, match=cause):
            solve(SMALL, solver=solver, params=params)


@pytest.mark.parametrize("solver", SOLVERS)
def test_what_a_solver_declares_for_tuning_exists(solver):
    back_end = get_solver(solver)
    settings = [{name: v} for name, values in back_end.tuning_space.items() for v in values]
    for params in [*settings, *back_end.proof_params]:
        assert solve(random_mip(1), solver=solver, params=params).status == "optimal"
    with pytest.raises(InputError):
        check_params(solver, dict.fromkeys(back_end.tuning_space, "often"))


def test_param_on_the_command_line(tmp_path):
    write_mip(SMALL, tmp_path / "m.mps")
    arguments = ("solve", tmp_path / "m.mps", "--solver", "highs", "--json", "--param")
    assert json.loads(ae4bv(*arguments, "presolve=off").stdout)["params"] == {"presolve": "off"}
    assert "did you mean 'presolve'" in ae4bv(*arguments, "presolv=off", status=2).stderr


@pytest.fixture
def refusals(monkeypatch):
    """Gurobi's token server refuses as often as this list is long."""
    left, real = [], gurobipy.Env

    def environment(**arguments):
        if left:
            raise gurobipy.GurobiError(10009, left.pop())
        return real(**arguments)

    monkeypatch.setattr(gurobipy, "Env", environment)
    get_solver.cache_clear()
    yield left
    get_solver.cache_clear()


def test_a_refused_token_is_waited_for_and_never_becomes_scip(refusals, monkeypatch):
    refusals += ["Request denied: use limit (2) exceeded", "Failed to connect to token server"]
    assert DefaultSolver().name == "gurobi" and not refusals
    get_solver.cache_clear()
    refusals.append("Failed to connect to token server")
    monkeypatch.setenv(LICENCE_WAIT_VARIABLE, "0")
    with pytest.raises(LicenceBusyError):
        DefaultSolver()


def test_a_resumed_run_keeps_its_solver(refusals, tmp_path):
    store, experiment = Store(tmp_path / "store.db"), load_experiment("quickstart")
    assert with_solver_settled(experiment, store).solvers[0].name == "gurobi"
    get_solver.cache_clear()
    refusals.append("License expired")
    assert with_solver_settled(experiment, store).solvers[0].name == "gurobi"
    assert with_solver_settled(experiment).solvers[0].name == "scip"


@given(
    seed=st.integers(0, 10**6),
    solver=st.sampled_from(["gurobi", "scip", "highs"]),
    start=st.sampled_from(["replay", "knn-fix", "ae4bv", "ae4bv-search", "tree"]),
    room=st.sampled_from([0.2, 1.0, 1.7]),
)
def test_every_route_to_a_proof_agrees_with_plain(model, seed, solver, start, room):
    """Other values and other room make the history misleading."""
    mip = Knapsacks().instance(seed, perturbation=0.9)
    mip, best = (mip := replace(mip, row_upper=room * mip.row_upper)), solve(mip, gap=0).objective
    proof = {"start": start, "solver": solver, "params": get_solver(solver).proof_params[-1]}
    proving = replace(model, options=model.options | {"proof": proof})
    for method in ("auto", start):
        answer = solve(mip, proving, method, solver, prove=True)
        assert answer.status == "optimal" and answer.bound >= best - 1e-6
        assert answer.objective == pytest.approx(best, rel=1e-4)


def unfinished_proof(*points):
    return Outcome(10.0, 0.0, True, 100.0, trajectory=[(0.5, 100.0, None), *points])


def test_unfinished_proofs_compete_on_the_time_to_the_same_proof_gap():
    usual = unfinished_proof((2.0, None, 90.0), (10.0, 100.0, 95.0))
    sooner = unfinished_proof((2.5, None, 96.0), (10.0, 100.0, 98.0))
    never = unfinished_proof((1.0, None, 94.0), (10.0, 100.0, 94.5))
    assert gain([usual], [usual]) == pytest.approx(1)
    assert gain([sooner], [usual]) == pytest.approx(4)
    assert gain([never], [usual]) < 1
    assert gain([sooner], [Outcome(9.0, 0.0, False)]) == pytest.approx(9 / 20)


def test_proofs_that_neither_side_finished_promise_nothing():
    late, quick, slow = unfinished_proof(), Outcome(2.0, 0.0, False), Outcome(8.0, 0.0, False)
    nothing = proof_estimate("replay", {0: late}, {0: late}, 0.01, 2)
    assert nothing.promise()["speedup"] is None and "speed-up is unknown" in str(nothing)
    some = proof_estimate("replay", {0: late, 1: quick}, {0: late, 1: slow}, 0.01, 2)
    assert some.promise()["speedup"] == 4 and "1 more that neither proved" in str(some)
    mixed = proof_estimate("replay", {0: late, 1: quick}, {0: slow, 1: late}, 0.01, 2)
    assert not mixed.speedup_is_lower_bound


def test_parameters_stay_only_where_they_finished_proofs():
    route, late = Proof("replay", "gurobi", {"Heuristics": 0}), unfinished_proof()
    assert proved_route(Candidate(route, {}, {0: late, 1: late})) == Proof("replay", "gurobi")
    assert proved_route(Candidate(route, {}, {0: late, 1: Outcome(2.0, 0.0, False)})) == route


def test_a_route_is_confirmed_only_by_its_own_clear_gain():
    route, bare = Proof("replay", "gurobi", {"Heuristics": 0}), Proof("replay", "gurobi")
    quick, slow = Outcome(2.0, 0.0, False), Outcome(8.0, 0.0, False)
    late, sooner = unfinished_proof((10.0, 100.0, 95.0)), unfinished_proof((1.0, None, 96.0))

    def kept(route, own, plain):
        race = Race(None, Candidate(Plain(), {}, dict(enumerate(plain))))
        return proved_route(
            race.winner([Candidate(route, {}, dict(enumerate(own)))], TimeToProof())
        )

    assert kept(route, [quick], [slow]) == route
    assert kept(route, [Outcome(7.9, 0.0, False)], [slow]) == Proof()
    # Without a finished proof, the start stays and the parameters go.
    assert kept(route, [sooner], [late]) == bare
    assert kept(Proof("", "gurobi", {"Cuts": 0}), [sooner], [late]) == Proof()
    # The one proof that ended had the parameters, so it says nothing of the start alone.
    assert kept(route, [quick, sooner, sooner], [late] * 3) == Proof()
