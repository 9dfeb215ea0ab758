"""Interrupts, crashes and full disks cost no finished answer, and no old one passes for new."""

import errno
import json
import os
import signal
import subprocess
import sys
import threading
from dataclasses import dataclass, replace

import pytest
from experiment_support import stored
from support import ROOT, SOLVERS, Knapsacks, ae4bv, objective_in, unprovable, values_in, wait_until

from ae4bv_bench import (
    Ae4bvError,
    InputError,
    InputWarning,
    Interrupted,
    Method,
    MipBuilder,
    Series,
    load_model,
    solve,
    write_mip,
)
from ae4bv_bench._plumbing import interrupts
from ae4bv_bench.daily.answer_file import store_answer
from ae4bv_bench.daily.series_run import SeriesRun
from ae4bv_bench.methods.registry import METHODS
from ae4bv_bench.mip.solution_file import read_solution
from ae4bv_bench.solvers import get_solver, usable_solver

ANNOUNCING = ("--plugin", ROOT / "tests/announcing_plugin.py")


def stopped(number, *arguments):
    with subprocess.Popen(
        [sys.executable, "-m", "ae4bv_bench", *arguments, *ANNOUNCING],
        stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:  # fmt: skip
        try:
            announced = float(next(line for line in process.stderr if line[:4] == "has ")[4:])
            # A terminal sends Ctrl-C to the whole group.
            (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
            output, errors = process.communicate(timeout=60)
        finally:
            process.kill()
    assert process.returncode == 128 + number and "Traceback" not in errors, errors
    assert "Stopped." in errors and "same command" in errors
    return announced, output


@pytest.mark.parametrize("solver", SOLVERS)
def test_ctrl_c_still_reaches_the_program_after_a_solve(tmp_path, solver):
    write_mip(Knapsacks().instance(0), tmp_path / "day.mps")
    program = (
        "import signal, sys, ae4bv_bench\n"
        "signal.signal(signal.SIGINT, lambda *_: sys.exit(7))\n"
        f"ae4bv_bench.solve('day.mps', solver='{solver}')\n"
        "signal.raise_signal(signal.SIGINT)"
    )
    assert subprocess.run([sys.executable, "-c", program], cwd=tmp_path).returncode == 7


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_stopped_solve_writes_its_best_answer(tmp_path, solver, number):
    write_mip(mip := unprovable(), tmp_path / "day.mps")
    arguments = ("--solver", solver, "--json", "--out", tmp_path / "day.sol")
    announced, output = stopped(number, "solve", tmp_path / "day.mps", *arguments)
    answer = json.loads(output)
    assert (answer["status"], answer["interrupted"]) == ("feasible", True)
    written = objective_in(tmp_path / "day.sol", mip)
    assert written == pytest.approx(answer["objective"]) and written <= announced


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_stopped_series_keeps_the_answer_and_solves_the_day_again(tmp_path, number, no_report):
    write_mip(mip := unprovable(), tmp_path / "day.mps")
    announced, _ = stopped(
        number, "series", tmp_path, "--out", tmp_path / "out", "--solver", "highs"
    )
    assert objective_in(tmp_path / "out/day.sol", mip) <= announced
    assert not stored(tmp_path / "out", "series")
    assert [line["instance"] for line in solved(tmp_path, time_limit=0.2)] == ["day"]


@pytest.mark.parametrize("solver", SOLVERS)
def test_ctrl_c_in_python_ends_the_solver_and_carries_the_answer(solver):
    seen = []

    def interrupt(seconds, objective):
        seen.append(objective)
        raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        solve(unprovable(), solver=solver, on_answer=interrupt)
    assert [caught.value.answer.objective] == seen
    wait_until(lambda: not [t for t in threading.enumerate() if "solver" in t.name], seconds=60)


@pytest.fixture
def no_report(monkeypatch):
    monkeypatch.setattr(SeriesRun, "_publish", lambda *_: None)


def solved(folder, **settings):
    run = SeriesRun(folder, folder / "out", settings={"solver": "highs"} | settings)
    return list(run.solve_new())


@pytest.mark.parametrize("fault", ["SIGKILL", "ZeroDivisionError"])
def test_a_crash_costs_one_day_which_is_tried_again(tmp_path, monkeypatch, no_report, fault):
    @dataclass(frozen=True)
    class Crashing(Method):
        name = "crashing"

        def run(self, search):
            if search.mip.name == "day2" and (tmp_path / "broken").exists():
                os.kill(os.getpid(), signal.SIGKILL) if fault == "SIGKILL" else 1 / 0
            search.solve_original()

    monkeypatch.setitem(METHODS, "crashing", Crashing)
    (tmp_path / "broken").touch()
    for number in (1, 2, 3):
        write_mip(Knapsacks().instance(number), tmp_path / f"day{number}.mps")
    lines = solved(tmp_path, method="crashing")
    assert [line["status"] for line in lines] == ["optimal", "failed", "optimal"]
    assert fault in lines[1]["notes"][0] and lines[1]["bound"] is None
    (tmp_path / "broken").unlink()
    assert [(d["instance"], d["status"]) for d in solved(tmp_path)] == [("day2", "optimal")]


def test_a_day_that_the_solver_refuses_is_passed_over_but_a_wrong_setting_is_not(
    tmp_path, no_report
):
    for number, more in ((1, " i: a = 1 -> x <= 0\n"), (2, "")):
        text = f"Maximize\n a + x\nSubject To\n r: a + x <= 2\n{more}Binary\n a\nEnd\n"
        (tmp_path / f"day{number}.lp").write_text(text)
    with pytest.raises(InputError, match="has no parameter 'speed'"):
        solved(tmp_path, params={"speed": 1})
    assert [(line["instance"], line["objective"]) for line in solved(tmp_path)] == [("day2", 2)]


def shift(hours, latest=24):
    mip = MipBuilder("shift")
    a, b = (mip.column(name, upper=latest, cost=1) for name in "ab")
    order = mip.binary("order")
    mip.row("a_then_b", [(a, 1), (b, -1), (order, 1e6)], upper=1e6 - hours)
    mip.row("b_then_a", [(b, 1), (a, -1), (order, -1e6)], upper=-9)
    return mip.build()


def test_a_solution_file_follows_its_instance(tmp_path, no_report):
    path, stale = tmp_path / "out/day.sol", tmp_path / "out/day.sol.stale"
    for hours in (3, 4):
        write_mip(shift(hours), tmp_path / "day.lp")
        solved(tmp_path)
        assert values_in(path)["b"] == pytest.approx(hours)
    write_mip(shift(4, latest=2), tmp_path / "day.lp")
    assert solved(tmp_path)[0]["status"] == "infeasible"
    assert not path.exists() and values_in(stale)["b"] == pytest.approx(4)
    write_mip(shift(5), tmp_path / "day.lp")
    solved(tmp_path)
    (tmp_path / "day.lp").write_text("Minimize\n cut off")
    assert not solved(tmp_path) and not path.exists()


def test_an_old_answer_stays_only_for_what_it_is_worth_today(tmp_path):
    path, best = tmp_path / "day.sol", solve(shift(4))
    weak = replace(best, values={"a": 9, "b": 0, "order": 0}, objective=9.0, bound=None)
    unanswered = replace(best, values=None, objective=None)
    store_answer(path, shift(4), best, keep_better=True)
    for answer in (weak, unanswered):
        store_answer(path, shift(4), answer, keep_better=True)
        assert (read_solution(path).objective, read_solution(path).unproved) == (4, False)
    store_answer(path, shift(3), weak, keep_better=True)
    assert (read_solution(path).objective, read_solution(path).unproved) == (4, True)
    write_mip(shift(4, latest=2), tmp_path / "day.lp")
    assert "day.sol.stale" in ae4bv("solve", tmp_path / "day.lp", "--out", path, status=1).stderr
    assert not path.exists()


def test_saving_keeps_permissions_and_links(tmp_path):
    real, link = tmp_path / "kept/real.ae4bv", tmp_path / "link.ae4bv"
    link.symlink_to(real)
    for number in range(2):
        Series(link, method="plain").solve(Knapsacks().instance(number))
        assert link.is_symlink() and len(load_model(real).history.vectors) == number + 1
        assert number == 0 or real.stat().st_mode & 0o777 == 0o640
        real.chmod(0o640)


def test_a_full_disk_does_not_cost_the_answer(tmp_path, monkeypatch, capsys):
    series, mip = Series(tmp_path / "m.ae4bv", method="plain"), Knapsacks().instance(1)
    series.solve(Knapsacks().instance(0))

    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.warns(InputWarning, match="has not learned it: .*No space left"):
        answer = series.solve(mip)
    assert answer.status == "optimal" and len(load_model(series.path).history.vectors) == 1
    with pytest.raises(Ae4bvError, match="No space left.*printed above"):
        store_answer(tmp_path / "day.sol", mip, answer, keep_better=False)
    (tmp_path / "printed.sol").write_text(capsys.readouterr().err)
    assert values_in(tmp_path / "printed.sol") == answer.values


def test_choosing_the_default_solver_does_not_build_the_instance(monkeypatch):
    mip, built = Knapsacks(2500).instance(0), []
    for kind in (type(get_solver(name)) for name in ("gurobi", "scip")):

        def recording(self, problem, *rest, solve=kind.solve):
            built.append(problem.matrix.nnz)
            return solve(self, problem, *rest)

        monkeypatch.setattr(kind, "solve", recording)
    solver = usable_solver(mip)
    assert built == [0] and (solver.name == "gurobi" or "2501 columns" in solver.note)


def test_a_signal_is_remembered_where_a_library_replaces_its_exception(monkeypatch):
    monkeypatch.setattr(interrupts, "_received", [signal.SIGINT])
    with pytest.raises(Interrupted):
        interrupts.raise_interrupted(signal.SIGTERM, None)
    assert interrupts.signal_of(KeyboardInterrupt()) == signal.SIGTERM
