"""Connect to a Ray cluster, or start a private one that keeps to this machine."""

import logging
import os
import secrets
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from time import monotonic, sleep
from typing import Any

import psutil
import ray
from ray._private import ray_constants, services
from ray._raylet import AuthenticationTokenLoader

from ae4bv_bench._plumbing import overrides
from ae4bv_bench._plumbing.interrupts import handlers_kept
from ae4bv_bench._plumbing.plugins import USER_MODULES
from ae4bv_bench._plumbing.redaction import checked_uri, redact
from ae4bv_bench.errors import Ae4bvError
from ae4bv_bench.runtime.watchdog import watched
from ae4bv_bench.workers.process import ONE_THREAD

_START_SECONDS, _START_TRIES = 120, 3
_NODE_SECONDS = 600
# Ray's spare workers lack our environment variables, and nothing preempts the only node.
_SPARE_PROCESSES = (
    "RAY_enable_worker_prestart",
    "RAY_prestart_worker_first_driver",
    "RAY_TRAIN_ENABLE_PREEMPTION_WATCHER",
)


@contextmanager
def ray_session(address: str | None = None) -> Iterator[None]:
    """Uses the running Ray, else `address` or RAY_ADDRESS, else an embedded one."""
    for module in USER_MODULES:
        ray.cloudpickle.register_pickle_by_value(module)
    if ray.is_initialized():
        yield
        return
    address = checked_uri(address or os.environ.get("RAY_ADDRESS") or "local", "Ray's address")
    with _embedded() if address == "local" else _connected(address, ONE_THREAD):
        yield


@contextmanager
def private_ray_environment() -> Iterator[dict[str, str]]:
    """For starting Ray's processes. Yields the HOME that the head must be started with.

    A Ray head asks cloud metadata services where it runs unless its home holds a
    `ray_bootstrap_config.yaml`, so it gets a home of its own. The token is passed in the
    environment, as that home is not the workers'.
    """
    variables = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
    # Ray lowers its workers' priority, so that any other busy program would starve a timed solve.
    variables["RAY_worker_niceness"] = os.environ.get("RAY_worker_niceness", "0")  # noqa: SIM112
    variables["RAY_AUTH_MODE"] = os.environ.get("RAY_AUTH_MODE", "token")  # Off in older releases.
    if not {"RAY_AUTH_TOKEN", "RAY_AUTH_TOKEN_PATH"} & os.environ.keys():
        variables["RAY_AUTH_TOKEN"] = secrets.token_hex(32)
    with (
        ExitStack() as afterwards,
        tempfile.TemporaryDirectory(prefix="ae4bv-ray-") as home,
        overrides.environment(variables),
        overrides.attribute(ray_constants, "ENABLE_RAY_CLUSTER", False),  # Ray read it on import.
    ):
        Path(home, "ray_bootstrap_config.yaml").write_text("{}\n")
        _read_authentication_anew()
        afterwards.callback(_read_authentication_anew)
        yield {"HOME": home, "USERPROFILE": home}


def _read_authentication_anew() -> None:
    """Ray keeps what it has once found in the environment."""
    ray._config.initialize("")
    AuthenticationTokenLoader.instance().reset_cache()


@contextmanager
def _embedded() -> Iterator[None]:
    # Workers get the real home back: solvers look for their licences there.
    workers = ONE_THREAD | dict.fromkeys(("HOME", "USERPROFILE"), str(Path.home()))
    with (
        overrides.environment(dict.fromkeys(_SPARE_PROCESSES, "0") | dict(os.environ)),
        private_ray_environment() as head,
        watched(head["HOME"]) as started,
        _connected("local", workers, head),
    ):
        started()
        yield


@contextmanager
def _connected(
    address: str, workers: Mapping[str, str], head: Mapping[str, str] | None = None
) -> Iterator[None]:
    tries = _START_TRIES if head else 1
    for attempt in range(1, tries + 1):
        earlier = set(psutil.Process().children(recursive=True))
        try:
            with overrides.environment(head or {}), _patient(), handlers_kept():
                ray.init(
                    address,
                    include_dashboard=False if head else None,
                    runtime_env={"env_vars": dict(workers)},
                    logging_level=logging.ERROR,
                    log_to_driver=False,
                )
            break
        except Exception as error:  # A start-up that times out raises the bare class.
            cause = " ".join(str(error).split())
            if not head:
                raise Ae4bvError(redact(f"cannot connect to Ray at {address}: {cause}")) from None
            _end_failed_start(earlier)
            if attempt == tries:
                raise Ae4bvError(
                    f"Ray did not start in {tries} tries, most likely as the machine is too busy; "
                    f"run the same command again later. Ray says: {cause[:200]}"
                ) from None
            print("Ray did not start. Trying again.", file=sys.stderr)
    try:
        yield
    finally:
        with handlers_kept():
            ray.shutdown()


@contextmanager
def _patient() -> Iterator[None]:
    """Ray gives each part of its start-up 30 s, and has no setting for the node's own wait."""
    get_node = services.get_node

    def get_node_patiently(*arguments: Any, **options: Any) -> Any:
        deadline = monotonic() + _START_SECONDS
        while monotonic() < deadline:
            with suppress(RuntimeError):
                return get_node(*arguments, **options)
            sleep(0.1)
        return get_node(*arguments, **options)

    waits = ("RAY_gcs_server_port_wait_time_s", "RAY_raylet_start_wait_time_s")
    with (
        overrides.environment({name: os.environ.get(name, str(_START_SECONDS)) for name in waits}),
        overrides.attribute(services, "get_node", get_node_patiently),
    ):
        yield


def _end_failed_start(earlier: set[psutil.Process]) -> None:
    """Ray leaves running what it had started by then."""
    started = set(psutil.Process().children(recursive=True)) - earlier
    with handlers_kept():
        ray.shutdown()
    for process in started:
        with suppress(psutil.Error):
            process.kill()


def cluster_cpus() -> int:
    return int(ray.cluster_resources().get("CPU", 0))


def awaited_cpus(needed: int) -> int:
    """A cluster that is short of them may be replacing a node, so it gets some minutes."""
    deadline = monotonic() + _NODE_SECONDS
    if cluster_cpus() < needed and not is_on_loopback():
        print(f"Waiting for Ray to have {needed} CPUs.", file=sys.stderr)
        while cluster_cpus() < needed and monotonic() < deadline:
            sleep(1)
    return cluster_cpus()


def is_on_loopback() -> bool:
    """Then no other machine can be a part of it."""
    addresses = (node["NodeManagerAddress"] for node in ray.nodes() if node["Alive"])
    return all(own.startswith("127.") or own in ("::1", "localhost") for own in addresses)


def live_nodes() -> dict[str, str]:
    """By node id, the name that results record: `host/id`."""
    alive = (node for node in ray.nodes() if node["Alive"])
    return {
        node["NodeID"]: f"{node['NodeManagerHostname']}/{node['NodeID'][:12]}" for node in alive
    }


def most_cpus_on_a_node() -> int:
    alive = (node for node in ray.nodes() if node["Alive"])
    return int(max((node["Resources"].get("CPU", 0) for node in alive), default=0))
