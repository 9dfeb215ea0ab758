"""How the solver and the search share their time, on a fake clock with a scripted solver."""

from dataclasses import replace
from threading import Event

import numpy as np
import pytest
from metered_support import Metered
from support import SOLVERS, Knapsacks, ae4bv, unprovable, wait_until

from ae4bv_bench import Series, solve, write_mip
from ae4bv_bench.errors import SolverUnavailableError
from ae4bv_bench.learning.sharing import NO_HELP, Credit, Sharing
from ae4bv_bench.lns.jobs import Solve
from ae4bv_bench.lns.local_crew import LocalCrew
from ae4bv_bench.lns.members import Bound
from ae4bv_bench.lns.portfolio import Portfolio
from ae4bv_bench.lns.run import Run
from ae4bv_bench.lns.settings import LnsSettings
from ae4bv_bench.methods.rens import Rens
from ae4bv_bench.methods.runner import run_method
from ae4bv_bench.mip.reduction import Reducer
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Limits, Status
from ae4bv_bench.solvers.highs import Highs
from ae4bv_bench.workers.messages import CrashError, Ended

MIP = Knapsacks().instance(0)


def taking(count):
    return np.append(np.arange(24) < count, 0.0)


class Scripted:
    """A crew with one member, which sends each message once it has run for that many seconds."""

    def __init__(self, clock, script, size):
        self.clock, self.script, self.size = clock, dict(script), size
        self.jobs, self.given, self.before, self.since = [], [], 0.0, None

    @property
    def ran(self):
        return self.before + (0 if self.since is None else self.clock.now - self.since)

    def prepare(self, solver, count=1):
        (ready := Event()).set()
        return ready

    def start(self, job, solver):
        self.jobs.append(job)
        self.resume()
        return self

    def give(self, incumbent):
        self.given.append(incumbent)

    def news(self, seconds=0.0):
        self.clock.now += seconds and max(seconds, 1e-6)
        return [self.script.pop(at) for at in list(self.script) if at <= self.ran]

    def pause(self):
        self.before, self.since = self.ran, None

    def resume(self):
        self.since = self.clock.now if self.since is None else self.since

    close = pause


def shared(
    monkeypatch, share, script=(), gains=(), workers=1, stalls=False, contest=False, alone=False
):
    """Ten seconds in which the search takes steps of 0.2 s, and has `gains` at their times."""
    clock, gains = Metered(monkeypatch, 1), dict(gains)
    run = Run(MIP, clock, Limits(10, threads=workers, workers=workers))
    run.crew, run.rooms = Scripted(clock, script, workers), []
    settings = LnsSettings(**{} if stalls else {"doubling_stall_share": np.inf})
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
    assert run.crew.ran == pytest.approx(10 * share, abs=0.25) and len(run.crew.jobs) == 1
    assert run.lent_seconds == pytest.approx(run.crew.ran)


def test_a_slow_sub_mip_cannot_take_the_solvers_share(monkeypatch):
    clock = Metered(monkeypatch, 1)
    run = Run(MIP, clock, Limits(10))
    run.crew = Scripted(clock, {}, 1)
    portfolio = Portfolio(run, 0.5, LnsSettings())
    portfolio.lend(1)
    job = run.part_job(Reducer(MIP).part(MIP.lower, MIP.upper), 100)
    job.perform(clock, run.offer)
    portfolio.take_turn()
    assert run.crew.ran == pytest.approx(5, abs=0.01)


def test_the_solver_gets_more_while_the_search_gains_nothing(monkeypatch):
    assert shared(monkeypatch, 0.3, stalls=True).crew.ran > 5


def test_each_side_gets_the_others_incumbents(monkeypatch):
    run = shared(monkeypatch, 0.5, {3: taking(4)}, {1: taking(2), 8: taking(6)})
    assert [point.sum() for point in run.crew.given] == [2, 6]
    assert [value for _, value in run._incumbent.gains] == [MIP.value(taking(n)) for n in (2, 4, 6)]


def test_a_solver_that_has_all_the_time_takes_its_own_course(monkeypatch):
    assert Sharing(days=5, share=1.0).leaves_solver_alone
    assert not Sharing(days=5, share=0.8).leaves_solver_alone
    run = shared(monkeypatch, 0.9, {3: taking(4)}, {0: taking(6)}, alone=True)
    assert not run.crew.given and run.point.sum() == 6 and run.credit.lead is None


def test_the_solver_begins_as_it_would_alone(monkeypatch):
    run = shared(monkeypatch, 0.5, gains={0: taking(1), 0.5: taking(2), 8: taking(6)})
    assert run.crew.jobs[0].start is None
    assert [point.sum() for point in run.crew.given] == [2, 6]


@pytest.mark.parametrize(
    ("script", "sign"),
    [({}, 1), ({1: taking(2)}, 1), ({1: taking(7)}, 0), ({1: taking(2), 7: taking(7)}, -1)],
)
def test_a_contest_shows_what_the_search_adds_to_the_solver_alone(monkeypatch, script, sign):
    run = shared(monkeypatch, 0.75, script, {3: taking(6)}, contest=True)
    assert not run.crew.given and np.sign(run.credit.lead) == sign


def test_late_gains_earn_credit_and_early_ones_do_not(monkeypatch):
    run = shared(monkeypatch, 0.5, {3: taking(7)}, {0.5: taking(1), 1: taking(6)})
    assert run.credit.solver_progress > 0 == run.credit.search_progress


def test_the_solvers_bound_ends_the_search(monkeypatch):
    run = shared(monkeypatch, 0.5, {1: Bound(MIP.value(taking(3)))}, {0: taking(3)})
    assert run.is_settled and run.seconds < 2.5 and run.credit.proof_seconds < 1.3


def test_an_answer_that_the_solver_hands_over_as_it_stops_is_kept(monkeypatch):
    clock = Metered(monkeypatch, 1)
    run = Run(MIP, clock, Limits(10))
    run.crew = Scripted(clock, {0: Bound(1e6), 1.3: taking(5)}, 1)
    portfolio = Portfolio(run, 0.1, LnsSettings())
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
    assert run.crew.jobs[0].limits.threads == threads
    assert run.crew.ran == pytest.approx(seconds, abs=0.3)
    assert np.mean(run.rooms) == pytest.approx(mean_room, abs=0.05)


def after(sharing, credit, days):
    shares = []
    for _ in range(days):
        shares.append(sharing.todays_share)
        lead = credit.search_progress - credit.solver_progress if sharing.is_contest else None
        sharing = sharing.after(credit._replace(lead=lead))
    return sharing, shares


def test_a_series_learns_who_gains_and_keeps_checking():
    sharing, shares = after(Sharing(), Credit(0, 1, None), 40)
    assert shares[0] >= 0.5 and np.median(shares) <= 0.15 and max(shares[20:]) > 0.6
    sharing, shares = after(sharing, Credit(1, 0, None), 40)
    assert sharing.favours_solver and np.median(shares) == 1 > min(shares[20:])


@pytest.mark.parametrize(("lead", "usual"), [(0.05, 0.8), (-0.2, 1.0)])
def test_daily_gains_of_the_search_cannot_overrule_the_contests(lead, usual):
    sharing, shares = Sharing(), []
    for _ in range(30):
        shares.append(sharing.todays_share)
        sharing = sharing.after(Credit(0, 1, None, lead if sharing.is_contest else None))
    assert min(shares[1:]) >= 0.75 and np.median(shares) == usual


def test_a_large_gain_after_the_solvers_turn_need_not_wait_for_a_contest():
    unbeaten = Sharing(days=5, share=0.8, lead=0.0)
    assert unbeaten.after(Credit(0, 1, None)).favours_solver
    assert unbeaten.after(Credit(0, 7, None)).todays_share <= 0.5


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
    model = replace(series.model, sharing=Sharing(days=5, share=1.0))
    answer = solve(mip, model, "knn-search", "highs", time_limit=1)
    assert answer.route == ["replay", "original"] and answer.objective <= past.objective


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_running_solver_takes_an_incumbent(solver):
    mip, weights = unprovable(), np.random.default_rng(0).integers(1, 99, (8, 70))
    planted = np.append(np.random.default_rng(1).random(70) < 0.5, np.zeros(16))
    mip.row_lower[:] = mip.row_upper[:] = weights @ planted[:70]
    member, heard = LocalCrew().start(Solve(mip, Limits(100)), get_solver(solver)), []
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
    favoured = Sharing(days=5, share=1.0, lead=-0.1)
    trial = favoured.after_no_answer()
    assert trial.todays_share <= 0.2 and not trial.favours_solver
    assert trial.after_no_answer().todays_share == 1
    assert trial.after(Credit(0, 0, None)).todays_share == 1
    assert trial.after(Credit(0, 0, None, was_first=True)).todays_share <= 0.5


def test_a_series_remembers_a_day_without_an_answer_and_starts_anew_with_another_solver(tmp_path):
    family = Knapsacks()
    mip = family.build(family.draw(np.random.default_rng(0), 0.1))
    series = Series(tmp_path / "model", solver="highs", time_limit=5)
    answer = series.solve(mip)
    blank = replace(answer, objective=None, lesson=None, status=Status.TIME_LIMIT)
    series.learn(mip, blank)
    sharing = series.model.sharing
    assert sharing.is_search_due and sharing.days == 2 and len(series.model.history.vectors) == 1
    assert sharing.with_solver("scip") == Sharing(solver="scip")


@pytest.mark.parametrize(("caught_up", "share"), [(6, 0.9), (0.5, 1.0)])
def test_a_head_start_keeps_its_time_though_the_solver_ends_ahead(monkeypatch, caught_up, share):
    clock = Metered(monkeypatch, 1)
    run = Run(MIP, clock, Limits(10))
    run.crew = Scripted(clock, {0.1: taking(1), caught_up: taking(7)}, 1)
    portfolio = Portfolio(run, 0.9, LnsSettings(), is_left_alone=True)
    clock.now += 0.3
    run.route.append("recreated")
    run.offer(taking(6))
    portfolio.lend()
    portfolio.close()
    after = Sharing(days=5, share=1.0, lead=-0.2).after(run.credit)
    assert after.todays_share == share and after.favours_solver
