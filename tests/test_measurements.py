"""The benchmark commands at a small size. Their counts are checked, never their timings."""

import numpy as np
from suite_support import TINY_SUITE, write_suite
from support import Knapsacks, ae4bv

from ae4bv_bench import load_suite, write_mip
from ae4bv_bench.bench.measurements import promises
from ae4bv_bench.bench.measurements.deadlines import measure_deadlines
from ae4bv_bench.bench.measurements.member_shares import member_shares
from ae4bv_bench.bench.measurements.more_workers import seconds_to_last_gain
from ae4bv_bench.bench.measurements.scaling import measure_scaling
from ae4bv_bench.bench.measurements.suite_runs import SeriesRun
from ae4bv_bench.bench.measurements.tuned_settings import left_out_in_turn, tuned_settings
from ae4bv_bench.bench.suite.day_task import DayTask
from ae4bv_bench.bench.suite.scoring import gap_within
from ae4bv_bench.search.time_share import Step


def test_no_result_is_lost_with_a_node(monkeypatch):
    monkeypatch.setenv("RAY_health_check_period_ms", "500")  # A lost node is noticed sooner.
    lines = ae4bv("measure", "survival", "--count", 400).stdout.splitlines()
    assert {"results received: 400", "results stored: 400", "proved optimal: 400"} <= set(lines)


def test_scaling_learns_cuts_from_its_files():
    assert measure_scaling(instances=30, binaries=100)["cut nonzeros"] > 0


def test_the_moving_series_move_as_they_say():
    first, second, late = (promises.new_coefficient(day).matrix.data for day in (0, 1, 2))
    assert np.sum((first != second) & (second == late)) == 1
    early, later = (promises.drifting_prices(day) for day in (0, 100))
    dearer, cheaper = (early.column_index[f"power[{unit},0]"] for unit in (0, 1))
    assert later.objective[dearer] > 1.4 * early.objective[dearer]
    assert later.objective[cheaper] < 0.75 * early.objective[cheaper]


def test_a_replay_runs_only_the_steps_between_two_gains_side_by_side():
    steps = [Step("any", 1, gain, 10) for gain in (0, 0, 0, 0.1, 0.1, 0, 0.1, 0)]
    assert [seconds_to_last_gain(steps, workers) for workers in (1, 2, 16)] == [7, 4, 3]


def test_deadlines_are_measured_on_whole_commands(tmp_path):
    write_mip(Knapsacks().instance(0), tmp_path / "day.mps")
    (row,) = measure_deadlines(tmp_path / "day.mps", 2, [30], "highs", 1)
    assert row["Answer"] == "yes" and row["Nonzeros"] == 2 * Knapsacks().instance(0).matrix.nnz
    assert row["Largest process (MB)"] > 20 and row["Ended after (s)"] > 0


def test_only_the_answers_of_the_first_half_count_at_half_time():
    record = {"course": [(1, None, 120), (4, 80, 110), (6, 100, 100)], "maximize": True}
    assert [gap_within(record, 100, seconds) for seconds in (2, 5, 6)] == [100, 20, 0]


def test_the_swap_is_timed_in_each_library():
    lines = ae4bv("measure", "swap", "--side", 3, "--days", 2).stdout.splitlines()
    assert [line.split()[0] for line in lines[1:]] == ["Pyomo", "PuLP", "CVXPY"]


def test_a_members_shares_count_each_day_and_series_alike():
    def day(*steps):
        return {"steps": [[name, seconds, gain, 10] for name, seconds, gain in steps]}

    uneven = [
        day(("tabu", 3, 0.9), ("dive/few-cuts", 1, 0)),
        day(("tabu", 1, 0), ("dive", 1, 1e-4)),
    ]
    runs = [SeriesRun("a", {}, uneven), SeriesRun("b", {}, [day(("dive", 9, 0.1)), day()])]
    assert [[*row.values()] for row in member_shares(runs)] == [
        ["dive", "68.8", "75.0", "b 100, a 50"],
        ["tabu", "31.2", "25.0", "a 50"],
    ]


def test_settings_that_suit_only_their_own_series_do_not_carry_over():
    ratios = [[0.5, 0.5, 3], [0.5, 3, 0.5], [3, 0.5, 0.5], [1, 1, 1]]
    trials = [{"config": {"hope": at}, "ratios": own} for at, own in enumerate(ratios)]
    *series, score = left_out_in_turn("abc", trials)
    assert [row["Settings"] for row in series] == ["hope=2", "hope=1", "hope=0"]
    assert (score["Tuned on the others"], score["The median trial"]) == ("3.00", "0.75")


def test_settings_are_tuned_on_the_learning_days_alone(tmp_path, without_ray, monkeypatch):
    series = dict.fromkeys(("one", "other"), TINY_SUITE["series"]["cover"])
    suite = load_suite(write_suite(tmp_path, references=[], series=series))
    tried, perform = [], DayTask.perform

    def watched(task, *arguments):
        tried.extend((task.instance.name, own["hope"]) for own in task.options.values())
        return perform(task, *arguments)

    monkeypatch.setattr(DayTask, "perform", watched)
    rows = list(tuned_settings(suite, ["hope"], 3, None, tmp_path / "run"))
    assert [row["Series"] for row in rows] == ["one", "other", "Score"]
    days, hopes = map(set, zip(*tried, strict=True))
    assert days == {"day-45", "day-46"} and len(tried) == 3 * 2 * 2
    assert len(hopes) == 3 and 2 in hopes and all(1 <= hope <= 4 for hope in hopes)
    refused = ae4bv("measure", "settings", tmp_path / "suite.yaml", "--setting", "hop", status=2)
    assert "hope" in refused.stderr
