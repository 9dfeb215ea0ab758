"""How the solver and the search share their time, on a fake clock with a scripted solver."""

from dataclasses import replace

import numpy as np
import pytest
from metered_support import Metered, Scripted
from support import SOLVERS, Knapsacks, ae4bv, unprovable, wait_until

from ae4bv_bench import Series, solve, write_mip
from ae4bv_bench.errors import SolverUnavailableError
from ae4bv_bench.methods.runner import run_method
from ae4bv_bench.methods.searches import Rens
from ae4bv_bench.mip.reduction import Reducer
from ae4bv_bench.search.jobs import Solve
from ae4bv_bench.search.members import Bound, LocalWorkers
from ae4bv_bench.search.portfolio import Portfolio
from ae4bv_bench.search.run import Run
from ae4bv_bench.search.settings import SearchSettings
from ae4bv_bench.search.time_share import NO_HELP, Contribution, TimeShare
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Limits, Status
from ae4bv_bench.solvers.highs import Highs
from ae4bv_bench.workers.messages import CrashError, Ended

MIP = Knapsacks().instance(0)


def taking(count):
    return np.append(np.arange(24) < count, 0.0)


def shared(
    monkeypatch, share, script=(), gains=(), workers=1, stalls=False, contest=False, alone=False
):
    """Ten seconds in which the search takes steps of 0.2 s, and has `gains` at their times."""
    clock, gains = Metered(monkeypatch, 1), dict(gains)
    run = Run(MIP, clock, Limits(10, threads=workers, workers=workers))
    run.workers, run.rooms = Scripted(clock, script, workers), []
    settings = SearchSettings(**{} if stalls else {"doubling_stall_share": np.inf})
    portfolio = Portfolio(run, share, settings, contest, alone)
    while run.has_work:
        run.rooms.append(portfolio.take_turn())
        clock.now += min(0.2, run.remaining)
        for at in [at for at in gains if at <= run.seconds]:
            run.offer(gains.pop(at))
    portfolio.close()
    return run


@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
def test_the_solver_gets_its_share_and_is_started_once(monkeypatch, share):
    run = shared(monkeypatch, share)
    assert run.workers.ran == pytest.approx(10 * share, abs=0.25) and len(run.workers.jobs) == 1
    assert run.lent_seconds == pytest.approx(run.workers.ran)


def test_a_slow_sub_mip_cannot_take_the_solvers_share(monkeypatch):
    clock = Metered(monkeypatch, 1)
    run = Run(MIP, clock, Limits(10))
    run.workers = Scripted(clock, {}, 1)
    portfolio = Portfolio(run, 0.5, SearchSettings())
    portfolio.lend(1)
    job = run.part_job(Reducer(MIP).part(MIP.lower, MIP.upper), 100)
    job.perform(clock, run.offer)
    portfolio.take_turn()
    assert run.workers.ran == pytest.approx(5, abs=0.01)


def test_the_solver_gets_more_while_the_search_gains_nothing(monkeypatch):
    assert shared(monkeypatch, 0.3, stalls=True).workers.ran > 5


def test_each_side_gets_the_others_incumbents(monkeypatch):
    run = shared(monkeypatch, 0.5, {3: taking(4)}, {1: taking(2), 8: taking(6)})
    assert [point.sum() for point in run.workers.given] == [2, 6]
    assert [value for _, value in run._incumbent.gains] == [MIP.value(taking(n)) for n in (2, 4, 6)]


def test_a_solver_that_has_all_the_time_takes_its_own_path(monkeypatch):
    assert TimeShare(days=5, share=1.0).leaves_solver_alone
    assert not TimeShare(days=5, share=0.8).leaves_solver_alone
    run = shared(monkeypatch, 0.9, {3: taking(4)}, {0: taking(6)}, alone=True)
    assert not run.workers.given and run.point.sum() == 6 and run.contribution.lead is None


def test_the_solver_begins_as_it_would_alone(monkeypatch):
    run = shared(monkeypatch, 0.5, gains={0: taking(1), 0.5: taking(2), 8: taking(6)})
    assert run.workers.jobs[0].start is None
    assert [point.sum() for point in run.workers.given] == [2, 6]


@pytest.mark.parametrize(
    ("script", "sign"),
    [({}, 1), ({1: taking(2)}, 1), ({1: taking(7)}, 0), ({1: taking(2), 7: taking(7)}, -1)],
)
def test_a_contest_shows_what_the_search_adds_to_the_solver_alone(monkeypatch, script, sign):
    run = shared(monkeypatch, 0.75, script, {3: taking(6)}, contest=True)
    assert not run.workers.given and np.sign(run.contribution.lead) == sign


def test_late_gains_earn_credit_and_early_ones_do_not(monkeypatch):
    run = shared(monkeypatch, 0.5, {3: taking(7)}, {0.5: taking(1), 1: taking(6)})
    assert run.contribution.solver_progress > 0 == run.contribution.search_progress


def test_the_solvers_bound_ends_the_search(monkeypatch):
    run = shared(monkeypatch, 0.5, {1: Bound(MIP.value(taking(3)))}, {0: taking(3)})
    assert run.is_settled and run.seconds < 2.5 and run.contribution.proof_seconds < 1.3


def test_an_answer_that_the_solver_hands_over_as_it_stops_is_kept(monkeypatch):
    clock = Metered(monkeypatch, 1)
    run = Run(MIP, clock, Limits(10))
    run.workers = Scripted(clock, {0: Bound(1e6), 1.3: taking(5)}, 1)
    portfolio = Portfolio(run, 0.1, SearchSettings())
    portfolio.lend(1)
    clock.now = 10
    portfolio.wind_down()
    assert run.objective == MIP.value(taking(5))


def test_the_search_outlives_the_solver(monkeypatch):
    run = shared(monkeypatch, 0.9, {1: Ended(error=CrashError("it died"))}, {9: taking(3)})
    assert run.objective == MIP.value(taking(3)) and "went on alone, as it died" in run.notes[0]


@pytest.mark.parametrize(
    ("workers", "share", "threads", "seconds", "mean_room"),
    [(2, 0.5, 1, 10, 1), (2, 0.1, 1, 2, 1.8), (16, 0.25, 4, 10, 12), (16, 0.9, 14, 10, 2)],
)
def test_workers_are_shared_in_the_same_way(
    monkeypatch, workers, share, threads, seconds, mean_room
):
    run = shared(monkeypatch, share, workers=workers)
    assert run.workers.jobs[0].limits.threads == threads
    assert run.workers.ran == pytest.approx(seconds, abs=0.3)
    assert np.mean(run.rooms) == pytest.approx(mean_room, abs=0.05)


def after(time_share, contribution, days):
    shares = []
    for _ in range(days):
        shares.append(time_share.todays_share)
        lead = (
            contribution.search_progress - contribution.solver_progress
            if time_share.is_contest
            else None
        )
        time_share = time_share.after(contribution._replace(lead=lead))
    return time_share, shares


def test_a_series_learns_who_gains_and_keeps_checking():
    time_share, shares = after(TimeShare(), Contribution(0, 1, None), 40)
    assert shares[0] >= 0.5 and np.median(shares) <= 0.15 and max(shares[20:]) > 0.6
    time_share, shares = after(time_share, Contribution(1, 0, None), 40)
    assert time_share.favours_solver and np.median(shares) == 1 > min(shares[20:])


@pytest.mark.parametrize(("lead", "usual"), [(0.05, 0.8), (-0.2, 1.0)])
def test_daily_gains_of_the_search_cannot_overrule_the_contests(lead, usual):
    time_share, shares = TimeShare(), []
    for _ in range(30):
        shares.append(time_share.todays_share)
        time_share = time_share.after(
            Contribution(0, 1, None, lead if time_share.is_contest else None)
        )
    assert min(shares[1:]) >= 0.75 and np.median(shares) == usual


def test_a_large_gain_after_the_solvers_turn_need_not_wait_for_a_contest():
    unbeaten = TimeShare(days=5, share=0.8, lead=0.0)
    assert unbeaten.after(Contribution(0, 1, None)).favours_solver
    assert unbeaten.after(Contribution(0, 7, None)).todays_share <= 0.5


def test_a_sub_mip_that_outgrows_the_licence_costs_only_its_step():
    class Limited(Highs):
        def solve(self, part, *rest):
            if len(part.row_lower) > len(mip.row_lower):
                refused.append(part)
                raise SolverUnavailableError("too large")
            return super().solve(part, *rest)

    mip, refused = unprovable(), []
    answer = run_method(mip, Rens(patience=40, step=0.002), None, Limited(), Limits(10))
    assert refused and answer.objective is not None


def test_past_answers_are_tried_before_a_favoured_solver(tmp_path):
    series = Series(tmp_path / "own.ae4bv", solver="highs", time_limit=1)
    past = series.solve(mip := unprovable())
    model = replace(series.model, time_share={"days": 5, "share": 1.0})
    answer = solve(mip, model, "knn-search", "highs", time_limit=1)
    assert answer.route == ["replay", "original"] and answer.objective <= past.objective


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
    assert answer.route == ["ae4bv-search", "original"]
    assert answer.objective == pytest.approx(solve(MIP).objective)


def test_after_a_day_without_an_answer_the_other_side_has_the_next():
    favoured = TimeShare(days=5, share=1.0, lead=-0.1)
    trial = favoured.after_no_answer()
    assert trial.todays_share <= 0.2 and not trial.favours_solver
    assert trial.after_no_answer().todays_share == 1
    assert trial.after(Contribution(0, 0, None)).todays_share == 1
    assert trial.after(Contribution(0, 0, None, was_first=True)).todays_share <= 0.5


def test_a_series_remembers_a_day_without_an_answer_and_starts_anew_with_another_solver(tmp_path):
    family = Knapsacks()
    mip = family.build(family.draw(np.random.default_rng(0), 0.1))
    series = Series(tmp_path / "model", solver="highs", time_limit=5)
    answer = series.solve(mip)
    blank = replace(answer, objective=None, status=Status.TIME_LIMIT)
    blank.experience = replace(answer.experience, observation=None)
    series.learn(mip, blank)
    time_share = TimeShare.of(series.model, "highs")
    assert (
        time_share.is_search_due and time_share.days == 2 and len(series.model.history.vectors) == 1
    )
    assert TimeShare.of(series.model, "scip") == TimeShare(solver="scip")


@pytest.mark.parametrize(("caught_up", "share"), [(6, 0.9), (0.5, 1.0)])
def test_a_head_start_keeps_its_time_though_the_solver_ends_ahead(monkeypatch, caught_up, share):
    clock = Metered(monkeypatch, 1)
    run = Run(MIP, clock, Limits(10))
    run.workers = Scripted(clock, {0.1: taking(1), caught_up: taking(7)}, 1)
    portfolio = Portfolio(run, 0.9, SearchSettings(), is_left_alone=True)
    clock.now += 0.3
    run.route.append("recreated")
    run.offer(taking(6))
    portfolio.lend()
    portfolio.close()
    after = TimeShare(days=5, share=1.0, lead=-0.2).after(run.contribution)
    assert after.todays_share == share and after.favours_solver
