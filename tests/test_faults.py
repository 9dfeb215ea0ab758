"""Faults of the driver, the tracking server and the disk."""

import json
import os
import re
import signal
import subprocess
import sys
from collections import Counter
from contextlib import contextmanager

import pandas as pd
import psutil
import pytest
from experiment_support import (
    SMALL_NETWORK,
    TINY,
    any_alive,
    launched,
    mlflow_runs,
    stored,
    write_experiment,
)
from support import AE4BV, ae4bv, is_listening, needs_namespaces, wait_until

from ae4bv_bench import load_experiment, run_experiment
from ae4bv_bench.runtime import mlflow_sync
from ae4bv_bench.runtime.loopback import free_port
from ae4bv_bench.runtime.mlflow_client import connect
from ae4bv_bench.runtime.workdir import Workdir


def test_a_run_stopped_at_any_stage_resumes(tmp_path):
    workdir, log, gate = tmp_path / "work", tmp_path / "log", tmp_path / "gate"
    experiment = write_experiment(
        tmp_path,
        family=TINY["family"] | {"arguments": {"gate": str(gate)}},
        instances={"train": 30, "test": 16},
        networks={"paper": SMALL_NETWORK},
        methods=["plain", {"name": "faulty", "options": {"log": str(log)}}],
        cluster={},
    )
    command = ("run", experiment, "--workdir", workdir)
    stops = [
        (signal.SIGKILL, 5, lambda: len(stored(workdir)) >= 5),
        (signal.SIGINT, 31, lambda: list(workdir.glob("checkpoints/train-*"))),
        (signal.SIGINT, 34, lambda: len(stored(workdir)) >= 34),
        (signal.SIGTERM, 38, lambda: len(stored(workdir)) >= 38),
        (signal.SIGKILL, 42, lambda: len(stored(workdir)) >= 42),
    ]
    kept = {}
    for stop, most_solves, moment in stops:
        gate.write_text(str(most_solves))
        with launched(*command) as driver:
            wait_until(lambda: moment() or driver.poll() is not None)  # noqa: B023
            started = psutil.Process(driver.pid).children(recursive=True)
            assert len(started) > 3
            # A terminal sends Ctrl-C to the whole group; `kill -9` hits the driver alone.
            (os.killpg if stop == signal.SIGINT else os.kill)(driver.pid, stop)
            assert driver.wait(60) == (-9 if stop == signal.SIGKILL else 128 + stop)
        wait_until(lambda: not any_alive(started), seconds=20)  # noqa: B023
        assert kept.items() <= stored(workdir).items()
        kept = stored(workdir)
    status = ae4bv("status", "--workdir", workdir).stdout
    assert "stopped" in status and "collect 20%: 30/30" in status and " left" in status
    done = {r["instance"] for r in map(json.loads, kept.values()) if r["method"] == "faulty"}
    log.write_text("")
    gate.write_text("1000")
    ae4bv(*command)
    assert kept.items() <= stored(workdir).items() and len(stored(workdir)) == 62
    assert done and done.isdisjoint(line.split()[0] for line in log.read_text().splitlines())
    table = pd.read_parquet(workdir / "results.parquet")
    assert len(table) == len(table.drop_duplicates(["instance", "method"])) == 32
    assert set(Counter(run.info.run_name for run in mlflow_runs(workdir)[1]).values()) == {1}


def test_a_second_run_is_refused_and_a_failure_shows_in_the_status(tmp_path, without_ray):
    broken = {
        "name": "faulty",
        "options": {"log": str(tmp_path / "log"), "fault": "crash", "times": 1},
    }
    experiment = write_experiment(
        tmp_path, methods=["plain", broken], cluster={"retries": 0, "max_workers": 1}
    )
    workdir = tmp_path / "work"
    with launched("run", experiment, "--workdir", workdir) as driver:
        wait_until((workdir / "store.db").exists)
        driver.send_signal(signal.SIGSTOP)
        assert "another run" in ae4bv("run", experiment, "--workdir", workdir, status=1).stderr
        driver.send_signal(signal.SIGCONT)
        assert "running" in ae4bv("status", "--workdir", workdir).stdout
        assert driver.wait(200) == 0
    assert "failed 1x: faulty with highs" in ae4bv("status", "--workdir", workdir).stdout
    results = run_experiment(load_experiment(experiment), workdir, retry_failed=True)
    assert results.solves.status.tolist() == ["optimal"] * 8


@contextmanager
def tracking_server(folder, port):
    command = [sys.executable, "-m", "mlflow", "server", "--workers", "1", "--port", str(port)]
    environment = os.environ | {"MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false"}
    environment.pop("MLFLOW_TRACKING_URI", None)
    connect(Workdir(folder, is_shared=False))  # Sooner than the server would build its tables.
    server = psutil.Popen(
        [*command, "--backend-store-uri", "sqlite:///mlflow.db"], cwd=folder, env=environment
    )

    def stop():
        for process in [*server.children(recursive=True), server] if server.poll() is None else []:
            process.kill()
        server.wait()

    try:
        wait_until(lambda: is_listening(port))
        yield stop
    finally:
        stop()


def test_a_tracking_server_that_goes_away_is_brought_up_to_date(
    finished, tmp_path, monkeypatch, capfd
):
    from ae4bv_bench.report.publisher import publish
    from ae4bv_bench.report.results import read_results

    port, workdir = free_port(), Workdir(finished.workdir)
    monkeypatch.setenv("MLFLOW_TRACKING_URI", f"http://planner:s3cret@127.0.0.1:{port}")
    log, logged = mlflow_sync._Mirror._log, []
    with tracking_server(tmp_path, port) as stop, monkeypatch.context() as patch:

        def log_then_lose_the_server(*arguments):
            log(*arguments)
            logged.append(arguments)
            if len(logged) == 4:
                stop()

        patch.setattr(mlflow_sync._Mirror, "_log", log_then_lose_the_server)
        assert not publish(workdir, read_results(workdir.results), finished=True)
    away = ae4bv("run", finished.experiment, "--workdir", finished.workdir)
    assert "MLflow is not up to date" in away.stderr
    with tracking_server(tmp_path, port):
        ae4bv("sync", "--workdir", finished.workdir)
        client, runs = mlflow_runs(finished.workdir)
        assert len(runs) == len({run.info.run_name for run in runs}) == 24
        assert {run.info.status for run in runs} == {"FINISHED"}
        for run in (run for run in runs if run.data.tags["kind"] == "network"):
            assert len(client.get_metric_history(run.info.run_id, "loss")) == 40
        ae4bv("export", "tiny", "--out", tmp_path / "model.ae4bv")
    assert (tmp_path / "model.ae4bv").read_bytes() == workdir.best_model.read_bytes()
    texts = [away.stdout, away.stderr, *capfd.readouterr(), workdir.report.read_text(), repr(runs)]
    assert not any("s3cret" in text for text in texts)


@pytest.mark.parametrize("size", ["120k", "3m"])
def test_a_full_disk_gives_a_clear_error_and_no_corrupt_file(tmp_path, size, without_ray):
    """The smaller disk fills while solves arrive, the larger while the report is written."""
    needs_namespaces("mount")
    (tmp_path / "disk").mkdir()
    script = f'mount -t tmpfs -o size={size} none disk && "$@"; s=$?; cp -r disk saved; exit $s'
    command = [*AE4BV, "run", write_experiment(tmp_path), "--workdir", "disk"]
    done = subprocess.run(
        ["unshare", "-rm", "sh", "-c", script, "-", *command],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert "disk is full" in done.stderr or "No space left" in done.stderr
    saved = tmp_path / "saved"
    kept = stored(saved)
    assert kept and not (saved / "report.html").exists()
    assert len(run_experiment(tmp_path / "experiment.yaml", saved).solves) == 8
    assert kept.items() <= stored(saved).items()


# The first starts of Ray time out as they do on a busy machine, with its processes running.
SLOW_RAY = """
import sys, psutil
from ray._private.node import Node
from ae4bv_bench.runtime.startup import cluster_cpus, ray_session
from ae4bv_bench import Ae4bvError
start, failures = Node.start_ray_processes, [int(sys.argv[1])]
def timing_out(node):
    if failures[0]:
        failures[0] -= 1
        raise Exception("The current node timed out\\nduring startup.")
    start(node)
Node.start_ray_processes = timing_out
try:
    with ray_session():
        alive = [p for p in psutil.Process().children() if p.status() != psutil.STATUS_ZOMBIE]
        print(cluster_cpus() > 0, [p.name() for p in alive].count("gcs_server"))
except Ae4bvError as error:
    print(error)
"""


@pytest.mark.parametrize(
    ("failures", "told"), [(1, "True 1\n"), (3, "Ray did not start in 3 tries.*during startup.\n")]
)
def test_a_start_of_ray_that_times_out_is_tried_again_and_then_explained(failures, told):
    command = [sys.executable, "-c", SLOW_RAY, str(failures)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert re.fullmatch(told, done.stdout) and "Traceback" not in done.stderr
