"""A cluster of several Ray nodes on this machine, for trying faults out."""

import socket
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ray.cluster_utils import Cluster

from ae4bv_bench._plumbing import overrides
from ae4bv_bench.runtime.startup import private_ray_environment

_OBJECT_STORE_BYTES = 200 * 2**20


@contextmanager
def loopback_cluster(head_cpus: int = 1, dashboard_port: int | None = None) -> Iterator[Any]:
    """Yields Ray's `Cluster`. Processes started inside the block inherit its token."""
    with private_ray_environment() as head:
        settings = {"num_cpus": head_cpus, "object_store_memory": _OBJECT_STORE_BYTES}
        with overrides.environment(head):
            dashboard = {
                "include_dashboard": bool(dashboard_port),
                "dashboard_port": dashboard_port,
                # Jobs go through this agent, whose default port another Ray here may hold.
                "dashboard_agent_listen_port": free_port(),
            }
            cluster = Cluster(initialize_head=True, head_node_args=settings | dashboard)
        try:
            yield cluster
        finally:
            cluster.shutdown()


def add_node(cluster: Any, cpus: int = 1) -> Any:
    return cluster.add_node(num_cpus=cpus, object_store_memory=_OBJECT_STORE_BYTES)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])
