"""The recipe of docs/cluster.md: PostgreSQL, S3 and MLflow, a Ray head, and two workers."""

import os
import secrets
import shutil
import socket
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from hosts import ADDRESSES, Host, run_in_own_network, wait_for

SERVICES, HEAD = ADDRESSES["services"], ADDRESSES["head"]
MLFLOW, DASHBOARD = f"http://{SERVICES}:5000", f"http://{HEAD}:8265"
_NODE = "--object-store-memory 200000000 --block"


def environment():
    """Nothing of the user's own clusters, servers or credentials."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    if not all(shutil.which(program, path=path) for program in ("postgres", "initdb", "weed")):
        sys.exit("This needs PostgreSQL and SeaweedFS on the PATH. docs/cluster.md says how.")
    return {
        "PATH": path,
        "PYTHONPATH": os.getenv("PYTHONPATH", ""),
        "LANG": "C.UTF-8",
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_worker_niceness": "0",
        "MLFLOW_TRACKING_URI": MLFLOW,
        "MLFLOW_DISABLE_TELEMETRY": "true",
        "MLFLOW_ENABLE_ARTIFACTS_PROGRESS_BAR": "false",
        "MLFLOW_HTTP_REQUEST_MAX_RETRIES": "7",
        "MLFLOW_SERVER_ENABLE_JOB_EXECUTION": "false",
        "AWS_ENDPOINT_URL": f"http://{SERVICES}:8333",
        "AWS_ACCESS_KEY_ID": "ae4bv",
        "AWS_SECRET_ACCESS_KEY": secrets.token_hex(16),
        "AWS_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
    }


def _await_port(host, port):
    def listens():
        with suppress(OSError), socket.create_connection((host, port), 1):
            return True

    wait_for(f"{host}:{port}", listens, 180)


class Site:
    def __init__(self, variables, logs):
        self._variables, self._logs, self.hosts = variables, logs, {}
        services = self._boot("services")
        # PostgreSQL refuses to run as root.
        nobody = "getent passwd nobody | cut -d: -f3"
        as_user = f"unshare --map-user=$({nobody}) --map-group=$({nobody})"
        services.start(
            "postgres",
            f"{as_user} initdb -D db -U mlflow --auth trust; {as_user} postgres -D db -k /tmp",
        )
        services.start(
            "s3",
            f"mkdir s3 && exec weed server -dir s3 -ip {SERVICES} -s3 -master.telemetry=false "
            "-master.volumeSizeLimitMB 64 -volume.max 30",
        )
        self.start_head()
        _await_port(SERVICES, 8333)
        import boto3

        boto3.client("s3", region_name="us-east-1").create_bucket(Bucket="ae4bv")
        self.start_mlflow()

    def start_mlflow(self):
        self._mlflow = self.hosts["services"].start(
            "mlflow",
            "exec mlflow server --backend-store-uri postgresql+psycopg2://mlflow@localhost/postgres"
            f" --artifacts-destination s3://ae4bv/mlflow --host {SERVICES} --workers 1"
            f" --allowed-hosts {SERVICES}:5000 --cors-allowed-origins {MLFLOW}",
        )
        _await_port(SERVICES, 5000)

    def kill_mlflow(self):
        for process in psutil.Process(self._mlflow.pid).children(recursive=True):
            process.kill()
        self._mlflow.wait()

    def start_head(self):
        self._boot("head").start(
            "ray",
            f"exec ray start --head --node-ip-address {HEAD} --num-cpus 0 "
            f"--dashboard-host {HEAD} {_NODE}",
        )
        _await_port(HEAD, 8265)

    def start_worker(self, name):
        """It joins again whenever Ray has given it up, as it would under systemd or Kubernetes."""
        join = f"ray start --address {HEAD}:6379 --node-ip-address {ADDRESSES[name]} --num-cpus 1"
        self._boot(name).start("ray", f"while :; do {join} {_NODE} || sleep 1; done")

    def power_off(self, name):
        if name in self.hosts:
            self.hosts.pop(name).power_off()

    def _boot(self, name):
        self.power_off(name)
        self.hosts[name] = Host(name, self._variables, self._logs)
        return self.hosts[name]


@contextmanager
def own_site(logs):
    """This program goes on outside it, in an empty home, with the site's variables."""
    variables = environment()
    run_in_own_network()
    shutil.rmtree(logs, ignore_errors=True)
    logs.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ.clear()
        os.environ.update(variables, HOME=home)
        os.chdir(home)
        yield Site(variables, logs)
