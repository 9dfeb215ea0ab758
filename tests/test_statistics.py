from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ae4bv_bench.mip.check import gap_percent
from ae4bv_bench.mip.trajectory import primal_integral, seconds_to_reach
from ae4bv_bench.report.results import Results
from ae4bv_bench.training.confidence import (
    ratio_interval,
    share_lower_bound,
    shifted_geometric_mean,
)
from ae4bv_bench.training.estimate import estimate
from ae4bv_bench.training.method_trials import score
from ae4bv_bench.training.option_race import OptionRace
from ae4bv_bench.training.outcome import Outcome


def test_the_gap_follows_the_sense_and_is_never_negative():
    assert gap_percent(99, 100, maximize=True) == gap_percent(-99, -100, maximize=False) == 1
    assert gap_percent(101, 100, maximize=True) == 0


def test_the_course_of_a_solve():
    course = [(1, None, 120), (2, 50, 110), (4, 100, 105), (9, 100, 100)]
    assert primal_integral(course, 100, maximize=True) == 2 + 2 * 0.5
    assert [seconds_to_reach(course, goal, True) for goal in (40, 100, 101)] == [
        2,
        4,
        None,
    ]


@given(st.lists(st.tuples(st.floats(0.01, 100), st.floats(0.01, 100)), min_size=1, max_size=12))
def test_summaries_lie_where_they_must(pairs):
    slow, fast = np.array(pairs).T
    low, high = ratio_interval(slow, fast)
    assert np.isnan(low) if len(slow) < 4 else low <= slow.sum() / fast.sum() <= high
    assert slow.min() - 1e-9 <= shifted_geometric_mean(slow) <= slow.mean() + 1e-9


def test_the_confidence_bound():
    assert share_lower_bound(100, 100) == pytest.approx(0.05 ** (1 / 100))
    assert share_lower_bound(0, 9) == 0
    assert share_lower_bound(9, 10, candidates=20) < share_lower_bound(9, 10) < 0.9


def test_the_summary_pairs_instances_and_counts_time_outs():
    common = {"perturbation": "5%", "solver": "s", "node": "host/1", "reference_proved": True}
    common |= {"fallback": False, "outside_history": False, "objective": 1.0}
    solves = [("a", "plain", "optimal", 10, 0), ("b", "plain", "time_limit", 30, 0)]
    solves += [
        ("c", "plain", "optimal", 500, 0),
        ("a", "m", "feasible", 1, 2),
        ("b", "m", "feasible", 3, 0),
    ]
    names = ("instance", "method", "status", "seconds", "gap_percent")
    findings = {
        "experiment": {"selection": {"gap_budget_percent": 0.01}},
        "scenarios": [{"label": "5%", "spent_seconds": 80, "given_optima": 5}],
    }
    rows = [common | dict(zip(names, solve, strict=True)) for solve in solves]
    plain, method = Results.of(rows, findings).summary.to_dict("records")
    assert (plain["timeouts"], method["speedup"], method["speedup_is_lower_bound"]) == (1, 10, True)
    assert (method["mean_gap_percent"], method["within_1_percent"], method["payback_solves"]) == (
        1,
        50,
        10,
    )


def race(model, plain_seconds, loses, loss=1.0):
    """Replay costs 0.01 s a start, and has this loss on one instance where `loses` says so."""

    def evaluate(method, indices, limit):
        if method.name == "plain":
            return [Outcome(plain_seconds, 0, False) for _ in indices]
        return [
            Outcome(0.01 * method.starts, loss * (i == 17 and loses(method)), False)
            for i in indices
        ]

    return OptionRace(replace(model, options={}), evaluate, 20, 0.01, 60, 2, wary=True).tuned_model(
        ["replay"], {}
    )


@pytest.mark.parametrize(
    ("unproved", "loss", "starts"), [(False, 0.05, 10), (True, 0.05, 60), (True, 0.02, 10)]
)
def test_against_unproved_answers_a_near_loss_makes_way_for_less(model, unproved, loss, starts):
    def evaluate(method, indices, limit):
        if method.name == "plain":
            return [Outcome(8, 0, False) for _ in indices]
        return [Outcome(0.01 * method.starts, loss * (method.starts < 60), False) for _ in indices]

    selection = OptionRace(
        replace(model, options={}), evaluate, 20, 0.1, 60, 2, wary=True, unproved=unproved
    )
    tuned = selection.tuned_model(["replay"], {})
    assert (tuned.options["replay"]["starts"], tuned.expectation.instances) == (starts, 20)


def test_selection_takes_the_fastest_options_within_the_budget(model):
    def loses(method):
        return method.starts < 40 or not method.spread

    # One more loss as large as its rivals' would break the budget, so nothing is trusted.
    assert race(model, 8, loses, loss=1.0).options["auto"] == {"inside": "plain"}
    tuned = race(model, 8, loses, loss=0.3)
    assert tuned.options == {"replay": {"starts": 40, "spread": True}, "auto": {"inside": "replay"}}
    assert (tuned.expectation.speedup, tuned.expectation.instances) == (pytest.approx(20), 20)


@pytest.mark.parametrize(("plain_seconds", "loses"), [(8, True), (0.11, False)])
def test_selection_says_when_learning_does_not_help(model, plain_seconds, loses):
    tuned = race(model, plain_seconds, lambda method: loses)
    assert tuned.options["auto"] == {"inside": "plain"}
    assert "does not help" in str(tuned.expectation)


def test_a_trial_over_the_budget_ranks_behind_a_slower_one_within_it():
    assert score(0.5, 0, 0.01) < score(5, 0.01, 0.01) < score(0.1, 0.02, 0.01) < score(0.1, 1, 0.01)


@pytest.mark.parametrize("count", [4, 6, 10, 30])
@pytest.mark.parametrize(("spread", "shared"), [(0.3, 0.0), (1.0, 0.0), (0.5, 1.0), (1.0, 0.5)])
def test_the_interval_covers_long_tailed_times(count, spread, shared):
    random, covered = np.random.default_rng(count), 0
    for _ in range(1000):
        hardness = shared * random.normal(size=count)
        slow = 20 * np.exp(hardness + spread * random.normal(size=count) - spread**2 / 2)
        fast = np.exp(hardness + 0.3 * random.normal(size=count) - 0.3**2 / 2)
        low, high = ratio_interval(slow, fast)
        covered += low <= 20 <= high
    assert covered >= 935


def test_unproved_answers_promise_nothing_of_the_budget():
    own, plain = (dict.fromkeys(range(100), Outcome(seconds, 0, False)) for seconds in (1, 50))
    proved = estimate("m", own, plain, 0.01)
    assert proved.promise()["keeps_gap_budget"] and "should stay" in str(proved)
    unproved = replace(proved, unproved_references=90)
    assert unproved.promise()["keeps_gap_budget"] is None
    assert "cannot tell" in str(unproved) and "confidence" not in str(unproved)


def test_a_speed_up_is_paired_by_instance():
    own = {index: Outcome(seconds, 0, False) for index, seconds in enumerate([1, 1, 10, 10])}
    plain = {index: Outcome(50, 0, False) for index in (2, 3)}
    expected = estimate("m", own, plain, 0.01)
    assert (expected.speedup, expected.speedup_low) == (5, None)
    assert "too few for an interval" in str(expected)


def test_few_instances_without_a_loss_promise_no_gap():
    def expected(count, candidates):
        runs = dict.fromkeys(range(count), Outcome(1, 0, False))
        return estimate("m", runs, runs, 0.01, candidates)

    assert expected(50, 1).keeps_budget and not expected(50, 100).keeps_budget
    assert "cannot tell" in str(expected(10, 1)) and "should stay" in str(expected(100, 50))
