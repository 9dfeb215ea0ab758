"""A verdict's figures speak of what it advises."""

import pytest

from ae4bv_bench import Answer
from ae4bv_bench.report.results import Results, Solve, instance_rows
from ae4bv_bench.report.verdict import verdicts
from ae4bv_bench.solvers.base import BoundPoint, Status


def verdict_on(
    objective, seconds, kind=None, plain_objective=100, method="replay", slow=100, route=None
):
    """`plain` returns after a second. A slow method finds the optimum, 100. None is no answer."""

    def solve(method, objective, seconds):
        status = Status.TIME_LIMIT if objective is None else Status.FEASIBLE
        answer = Answer(status, method, "highs", seconds, objective)
        answer.course = [BoundPoint(seconds, objective, None)]
        return Solve(method, answer.as_dict() | {"maximize": False, "node": "here"}, {}, 10, 1)

    solves = [solve(method, objective, seconds), solve("plain", plain_objective, 1)]
    solves += [solve("knn-fix", slow, 5)]
    rows = [row for day in range(5) for row in instance_rows("own", f"day{day}", None, solves)]
    scenario = {"label": "own", "kind": kind, "gap_budget_percent": 0.01, "spent_seconds": 0}
    route = route or method
    model = {"expectation": {"method": route}, "options": {"auto": {"inside": route}}}
    scenario |= {"given_optima": 0, "model": model}
    findings = {"experiment": {"selection": {"gap_budget_percent": 0.01}}}
    summary = Results.of(rows, findings | {"scenarios": [scenario]}).summary
    (verdict,) = verdicts(summary, [scenario])
    return verdict


def test_a_fast_method_that_loses_too_much_gets_no_headline_under_use_plain():
    lossy, sound = verdict_on(105, 0.1, route="plain"), verdict_on(100, 0.1)
    assert (lossy.advice, lossy.figures) == ("Use plain", [])
    assert "replay, lost 5.0000% on average" in lossy.cautions[0]
    assert (sound.advice, sound.figures[0][0]) == ("Use replay", "10.0×")


def test_plain_is_not_advised_over_a_faster_method_that_loses_less_than_it():
    better, worse = (verdict_on(own, 0.1, plain_objective=102) for own in (101, 103))
    assert better.advice == "Use replay"
    assert [figure for figure, *_ in better.figures[:2]] == ["10.0×", "1.0000%"]
    assert "by plain, which lost 2.0000%" in better.cautions[0]
    assert worse.advice == "plain did best, but the model runs replay"


def test_auto_is_not_blamed_alone_where_plain_is_over_the_budget_too():
    alone, both = (verdict_on(101, 1, plain_objective=own, method="auto") for own in (100, 102))
    assert alone.cautions[-1] == "auto lost 1.0000% on average, which is over the budget."
    assert both.cautions[-1] == alone.cautions[-1] + " So is plain's loss of 2.0000%."


@pytest.mark.parametrize("method", ["auto", "replay"])
def test_no_method_is_advised_where_none_has_an_answer(method):
    verdict = verdict_on(None, 1, plain_objective=None, method=method, slow=None)
    assert (verdict.advice, verdict.figures) == ("No method found an answer", [])


def test_plain_is_not_advised_where_only_others_have_an_answer():
    verdict = verdict_on(100 + 1e-9, 1, plain_objective=None, method="auto")
    assert verdict.advice == "Use auto"
    assert verdict.figures[0] == ("100%", "of the instances answered", "plain answered 0%")
    assert verdict_on(105, 0.1, plain_objective=None, route="knn-fix").advice == "Use knn-fix"
    assert verdict_on(None, 1, method="auto", slow=None, route="plain").advice == "Use plain"


def test_only_what_the_model_runs_is_advised():
    cautious, refuted = verdict_on(100, 0.1, route="plain"), verdict_on(100, 0.1, route="knn-fix")
    assert (cautious.advice, cautious.figures) == ("Use plain", [])
    assert "replay did better, 10.0× as fast" in cautious.cautions[0]
    assert refuted.advice == "replay did best, but the model runs knn-fix"
    assert "--method replay" in refuted.cautions[0]


def test_a_slower_series_is_called_later():
    figure, meaning, _ = verdict_on(100, 2, "series").figures[1]
    assert figure == "2.0×" and meaning.startswith("later")


def test_a_series_opens_with_its_loss_beside_the_solvers():
    figure, _, beside = verdict_on(105, 2, "series").figures[0]
    assert (figure, beside) == ("5.00%", "plain has 0.00% on 5 compared days")
