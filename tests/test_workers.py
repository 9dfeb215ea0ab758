"""Several workers on one instance, the deadline and the log."""

import json
import os
import signal
import sys
import time
from dataclasses import dataclass, replace
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
import psutil
import pytest
from support import (
    SOLVERS,
    Knapsacks,
    ae4bv,
    family_of,
    holds,
    objective_in,
    unprovable,
    wait_until,
)

from ae4bv_bench import (
    InputError,
    Method,
    MipBuilder,
    SubMip,
    ray_workers,
    register_method,
    solve,
    write_mip,
)
from ae4bv_bench.search.dispatch import Dispatcher, Task
from ae4bv_bench.search.engine import Engine
from ae4bv_bench.search.jobs import Solve
from ae4bv_bench.search.run import Run
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Limits

LOTS = family_of("lot-sizing").build({"seed": 0, "perturbation": 0.1})
# Never returns by itself, as a solver in a long round of cuts.
STUCK = """
import time
from dataclasses import dataclass
import numpy as np
from ae4bv_bench import Method, register_method

@register_method
@dataclass(frozen=True)
class Stuck(Method):
    name, starts_cold, uses_history = "stuck", True, False

    def run(self, search):
        search.offer(np.zeros(len(search.mip.lower)))
        time.sleep(3600 * search.mip.integer.any().item())
"""


def is_checked(mip, answer):
    return holds(mip, answer.values)


def is_asleep(process):
    """A worker that is neither busy nor left paused."""
    try:
        return not process.cpu_percent(0.05) and process.status() != psutil.STATUS_STOPPED
    except psutil.NoSuchProcess:
        return True


def search_until(is_over, **settings):
    """The clock leaps past the limit once the run `is_over`, however long the machine takes."""
    limit, seconds = 120, Run.seconds.fget
    leaping = property(lambda run: seconds(run) + limit * bool(is_over(run)))
    with patch.object(Run, "seconds", leaping):
        return solve(LOTS, time_limit=limit, options={"step": 0.01}, **settings)


@pytest.mark.parametrize("solver", SOLVERS)
def test_workers_search_beside_the_solver_and_leave_nothing_running(solver, capfd):
    answer = search_until(lambda run: run.steps, method="rens", solver=solver, workers=3)
    assert is_checked(LOTS, answer) and answer.steps and answer.solver_seconds > 0
    wait_until(lambda: all(map(is_asleep, psutil.Process().children())), 30)
    os.write(1, b"COPT has not left the output silenced.")
    assert "not left the output silenced" in capfd.readouterr().out


@dataclass(frozen=True, eq=False)
class Faulty(Solve):
    fault: str = ""

    def perform(self, solver, on_point, feed=None):
        if self.fault == "crash":
            os.kill(os.getpid(), signal.SIGKILL)
        if self.fault == "hang":
            time.sleep(3600)
        return super().perform(solver, on_point, feed)


def finish(workers):
    while workers._running:
        workers.attend()


def test_a_worker_that_crashes_or_hangs_costs_only_its_step():
    mip, results = Knapsacks().instance(0), {}
    run = Run(mip, get_solver("highs"), Limits(workers=3))

    def step(fault):
        job = Faulty(mip, Limits(0.1 if fault == "hang" else 60), fault=fault)
        results[fault] = yield Task(job, run.offer)

    workers = Dispatcher(run, 3)
    for fault in ("crash", "hang", ""):
        workers.start(step(fault))
    finish(workers)
    assert results["crash"] is results["hang"] is None and "SIGKILL" in run.notes[0]
    assert run.objective == results[""].result.objective == pytest.approx(solve(mip).objective)


def test_the_gains_of_two_workers_add_up():
    builder = MipBuilder("apart", maximize=True)
    for half in "ab":
        builder.row(half, [(builder.binary(f"{half}{j}", 1 + j), 1) for j in range(3)], upper=1)
    run = Run(builder.build(), get_solver("highs"), Limits(workers=3))
    run.offer(np.zeros(6))
    engine, workers = Engine(run), Dispatcher(run, 2)
    for free in (np.arange(6) < 3, np.arange(6) >= 3):
        workers.start(engine.step("half", SubMip.hull(np.zeros(6)).freeing(free), 60))
    finish(workers)
    assert run.objective == 6


@pytest.mark.parametrize(("solver", "processes"), [("highs", 6), ("gurobi", 2)])
def test_the_default_is_the_whole_machine_and_no_more_sessions(monkeypatch, solver, processes):
    def cores_of(**settings):
        solve(Knapsacks().instance(0), method="telling", solver=solver, **settings)
        return told.pop()

    @dataclass(frozen=True)
    class Telling(Method):
        name = "telling"

        def run(self, search):
            told.append((search.limits.threads, search.workers.size))
            search.offer(np.zeros(25))

    told, memory = [], SimpleNamespace(available=10**12)
    monkeypatch.setitem(sys.modules[register_method.__module__].METHODS, "telling", Telling)
    monkeypatch.setattr("joblib.cpu_count", lambda: 6)
    monkeypatch.setattr("psutil.virtual_memory", lambda: memory)
    assert cores_of() == (6, processes) and cores_of(workers=4) == (4, 4)
    assert cores_of(threads=1) == cores_of(workers=1) == cores_of(params={"threads": 1}) == (1, 1)
    memory.available = 10**9
    assert cores_of() == (6, 2)


def test_workers_on_ray_share_the_incumbent_and_outlive_an_actor(tmp_path):
    import ray

    with ray_workers(2) as workers:

        def end_an_actor(seconds, objective):
            if seconds > 1 and not ended:
                ray.kill(list(workers._actors)[1])
                ended.append(time.monotonic())

        def has_outlived_it(run):
            return ended and time.monotonic() > ended[0] + 3 and any(s.gain for s in run.steps)

        ended, settings = [], {"method": "rens", "solver": "highs", "workers": workers}
        answer = search_until(
            has_outlived_it, log=tmp_path / "log", on_answer=end_an_actor, **settings
        )
        assert ended and is_checked(LOTS, answer) and any(step.gain for step in answer.steps)
        assert "Running HiGHS" in (tmp_path / "log").read_text()
        assert solve(Knapsacks().instance(0), **settings).status == "optimal"
        with pytest.raises(InputError, match="more than the"), ray_workers(10**6):
            pass


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("method", ["plain", "rens"])
def test_the_solvers_own_log_is_kept(tmp_path, solver, method):
    write_mip(unprovable(), tmp_path / "day.mps")
    arguments = ("--method", method, "--solver", solver, "--time-limit", 1, "--json")
    done = ae4bv("solve", tmp_path / "day.mps", *arguments, "--log", tmp_path / "a/log")
    assert "resolv" in (tmp_path / "a/log").read_text() and json.loads(done.stdout)["objective"]


def test_a_log_never_spoils_another_file(tmp_path):
    write_mip(LOTS, day := tmp_path / "day.mps")
    before = day.read_bytes()
    assert "own file" in ae4bv("solve", day, "--log", day, status=2).stderr
    assert "cannot be written" in ae4bv("solve", day, "--log", tmp_path, status=2).stderr
    assert day.read_bytes() == before


def test_a_deadline_ends_even_a_method_that_is_stuck_and_leaves_its_answer(tmp_path):
    write_mip(mip := Knapsacks().instance(0), tmp_path / "day.mps")
    (tmp_path / "stuck.py").write_text(STUCK)
    arguments = ("--plugin", tmp_path / "stuck.py", "--method", "stuck", "--deadline", 8, "--json")
    done = ae4bv("solve", tmp_path / "day.mps", "--out", tmp_path / "day.sol", *arguments)
    answer = json.loads(done.stdout)
    assert (answer["status"], answer["objective"], answer["interrupted"]) == (
        "time_limit",
        7,
        False,
    )
    assert objective_in(tmp_path / "day.sol", mip) == 7
    done = ae4bv("series", tmp_path, "--out", tmp_path / "out", *arguments)
    assert json.loads(done.stdout)["objective"] == 7 and (tmp_path / "out/day.sol").exists()


def test_a_deadline_before_the_solve_leaves_no_old_answer(tmp_path):
    write_mip(LOTS, tmp_path / "day.mps")
    (tmp_path / "day.sol").write_text("x 1\n")
    arguments = ("--out", tmp_path / "day.sol", "--deadline", 0, "--json")
    answer = json.loads(ae4bv("solve", tmp_path / "day.mps", *arguments, status=1).stdout)
    assert (answer["status"], answer["objective"]) == ("time_limit", None)
    assert [path.name for path in tmp_path.glob("day.sol*")] == ["day.sol.stale"]
    done = ae4bv("series", tmp_path, "--out", tmp_path / "out", "--deadline", 0, status=1)
    assert "same command" in done.stderr


def test_a_series_shares_its_deadline_among_its_days(tmp_path):
    for day in range(3):
        write_mip(replace(unprovable(), offset=1.0 + day), tmp_path / f"{day}.mps")
    ae4bv("series", tmp_path, "--out", tmp_path / "out", "--solver", "highs", "--deadline", 15)
    assert len(list(tmp_path.glob("out/*.sol"))) == 3
