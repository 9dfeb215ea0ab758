"""Connect to a Ray cluster, or start a private one that keeps to this machine."""

import logging
import os
import secrets
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import ray
from ray._private import ray_constants
from ray._raylet import AuthenticationTokenLoader  # type: ignore[attr-defined]

from ae4bv_bench.cluster.watchdog import watched
from ae4bv_bench.errors import Ae4bvError
from ae4bv_bench.plugins import USER_MODULES
from ae4bv_bench.redaction import redact

# Timed solves get the cores that Ray reserved and no more.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


@contextmanager
def ray_session(address: str | None = None) -> Iterator[None]:
    """Uses the running Ray, else `address` or RAY_ADDRESS, else an embedded one."""
    for module in USER_MODULES:
        ray.cloudpickle.register_pickle_by_value(module)
    if ray.is_initialized():
        yield
        return
    address = address or os.environ.get("RAY_ADDRESS") or "local"
    with _embedded() if address == "local" else _connected(address, _ONE_THREAD):
        yield


@contextmanager
def private_ray_environment() -> Iterator[dict[str, str]]:
    """For starting Ray's processes. Yields the HOME that the head must be started with.

    A Ray head asks cloud metadata services where it runs unless its home holds a
    `ray_bootstrap_config.yaml`, so it gets a home of its own. The token is passed in the
    environment, as that home is not the workers'.
    """
    variables = {"RAY_USAGE_STATS_ENABLED": "0", "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}
    if not {"RAY_AUTH_TOKEN", "RAY_AUTH_TOKEN_PATH"} & os.environ.keys():
        variables["RAY_AUTH_TOKEN"] = secrets.token_hex(32)
    with (
        tempfile.TemporaryDirectory(prefix="ae4bv-ray-") as home,
        patch.dict(os.environ, variables),
        patch.object(ray_constants, "ENABLE_RAY_CLUSTER", False),  # Read when Ray was imported.
    ):
        Path(home, "ray_bootstrap_config.yaml").write_text("{}\n")
        AuthenticationTokenLoader.instance().reset_cache()
        try:
            yield {"HOME": home, "USERPROFILE": home}
        finally:
            AuthenticationTokenLoader.instance().reset_cache()


@contextmanager
def _embedded() -> Iterator[None]:
    # Workers get the real home back: solvers look for their licences there.
    workers = _ONE_THREAD | dict.fromkeys(("HOME", "USERPROFILE"), str(Path.home()))
    with (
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
    try:
        with patch.dict(os.environ, head or {}):
            ray.init(
                address,
                include_dashboard=False if head else None,
                runtime_env={"env_vars": dict(workers)},
                logging_level=logging.ERROR,
                log_to_driver=False,
            )
    except (ConnectionError, ValueError, RuntimeError, ray.exceptions.RayError) as error:
        raise Ae4bvError(redact(f"cannot connect to Ray at {address}: {error}")) from None
    try:
        yield
    finally:
        ray.shutdown()


def cluster_cpus() -> int:
    return int(ray.cluster_resources().get("CPU", 0))


def live_nodes() -> dict[str, str]:
    """By node id, the name that results record: `host/id`."""
    alive = (node for node in ray.nodes() if node["Alive"])
    return {
        node["NodeID"]: f"{node['NodeManagerHostname']}/{node['NodeID'][:12]}" for node in alive
    }


def most_cpus_on_a_node() -> int:
    alive = (node for node in ray.nodes() if node["Alive"])
    return int(max((node["Resources"].get("CPU", 0) for node in alive), default=0))
