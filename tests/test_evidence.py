"""Without evidence of a gain at the user's own limit, `auto` is the solver."""

from dataclasses import replace

import pytest
from support import Knapsacks

from ae4bv_bench import Series, solve
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.methods.searches import Ae4bvSearch
from ae4bv_bench.training import option_race
from ae4bv_bench.training.objectives import GapAtEqualTime
from ae4bv_bench.training.outcome import Outcome
from ae4bv_bench.training.race import Candidate, Race


def raced(search, plain, limit=10):
    """Each side is its seconds and primal gaps. The search always has its answer at once."""

    def outcomes(pairs, found):
        return {
            at: Outcome(
                seconds, gap, seconds >= limit, 100 + gap, 100, False, [(found, 100 + gap, None)]
            )
            for at, (seconds, gap) in enumerate(pairs)
        }

    own = Candidate(Ae4bvSearch(), {}, outcomes(search, 0.01))
    alone, objective = Candidate(Plain(), {}, outcomes(plain, 1)), GapAtEqualTime(limit)
    return objective.expectation(Race(None, alone).winner([own], objective), alone, 0.01, 2)


@pytest.mark.parametrize(
    ("search", "plain", "winner"),
    [
        ([(10, 0)] * 4, [(2, 0)] * 4, "plain"),
        ([(10, 0)] * 4, [(10, 0)] * 4, "plain"),
        ([(10, 0)] * 2, [(10, 0.3)] * 2, "plain"),
        ([(10, 1)] * 4, [(10, 0.5)] * 3 + [(10, 50)], "plain"),
        ([(10, 0)] * 2, [(10, 30)] * 2, "ae4bv-search"),
        ([(10, 0)] * 4, [(10, 0.3)] * 4, "ae4bv-search"),
        ([(1, 0)] * 4, [(9, 0)] * 4, "ae4bv-search"),
    ],
)
def test_a_search_wins_only_by_what_it_returns_and_when(search, plain, winner):
    assert raced(search, plain).method == winner


def test_what_was_recommended_runs_at_any_limit(tmp_path):
    series, mip = Series(tmp_path / "m.ae4bv"), Knapsacks().instance(0)
    series.solve(mip)
    model = replace(series.model, expectation=raced([(1, 0)] * 4, [(1, 9)] * 4, limit=1))
    assert {solve(mip, model, time_limit=limit).route[0] for limit in (2, 15)} == {"knn-search"}


@pytest.mark.parametrize(("overtime", "route"), [(0, "plain"), (100, "replay")])
def test_a_slow_machine_does_not_cost_a_quick_route_its_win(tmp_path, monkeypatch, overtime, route):
    series, now = Series(tmp_path / "m.ae4bv"), [0.0]
    series.solve(Knapsacks().instance(0))
    monkeypatch.setattr(option_race, "monotonic", lambda: now[0])

    def evaluate(method, indices, limit):
        now[0] += 3 * len(indices)  # The machine takes long to get round to each solve.
        return [Outcome(15 if method.name == "plain" else 0.5, 0, False) for _ in indices]

    selection = option_race.OptionRace(
        series.model, evaluate, 20, 0.01, 15, 2, seconds=20, wary=True, overtime=overtime
    )
    assert selection.tuned_model(["replay"], {}).options["auto"]["inside"] == route


def test_a_race_that_is_short_of_time_secures_the_safest_options(tmp_path, monkeypatch):
    series, now = Series(tmp_path / "m.ae4bv"), [0.0]
    series.solve(Knapsacks().instance(0))
    monkeypatch.setattr(option_race, "monotonic", lambda: now[0])

    def evaluate(method, indices, limit):
        """With fewer than 120 starts, the losses show only late, and on other instances each."""
        now[0] += len(indices)
        if method.name == "plain":
            return [Outcome(15, 0, False) for _ in indices]
        losing = 20 + method.starts // 10 if method.starts < 120 else None
        return [Outcome(method.starts / 100, 5.0 * (i == losing), False) for i in indices]

    selection = option_race.OptionRace(
        series.model, evaluate, 300, 0.01, 15, 2, seconds=10, wary=True, overtime=300
    )
    options = selection.tuned_model(["replay"], {}).options
    assert options["auto"]["inside"] == "replay" and options["replay"]["starts"] == 120
