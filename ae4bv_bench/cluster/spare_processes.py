"""Keep an embedded Ray from starting processes that it never uses. Each costs a second or two."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from ray._private.node import Node

from ae4bv_bench.cluster import overrides

# Ray's spare workers lack our environment variables, and nothing preempts the only node.
_SWITCHES = (
    "RAY_enable_worker_prestart",
    "RAY_prestart_worker_first_driver",
    "RAY_TRAIN_ENABLE_PREEMPTION_WATCHER",
)
# The autoscaler, the relay of logs to the driver, and a dashboard left with only usage statistics.
_SERVICES = ("start_monitor", "start_log_monitor", "start_api_server")


@contextmanager
def no_spare_processes() -> Iterator[None]:
    with ExitStack() as changes:
        changes.enter_context(
            overrides.environment(dict.fromkeys(_SWITCHES, "0") | dict(os.environ))
        )
        for service in _SERVICES:
            changes.enter_context(overrides.attribute(Node, service, lambda node, **options: None))
        yield
