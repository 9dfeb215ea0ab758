"""A solve leaves the program that calls it as it was. Each test is a program of its own."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from experiment_support import any_alive
from support import wait_until

OPENING = f"""
import os, sys, time
os.environ["LOKY_MAX_CPU_COUNT"] = "2"
sys.path.insert(0, {str(Path(__file__).parent)!r})
import psutil
import ae4bv_bench as ae4bv
from plugins.split import Split
import numpy as np

def hard(day=0):
    return Split().build(Split().draw(np.random.default_rng(day), 0.05))

def workers():
    return sorted(child.pid for child in psutil.Process().children())

def search():
    from ae4bv_bench.search.members import LocalWorkers
    from ae4bv_bench.solvers import get_solver
    assert LocalWorkers().prepare(get_solver("highs")).wait(120)
    answer = ae4bv.solve(hard(), method="rens", solver="highs", time_limit=0.4)
    assert answer.solver_seconds and not answer.notes, answer.notes
    return answer
"""


def run(folder, program):
    """As a script with no `__main__` guard."""
    (folder / "host.py").write_text(OPENING + program)
    done = subprocess.run(
        [sys.executable, "host.py"], cwd=folder, capture_output=True, text=True, timeout=300
    )
    assert done.returncode == 0 and not done.stderr, done.stderr
    return done.stdout


def test_200_solves_from_four_threads_beside_one_that_multiplies_matrices(tmp_path):
    program = """
import threading, warnings
from concurrent.futures import ThreadPoolExecutor
import threadpoolctl

os.register_at_fork(before=lambda: print("forked"))
threadpoolctl.threadpool_limits(2, "blas")
def solve(day):
    series = ae4bv.Series(f"{day % 4}.ae4bv", solver=("highs", "scip", "gurobi")[day % 3])
    return series.solve(hard(day), time_limit=0.1, learn=day < 24).status
for day in range(3):  # A library may add a filter as it is imported.
    solve(day)
filters, done = list(warnings.filters), threading.Event()
def multiply():
    while not done.wait(0.02):
        np.ones((300, 300)) @ np.ones((300, 300))
(host := threading.Thread(target=multiply)).start()
with ThreadPoolExecutor(4) as pool:
    statuses = set(pool.map(solve, range(3, 203)))
done.set()
host.join()
assert statuses <= {"time_limit", "feasible", "optimal"} and warnings.filters == filters
assert not {"sklearn", "torch"} & sys.modules.keys()
print(*workers())
"""
    pids = list(map(int, run(tmp_path, program).split()))
    assert 0 < len(pids) <= 16 and not any(map(psutil.pid_exists, pids))


def test_workers_are_reused_and_hold_nothing_of_the_callers(tmp_path):
    program = """
import socket
own, client = socket.socketpair()
own.set_inheritable(True)
search()
own.close()
client.settimeout(60)
assert client.recv(1) == b""
for _ in range(4):
    search()
print(len(workers()))
"""
    # Those of the solver and of the sub-MIPs, and one for each outside library.
    assert int(run(tmp_path, program)) <= 2 + 2


def test_workers_serve_a_fork_of_the_caller_and_a_daemon_of_a_pool(tmp_path):
    program = """
import multiprocessing, warnings
warnings.simplefilter("ignore", DeprecationWarning)  # The fork is the program's own.
search()
def in_child(_):
    search()
    return workers()
with multiprocessing.get_context("fork").Pool(1) as pool:
    (theirs,) = pool.map(in_child, [0])
assert theirs and not set(theirs) & set(workers())
search()
"""
    run(tmp_path, program)


def test_a_worker_takes_code_that_has_no_file(tmp_path):
    program = """
from ae4bv_bench.workers.pool import in_worker
cell = {}
exec("import os\\ndef where(): return os.getpid(), 'highspy' in __import__('sys').modules", cell)
assert in_worker(cell["where"]) == (workers()[0], False)
"""
    run(tmp_path, program)


@pytest.mark.parametrize("workers", [1, 2])
def test_an_easy_day_waits_for_no_worker(tmp_path, workers):
    (tmp_path / "python").write_text("#!/bin/sh\nexec sleep 600\n")
    (tmp_path / "python").chmod(0o755)
    program = f"""
from support import Knapsacks
sys.executable = os.path.abspath("python")
series = ae4bv.Series("m.ae4bv", solver="highs", time_limit=600, workers={workers})
print(*(series.solve(Knapsacks().instance(day)).status for day in range(3)), len(workers()))
"""
    assert run(tmp_path, program).split() == ["optimal"] * 3 + ["1"]


def test_even_a_paused_worker_dies_with_a_killed_caller(tmp_path):
    program = """
from threading import Thread
(thread := Thread(target=search)).start()  # The worker must outlive the thread that asked for it.
thread.join()
time.sleep(0.2)
print(*workers(), flush=True)
time.sleep(600)
"""
    command = [sys.executable, "-c", OPENING + program]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as host:
        try:
            workers = [psutil.Process(int(pid)) for pid in host.stdout.readline().split()]
            assert any_alive(workers)
            os.kill(workers[0].pid, signal.SIGSTOP)
        finally:
            host.kill()
    wait_until(lambda: not any_alive(workers), 30)
