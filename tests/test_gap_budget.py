"""Stopping early, on a fake clock on which a scripted solver finds the answers."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from metered_support import metered
from suite_support import TINY_SUITE, write_suite
from support import Knapsacks, ae4bv, unprovable

from ae4bv_bench import InputError, Series, load_suite, run_suite, solve, write_mip
from ae4bv_bench.bench.measurements.early_stops import replayed_stops
from ae4bv_bench.bench.measurements.suite_runs import SeriesRun
from ae4bv_bench.search.gap_budget import earliest_stop, loss_at_stop


def taking(count, waste=0.0):
    """A unit of waste costs about 0.3% of six items."""
    return np.append(np.arange(24) < count, waste)


def solved(series, day, script, percent=0.1, **settings):
    """Days differ only by a constant, and no past answer is replayed."""
    mip = replace(Knapsacks().instance(0), offset=7.0 + day / 1000)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("ae4bv_bench.search.openings.Search.complete", lambda *_: None)
        patch.setattr("ae4bv_bench.search.openings.Engine.solve", lambda *_: None)
        settings |= {"series": series, "gap_budget_percent": percent}
        return metered(mip, ["choices"], script, cores=2, **settings)[0]


QUICK = {0.1: taking(6, waste=1), 0.3: taking(6)}
LATE = QUICK | {7: taking(8)}


def test_it_stops_once_there_is_evidence_and_checks_on_itself(tmp_path):
    series = Series(tmp_path / "m.ae4bv")
    days = [solved(series, day, QUICK) for day in range(12)]
    full, early = ["time limit"], ["gap budget"]
    assert [day.stop_reason for day in days] == full * 5 + early * 5 + full + early
    assert "0 of the 5" in days[0].notes[0] and days[10].forgone_percent == 0
    assert days[5].status == "feasible" and days[5].seconds < 1 and days[5].saved_seconds > 9
    assert days[5].objective == pytest.approx(days[0].objective, abs=0.1)
    assert "stopped 6 days early" in series.report(tmp_path / "report.html").read_text()
    assert solved(series, 12, QUICK, None).stop_reason == "time limit"
    assert solved(series, 13, QUICK, time_limit=60).stop_reason == "time limit"


def test_after_a_drift_it_uses_the_whole_limit_again(tmp_path):
    series = Series(tmp_path / "m.ae4bv")
    days = [solved(series, day, QUICK if day < 9 else LATE) for day in range(14)]
    assert days[9].stop_reason == "gap budget" and days[10].forgone_percent > 10
    assert {day.stop_reason for day in days[10:]} == {"time limit"}


def test_a_slow_first_day_soon_leaves_the_evidence(tmp_path):
    series, slow = Series(tmp_path / "m.ae4bv"), {0.1: taking(6, waste=6), 3.8: taking(6)}
    days = [solved(series, day, QUICK if day else slow) for day in range(19)]
    assert 7 < days[5].seconds < 8 and days[6].stop_reason == "time limit"
    assert days[-1].seconds < 1 and days[-1].stop_reason == "gap budget"


def test_a_large_gain_that_came_early_on_every_day_may_yet_come_late(tmp_path):
    series = Series(tmp_path / "m.ae4bv")
    for day in range(5):
        solved(series, day, {0.1: taking(5), 2: taking(6)})
    answer = solved(series, 5, {0.1: taking(5), 8: taking(6)})
    assert sum(answer.values.values()) == 6 and "too much too late" in answer.notes[0]


def test_a_day_that_still_gains_goes_on(tmp_path):
    series = Series(tmp_path / "m.ae4bv")
    for day in range(5):
        solved(series, day, QUICK)
    answer = solved(series, 5, {0.5 * 1.6**n: taking(n + 1) for n in range(6)})
    assert sum(answer.values.values()) == 6 and answer.seconds > 5


@given(st.integers(0, 10**6), st.sampled_from([0.01, 0.1, 1.0]))
def test_the_mean_loss_on_new_days_stays_within_the_budget(seed, percent):
    def curve():
        times = np.sort(random.lognormal(-1, 1, 6))
        return list(zip(times, [*-np.sort(-random.lognormal(-2, 1.5, 5)), 0.0], strict=True))

    random, losses = np.random.default_rng(seed), []
    for _ in range(30):
        earliest = earliest_stop([curve() for _ in range(10)], percent)
        losses.append(loss_at_stop(curve(), earliest, percent))
    assert np.mean(losses) <= percent


def test_the_command_stops_the_real_solver_and_says_so(tmp_path):
    for day in range(6):
        write_mip(replace(unprovable(), offset=1.0 + day), tmp_path / f"{day}.mps")
    arguments = ("--solver", "highs", "--method", "plain", "--time-limit", 0.6, "--json")
    done = ae4bv("series", tmp_path, "--out", tmp_path / "out", "--gap-budget", 1000, *arguments)
    reasons = [json.loads(line)["stop_reason"] for line in done.stdout.splitlines()]
    assert reasons == ["time limit"] * 5 + ["gap budget"]


def test_a_budget_is_a_percentage_and_no_proof():
    for settings in ({"gap_budget_percent": -1}, {"gap_budget_percent": 1, "prove": True}):
        with pytest.raises(InputError, match="gap budget"):
            solve(Knapsacks().instance(0), **settings)


def test_a_replay_stops_on_the_days_on_which_a_series_would(tmp_path):
    def days(name, percent):
        series = Series(tmp_path / name)
        return [solved(series, d, QUICK if d < 9 else LATE, percent) for d in range(14)]

    full, stopped = days("full.ae4bv", None), days("stopped.ae4bv", 0.1)
    terms = {"limits": {"time_limit": 10}, "instances": {"test": 8}}
    run = SeriesRun("any", terms, [day.as_dict() | {"maximize": True} for day in full])
    row = replayed_stops(run, 0.1)
    assert row["Days stopped early"] == sum(d.stop_reason == "gap budget" for d in stopped[6:]) == 4
    lost = sum(1 - own.objective / best.objective for own, best in zip(stopped, full, strict=True))
    assert float(row["Mean loss (%)"]) == pytest.approx(100 * lost / 8, rel=0.01)
    steady = SeriesRun("any", terms, run.records[:9])
    losses = [float(replayed_stops(steady, 0.1, factor)["Mean loss (%)"]) for factor in (1, 5)]
    assert losses[0] == 0 < losses[1]


def test_a_suite_gives_the_budget_to_the_method_that_has_one(tmp_path, without_ray):
    budgeted = {"name": "knn-search", "variant": "budget", "gap_budget_percent": 0.1}
    series = {"cover": TINY_SUITE["series"]["cover"]}
    path = write_suite(tmp_path, series=series, references=[], methods=["knn-search", budgeted])
    solves = run_suite(load_suite(path), tmp_path / "run").solves
    is_budgeted = solves.notes.str.contains("gap budget") | solves.forgone_percent.notna()
    assert set(solves.method[is_budgeted]) == {"knn-search/budget"}
    replay = ae4bv("measure", "gap-budget", tmp_path / "run").stdout.splitlines()
    assert "Times sooner" in replay[0] and replay[1].split()[0] == "cover"
