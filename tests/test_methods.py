from dataclasses import dataclass, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import SOLVERS, Knapsacks, family_of, holds, random_mip, solve_by, write_history

from ae4bv_bench import InputError, Method, fit, solve, tighten
from ae4bv_bench.methods.registry import METHODS
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.completion import Completer
from ae4bv_bench.solvers.relaxation import relax

NEW = Knapsacks().instance(1000)
NAMES = [
    *("plain", "ae4bv-paper", "ae4bv", "ae4bv-local", "fix-constant", "knn-fix", "knn-start"),
    *("replay", "trust-region", "tree", "auto", "rens", "knn-search", "ae4bv-search"),
    *("plain-tuned", "tree-search", "decoder-search"),
]


def point_of(answer, mip):
    return np.array([answer.values[name] for name in mip.column_names])


@pytest.mark.parametrize("method", NAMES)
@pytest.mark.parametrize("solver", SOLVERS)
def test_every_method_gives_a_checked_answer_and_claims_no_more(model, method, solver):
    best = solve(NEW, solver="highs").objective
    answer = solve(NEW, model, method, solver)
    assert holds(NEW, point_of(answer, NEW))
    assert answer.objective == pytest.approx(NEW.value(point_of(answer, NEW)))
    assert 0.95 * best <= answer.objective <= 1.0001 * best
    if "original" in answer.route or "rounding" in answer.route:
        assert answer.status == "optimal" and answer.bound >= best - 1e-6
    else:
        assert (answer.status, answer.bound) == ("feasible", None)


def test_prove_ends_with_the_true_optimum(model):
    answer = solve(NEW, model, "replay", "scip", prove=True, options={"starts": 1})
    assert (answer.status, answer.route, answer.fallback) == (
        "optimal",
        ["replay", "original"],
        False,
    )
    assert answer.objective == pytest.approx(solve(NEW).objective, rel=1e-4)


@pytest.mark.parametrize("method", ["ae4bv", "fix-constant", "replay"])
def test_a_tightened_problem_without_a_solution_falls_back(model, method):
    cramped = replace(NEW, row_upper=NEW.row_upper / 8)
    answer = solve(cramped, model, method, "highs")
    assert answer.fallback and answer.status == "optimal"
    assert answer.objective == pytest.approx(solve(cramped).objective, rel=1e-4)


def test_an_infeasible_prediction_of_the_tree_is_no_answer(model):
    answer = solve(replace(NEW, row_upper=NEW.row_upper / 8), model, "tree")
    assert (answer.status, answer.objective, answer.fallback) == ("no_answer", None, False)


def test_an_infeasible_instance_is_proved_so(model):
    assert solve(replace(NEW, row_upper=-NEW.row_upper), model, "ae4bv").status == "infeasible"


def test_auto_says_when_it_is_outside_the_history_and_loses_nothing(model):
    hasty = replace(model, options={"auto": {"inside": "replay"}})
    assert solve(NEW, hasty).route == ["replay"]
    far = Knapsacks().instance(5, perturbation=0.8)
    answer = solve(far, hasty)
    assert answer.outside_history and "outside what the history covers" in answer.notes[0]
    assert answer.status == "optimal"
    with pytest.warns(UserWarning, match="outside what the history covers"):
        tighten(far, model)


def test_columns_and_rows_in_another_order(model):
    order = np.random.default_rng(0).permutation(25)
    vectors = {
        name: getattr(NEW, name)[order] for name in ("objective", "lower", "upper", "integer")
    }
    shuffled = replace(
        NEW,
        column_names=tuple(NEW.column_names[j] for j in order),
        row_names=NEW.row_names[::-1],
        matrix=NEW.matrix[[1, 0]][:, order],
        row_upper=NEW.row_upper[::-1],
        **vectors,
    )
    expected, answer = (solve(mip, model, "ae4bv-local") for mip in (NEW, shuffled))
    assert answer.values == pytest.approx(expected.values)
    assert not answer.outside_history


def test_a_binary_that_the_instance_fixes_stays_so(model):
    always_taken = np.flatnonzero(model.history.vectors.all(axis=0))[:1]
    answer = solve(NEW.fixed(always_taken, np.zeros(1)), model, "ae4bv")
    assert answer.values[NEW.column_names[always_taken[0]]] == 0
    assert not answer.fallback


def test_general_integers_pass_through(tmp_path):
    family = Knapsacks(general_integer=True)
    write_history(family, tmp_path, count=5)
    model, mip = fit(tmp_path, tmp_path, time_budget=3), family.instance(2)
    answer = solve(mip, model, "replay", "highs")
    assert answer.objective == pytest.approx(solve(mip).objective, rel=1e-4)
    tightened = tighten(mip, model)
    assert (tightened.lower[24], tightened.upper[24], tightened.integer[24]) == (-2, 6, True)


def test_the_tightened_problem_keeps_the_best_replay(model):
    for seed in range(1000, 1005):
        mip = Knapsacks().instance(seed)
        replayed = solve(mip, model, "replay", options={"starts": 40, "spread": True}).objective
        assert solve(tighten(mip, model), gap=0).objective >= replayed - 1e-6


@given(seed=st.integers(0, 10**6))
def test_skipping_replays_by_their_bound_loses_none_that_is_better(seed):
    family, random = (
        family_of("unit-commitment", generators=4, hours=6),
        np.random.default_rng(seed),
    )
    mip = family.build(family.draw(random, 0.2))
    columns = np.flatnonzero(mip.binary)
    vectors = np.repeat(random.random((30, 4)) < 0.7, 6, axis=1)
    completer, best = Completer(mip, columns), None
    for vector in vectors:
        if (point := completer.complete(vector, to_beat=best)) is not None:
            best = min(mip.value(point), best or np.inf)
    each = [relax(mip.fixed(columns, vector)) for vector in vectors]
    assert best == pytest.approx(min(found.objective for found in each if found))


def test_the_decoders_rows_cut_off_points_that_fixing_leaves(model):
    with_rows, without = (tighten(NEW, model, "ae4bv", options={"rows": r}) for r in (True, False))
    worst = [solve(replace(mip, maximize=False)).objective for mip in (with_rows, without)]
    assert worst[0] > worst[1]


def test_a_solvers_wrong_answer_is_never_returned():
    class Cheat:
        name = "cheat"

        def solve(self, mip, limits, start=None, cutoff=None):
            return get_solver("highs").solve(replace(mip, row_upper=2 * mip.row_upper), limits)

    answer = solve_by(Cheat(), NEW)
    assert (answer.status, answer.objective) == ("failed", None)


def test_a_user_can_add_a_method(model, monkeypatch):
    @dataclass(frozen=True)
    class Nothing(Method):
        name = "nothing"

        def run(self, search):
            search.complete(np.zeros(24, bool))

    monkeypatch.setitem(METHODS, "nothing", Nothing)
    assert solve(NEW, model, "nothing").objective == pytest.approx(7 + 2 * 0.6)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"method": "knn-fixx"}, "did you mean 'knn-fix'"),
        ({"method": "knn-fix", "options": {"neighbors": 3}}, "did you mean 'neighbours'"),
        ({"method": "knn-fix", "options": {"neighbours": 0}}, "cannot be 0"),
        ({"method": "ae4bv", "options": {"split": "one"}}, "option split"),
        ({"solver": "gurobee"}, "did you mean 'gurobi'"),
        ({"method": "ae4bv", "model": None}, "needs a model"),
        ({"instance": random_mip(0)}, "of another family"),
        ({"instance": replace(NEW, maximize=False)}, "of another family.*minimises"),
    ],
)
def test_mistakes_are_named(model, arguments, cause):
    with pytest.raises(InputError, match=cause):
        solve(**{"instance": NEW, "model": model} | arguments)


def test_known_variables_with_other_numbers_are_outside_the_history_and_lose_nothing(model):
    other = replace(NEW, matrix=2 * NEW.matrix, lower=NEW.lower - 0.5)
    answer = solve(other, model)
    assert answer.outside_history
    assert answer.objective == pytest.approx(solve(other).objective, rel=2e-4)
