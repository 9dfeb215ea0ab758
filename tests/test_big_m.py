"""No answer breaks a row, and no status claims more than is so."""

from dataclasses import replace

import numpy as np
import pytest
from big_m_support import KINDS, one_machine, switched_rows, worst_excess
from hypothesis import given, settings
from hypothesis import strategies as st
from support import SOLVERS, Knapsacks, solve_by

from ae4bv_bench import InputError, MipBuilder, Series, load_solution, solve
from ae4bv_bench.mip.big_m import largest_m, with_indicators, with_smaller_ms
from ae4bv_bench.mip.check import violation
from ae4bv_bench.mip.reduction import Reducer
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Limits, Recorder, Solver, Status

POWERS = range(4, 10)


def assert_right(answer, mip, best, is_proof=True):
    if best is None:
        assert (answer.status, answer.objective, answer.bound) == ("infeasible", None, None)
        return
    assert worst_excess(mip, answer.values) < 1e-5
    assert all(mip.sign * (point.primal - best) > -1e-3 for point in answer.course if point.primal)
    if is_proof or answer.status == "optimal":
        assert (answer.status, answer.objective) == ("optimal", pytest.approx(best, 1e-4, 1e-4))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("power", POWERS)
@settings(max_examples=5)
@given(seed=st.integers(0, 10**6), kind=st.sampled_from(KINDS))
def test_answers_agree_with_enumeration(tmp_path_factory, solver, power, seed, kind):
    series = Series(tmp_path_factory.mktemp("big") / "m.ae4bv", solver=solver)
    for day in (seed, seed + 6):
        mip, best = kind(day, 10.0**power)
        assert_right(solve(mip, solver=solver), mip, best)
        assert_right(series.solve(mip, learn=False, method="replay"), mip, best, is_proof=False)
        assert_right(series.solve(mip, learn=False, method="replay", prove=True), mip, best)
        assert_right(series.solve(mip, prove=day == seed), mip, best)


def either(big, most=3.0):
    mip = MipBuilder("either", maximize=True)
    x, y = mip.column("x", upper=most, cost=1), mip.binary("y", 1)
    mip.row("either", [(x, 1), (y, big)], upper=big)
    return mip.build()


@pytest.mark.parametrize("power", POWERS)
def test_no_tolerance_grows_with_m(power, tmp_path):
    mip = either(big := 10.0**power)
    assert violation(mip, np.array([0, 1 - 1e-7])) is None
    assert "'either'" in violation(mip, np.array([0.001, 1]))
    assert "'either'" in violation(mip, np.array([0.01, 1 - 0.01 / big]))
    assert "'either'" in violation(replace(mip, integer=np.zeros(2, bool)), np.array([0.01, 1]))
    assert Reducer(mip).tightened(np.array([0.01, 0]), np.array([0.01, 1]))[1].tolist() == [0.01, 0]
    assert Reducer(mip).part(np.array([0.01, 1]), np.array([0.01, 1])) is None
    (tmp_path / "a.sol").write_text(f"x 0.01\ny {1 - 0.01 / big!r}\n")
    with pytest.raises(InputError, match="'either' is violated"):
        load_solution(mip, tmp_path / "a.sol")


@given(seed=st.integers(0, 10**6))
def test_smaller_ms_and_indicators_keep_exactly_the_same_answers(seed):
    random = np.random.default_rng(seed)
    mip = switched_rows(seed, 1e7)[0]
    mip = replace(mip, upper=np.minimum(mip.upper, 3))
    assert largest_m(with_smaller_ms(mip)) < 200 and with_indicators(mip).special.indicators
    others = (with_smaller_ms(mip), with_indicators(mip))
    for point in random.integers(0, mip.upper + 1, (40, 9)).astype(float):
        assert {violation(m, point) is None for m in others} == {violation(mip, point) is None}


class Altered(Solver):
    """HiGHS, whose results `alter` may change."""

    name = "altered"

    def __init__(self, alter):
        self.alter, self.calls = alter, 0

    def solve(self, mip, limits, start=None, cutoff=None):
        self.calls += 1
        return self.alter(self.calls, get_solver("highs").solve(mip, limits, start, cutoff))


@pytest.mark.parametrize("lie", [{"bound": 100.0}, {"status": Status.INFEASIBLE, "bound": None}])
@pytest.mark.parametrize(("lies", "status"), [(1, "optimal"), (99, "feasible")])
def test_an_answer_beyond_a_proof_is_an_alarm(lie, lies, status):
    mip = Knapsacks().instance(0)
    solver = Altered(lambda call, result: replace(result, **lie) if call <= lies else result)
    answer = solve_by(solver, mip)
    assert (answer.status, answer.objective) == (status, pytest.approx(solve(mip).objective, 1e-4))
    assert answer.notes[0].startswith("warning: altered") and "is an answer" in answer.notes[0]
    assert answer.bound is None if status == "feasible" else answer.bound >= answer.objective - 1e-6


def test_a_failed_solve_gives_no_bound():
    mip = one_machine(1, 100)[0]
    assert Recorder(mip, Limits()).result(Status.FAILED, None, 0.0).bound is None

    class Failing(Solver):
        name = "failing"

        def solve(self, mip, limits, start=None, cutoff=None):
            return Recorder(mip, limits).result(Status.FAILED, None, 0.0)

    answer = solve_by(Failing(), mip, method="rens")
    assert (answer.status, answer.objective, answer.bound) == ("failed", None, None)


def selling(price, kind):
    mip = MipBuilder("selling")
    permit, other = mip.binary("permit", 5), mip.binary("other", 1)
    mip.row("one", [(permit, 1), (other, 1)], lower=1)
    sell = mip.column("sell", cost=price, integer=kind == "integer")
    if kind == "indicator":
        mip.indicator("capped", permit, False, [(sell, 1)], upper=4)
    return mip.build()


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("kind", ["continuous", "integer", "indicator"])
def test_an_unbounded_day_is_unbounded_with_a_history_too(tmp_path, solver, kind):
    if (solver, kind) == ("highs", "indicator"):
        pytest.skip("HiGHS has no indicator constraints")
    series = Series(tmp_path / "m.ae4bv", solver=solver)
    assert [series.solve(selling(price, kind)).objective for price in (1, 2)] == [1, 1]
    for method in ("plain", "auto", "replay", "fix-constant", "rens"):
        answer = series.solve(selling(-1, kind), method=method)
        assert (answer.status, answer.values, answer.bound) == ("unbounded", None, None), method
    assert len(series.model.history.vectors) == 2


def test_a_bounded_day_with_indicators_still_uses_its_history(tmp_path):
    mip = selling(-1, "indicator")
    (row,) = mip.special.indicators
    capped = replace(mip, special=replace(mip.special, indicators=(row, row._replace(value=True))))
    series = Series(tmp_path / "m.ae4bv", solver="scip", method="replay")
    assert [series.solve(capped).route for _ in range(2)][1] == ["replay"]
