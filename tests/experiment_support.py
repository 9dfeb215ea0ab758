"""A tiny experiment, and ways to look into its work directory."""

import os
import signal
import sqlite3
import subprocess
from contextlib import closing, contextmanager, suppress

import psutil
import yaml
from support import AE4BV, ROOT, has_namespaces

from ae4bv_bench.runtime.mlflow_client import connect
from ae4bv_bench.runtime.workdir import Workdir

OWN = ROOT / "tests/plugins/own.py"
UNPROVABLE = {"kind": "python", "path": str(OWN.with_name("split.py")), "name": "Split"}
TINY = {
    "name": "tiny",
    "family": {"kind": "python", "path": str(OWN), "name": "Sack"},
    "perturbations": [0.2],
    "instances": {"train": 12, "test": 4},
    "collect": {"solver": "highs"},
    "networks": {},
    "solvers": ["highs"],
    "methods": ["plain", "fix-constant"],
    "plugins": [str(OWN)],
    # A second actor takes longer to start than all these solves do.
    "cluster": {"max_workers": 1},
}
SMALL_NETWORK = {"latent": 3, "widths": [8], "epochs": 40}
ODD = "<img src=x onerror=alert(1)></script> 5% & _{a}"


def write_experiment(folder, **changes):
    path = folder / "experiment.yaml"
    path.write_text(yaml.safe_dump(TINY | changes))
    return path


def stored(workdir, kind="solve"):
    """Each record's text by key; nothing while the store is still being made."""
    # After a kill within a commit, only a connection that may write can roll the journal back.
    uri = f"{(workdir / 'store.db').as_uri()}?mode=rw"
    try:
        with closing(sqlite3.connect(uri, uri=True, timeout=60)) as db:
            query = "SELECT key, body FROM records WHERE kind LIKE ? ORDER BY rowid"
            return dict(db.execute(query, [kind]))
    except sqlite3.OperationalError as error:
        if str(error) in ("unable to open database file", "no such table: records"):
            return {}
        raise


def mlflow_runs(workdir, experiment="tiny"):
    client = connect(Workdir(workdir))
    return client, client.search_runs([client.get_experiment_by_name(experiment).experiment_id])


def traced(folder):
    """Options for `ae4bv`: no network, an empty `home`, and each connection noted in `trace`."""
    if not has_namespaces("strace", "ip"):
        return {}
    (folder / "home").mkdir()
    offline = ["unshare", "-rn", "sh", "-c", 'ip link set lo up && exec "$@"', "-"]
    trace = ["strace", "-f", "--seccomp-bpf", "-e", "trace=connect,bind,sendto,sendmsg", "-s0"]
    bare = {"HOME": str(folder / "home"), "PATH": "/usr/sbin:/usr/bin:/sbin:/bin"}
    return {
        "under": [*offline, *trace, "-o", folder / "trace"],
        "env": bare | {"PYTHONPATH": os.environ["PYTHONPATH"]},
    }


@contextmanager
def launched(*arguments):
    """`ae4bv` in the background."""
    process = subprocess.Popen(
        [*AE4BV, *map(str, arguments)],
        stdout=subprocess.DEVNULL,
        start_new_session=True,
        # A test run in the background of a script has Ctrl-C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def any_alive(processes):
    def is_alive(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    return any(map(is_alive, processes))
