"""How the members share their time, on a fake clock with a scripted solver."""

from dataclasses import replace

import numpy as np
import pytest
from metered_support import Metered, metered
from support import SOLVERS, Knapsacks, ae4bv, family_of, unprovable, wait_until

from ae4bv_bench import Series, solve, write_mip
from ae4bv_bench.errors import SolverUnavailableError
from ae4bv_bench.search.jobs import Solve
from ae4bv_bench.search.members import Bound, LocalWorkers
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.solvers.highs import Highs
from ae4bv_bench.workers.messages import CrashError, Ended

NO_HELP = "Learning does not help on this series"
MIP, LOTS = Knapsacks().instance(0), family_of("lot-sizing", items=6, weeks=10)
BEST = np.array(list(solve(MIP, solver="highs", gap=0).values.values()))
# At this pace no sub-MIP is solved in time, so that only the script brings answers.
HELPLESS = {"members": ["useless"], "pace": 0.1}


def taking(count):
    return np.append(np.arange(24) < count, 0.0)


def lots(day):
    return LOTS.build(LOTS.draw(np.random.default_rng(day), 0.1))


def seconds_of(answer, name):
    return sum(step.seconds for step in answer.steps if step.neighbourhood == name)


def series_with_past(path, mip, **accounts):
    """Each member's earnings and seconds on an average day."""
    series = Series(path / "m.ae4bv")
    metered(mip, ["doubtful"], series=series)
    entry = next(iter(series.model.schedule.values()))
    past = {name: entry._make((*account, 12)) for name, account in accounts.items()}
    series.update(lambda model: replace(model, schedule=past))
    return series


def test_on_one_core_the_side_that_gains_gets_more_and_the_solver_is_started_once(tmp_path):
    def solver_with(script):
        series = series_with_past(
            tmp_path / str(len(script)), opposite, useless=(3, 5), original=(0.02, 2)
        )
        return metered(MIP, script=script, series=series, start=nothing, **HELPLESS)

    opposite = replace(MIP, objective=-MIP.objective)
    nothing = dict.fromkeys(MIP.column_names, 0)
    _, idle = solver_with({})
    answer, gaining = solver_with({0.4 * n: taking(n) for n in range(1, 10)})
    assert gaining.ran > idle.ran + 1 > 1 and idle.ran < 5 and len(gaining.jobs) == 1
    assert answer.solver_seconds == pytest.approx(gaining.ran, abs=0.01)


def test_the_best_member_goes_first_though_it_has_had_most_of_the_time(tmp_path):
    series = series_with_past(
        tmp_path, lots(0), doubtful=(3, 8), useless=(0.1, 0.5), original=(0, 1)
    )
    answer, _ = metered(lots(1), ["useless", "doubtful"], series=series)
    assert (answer.steps[0].neighbourhood, answer.steps[0].size) == ("doubtful", 12)
    assert seconds_of(answer, "useless") > 0


def test_a_late_gain_earns_more_than_an_early_one_and_a_first_answer_counts_apart(tmp_path):
    def reward(name, script):
        series = Series(tmp_path / f"{name}.ae4bv")
        metered(MIP, script=script, series=series, **HELPLESS)
        return series.model.schedule["original"].reward

    first = {0.1: taking(1)}
    late, early = reward("late", first | {3: BEST}), reward("early", first | {0.7: BEST})
    assert late > 1.3 * early > reward("first", first) == 0


def test_a_solver_that_used_to_answer_first_does_not_keep_a_day_on_which_it_fails(tmp_path):
    series = Series(tmp_path / "m.ae4bv")
    metered(MIP, script={0.1: taking(3)}, series=series, **HELPLESS)
    answer, solver = metered(
        replace(MIP, row_lower=MIP.row_upper - 1e-3), series=series, **HELPLESS
    )
    assert answer.objective is None and seconds_of(answer, "useless") > 0 < solver.ran


def test_time_goes_to_the_member_that_gains_and_none_is_shut_out(tmp_path):
    series, members = Series(tmp_path / "m.ae4bv"), ["useless", "doubtful"]
    days = [
        metered(lots(day), members, series=series, time_limit=2, pace=40)[0] for day in range(6)
    ]
    useless, useful = (sum(seconds_of(day, name) for day in days[2:]) for name in members)
    assert useful > 2 * useless > 0


def test_the_time_does_not_depend_on_the_objectives_scale_or_constant():
    def turns(mip):
        answer, _ = metered(mip, script=script, gap=0, **HELPLESS)
        return [(turn.region, round(turn.gain, 6)) for turn in answer.experience.turns]

    script = {0.4 * n: taking(n) for n in range(1, 10)}
    usual = turns(MIP)
    assert len({gain for _, gain in usual}) > 5
    assert turns(replace(MIP, objective=1000 * MIP.objective, offset=1e8)) == usual


def test_on_one_core_the_solver_begins_as_it_would_alone_and_then_gets_our_answers():
    answer, solver = metered(lots(0), ["doubtful"])
    assert solver.jobs[0].start is None and solver.given
    assert lots(0).value(solver.given[-1]) == pytest.approx(answer.objective)


@pytest.mark.parametrize(("cores", "threads"), [(2, 1), (3, 1), (16, 8)])
def test_with_a_core_to_spare_the_solver_takes_its_own_course_to_the_end(cores, threads):
    script = {3: Bound(MIP.value(BEST) + 9), 10.4: BEST, 10.5: Bound(MIP.value(BEST) + 5)}
    start = dict(zip(MIP.column_names, taking(3), strict=True))
    answer, solver = metered(MIP, script=script, cores=cores, start=start, **HELPLESS)
    (job,) = solver.jobs
    assert job.limits.threads == threads and job.limits.time_limit > 9.99 and job.start is None
    assert not solver.given and solver.ran > 10 and seconds_of(answer, "useless") > 8
    assert answer.objective == MIP.value(BEST) and answer.seconds < 11
    assert answer.bound <= MIP.value(BEST) + 5


def test_a_rough_lp_stands_in_for_one_that_is_too_slow_and_is_no_bound(tmp_path, monkeypatch):
    monkeypatch.setattr(Metered, "lp_seconds", 100)
    series = Series(tmp_path / "m.ae4bv")
    days = [metered(lots(day), ["useless"], series=series, pace=200)[0] for day in range(4)]
    first, *_, last = ([turn.region for turn in day.experience.turns] for day in days)
    assert first.index("relaxation") < first.index("rough-relaxation") < first.index("rounding")
    assert "relaxation" not in last[: last.index("rough-relaxation")]
    assert all(day.objective and day.bound is day.relaxed_bound is None for day in days)


def test_no_opening_has_a_second_turn_where_the_exact_lp_follows_a_rough_one(tmp_path, monkeypatch):
    series = Series(tmp_path / "m.ae4bv")
    for day, lp_seconds in enumerate([100, 100, 100, 0]):
        monkeypatch.setattr(Metered, "lp_seconds", lp_seconds)
        answer, _ = metered(lots(day), ["useless"], series=series, pace=200)
    turns = [turn.region for turn in answer.experience.turns]
    assert turns.index("rough-relaxation") < turns.index("rounding") < turns.index("relaxation")
    assert turns.count("rounding") == turns.count("rough-relaxation") == 1


def test_the_solvers_bound_ends_the_search():
    start = dict(zip(MIP.column_names, BEST, strict=True))
    answer, _ = metered(MIP, script={1: Bound(MIP.value(BEST))}, start=start, **HELPLESS)
    assert (answer.status, answer.stop_reason) == ("optimal", "proof") and answer.seconds < 4


def test_the_search_outlives_the_solver():
    answer, _ = metered(lots(0), script={0.2: Ended(error=CrashError("it died"))})
    assert answer.objective and answer.steps and "went on alone, as it died" in answer.notes[0]


def test_a_day_without_an_answer_still_tells_how_to_share_the_next(tmp_path):
    series = Series(tmp_path / "m.ae4bv")
    metered(MIP, script={1: taking(3)}, series=series, **HELPLESS)
    before, today = series.model, replace(MIP, row_lower=MIP.row_upper - 1e-3, upper=BEST * 0 + 1)
    assert metered(today, series=series, **HELPLESS)[0].objective is None
    assert len(series.model.history) == 1 and series.model.schedule != before.schedule


def test_a_sub_mip_that_outgrows_the_licence_costs_only_its_step(monkeypatch):
    def limited(highs, part, *rest):
        if len(part.row_lower) > len(mip.row_lower):
            refused.append(part)
            raise SolverUnavailableError("too large")
        return usual(highs, part, *rest)

    mip, refused, usual = unprovable(), [], Highs.solve
    monkeypatch.setattr(Highs, "solve", limited)
    answer = solve(mip, None, "rens", "highs", options={"patience": 20, "step": 0.002})
    assert refused and answer.objective is not None


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_running_solver_takes_an_incumbent(solver):
    mip, weights = unprovable(), np.random.default_rng(0).integers(1, 99, (8, 70))
    planted = np.append(np.random.default_rng(1).random(70) < 0.5, np.zeros(16))
    mip.row_lower[:] = mip.row_upper[:] = weights @ planted[:70]
    member, heard = LocalWorkers().start(Solve(mip, Limits(100)), get_solver(solver)), []
    try:
        wait_until(lambda: member.news(0.1))
        member.pause()
        member.give(planted)
        member.resume()
        wait_until(lambda: heard.extend(member.news(0.1)) or isinstance([0, *heard][-1], Ended), 60)
    finally:
        member.close()
    assert (heard[-1].result.result.status, heard[-1].result.result.objective) == ("optimal", 1)


def test_an_easy_series_is_left_to_the_solver_and_the_user_is_told(tmp_path):
    for number in range(3):
        write_mip(Knapsacks().instance(number), tmp_path / f"{number}.mps")
    done = ae4bv("series", tmp_path, "--out", tmp_path / "out", "--solver", "highs")
    assert NO_HELP in done.stderr and NO_HELP in (tmp_path / "out/report.html").read_text()
    answer = Series(tmp_path / "out/model.ae4bv").solve(MIP, solver="highs", time_limit=100)
    assert answer.route == ["knn-search", "original"]
    assert answer.objective == pytest.approx(solve(MIP).objective)


def test_a_late_lp_does_not_take_the_reported_bound_back():
    answer, _ = metered(MIP, script={0.1: Bound(MIP.value(BEST) + 1)}, gap=0, **HELPLESS)
    bounds = [point[2] for point in answer.course if point[2] is not None]
    assert "rounding" in answer.route and len(bounds) > 2 and bounds == sorted(bounds, reverse=True)
