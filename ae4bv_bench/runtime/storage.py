"""Whether every node of the cluster can reach the checkpoints' storage."""

import secrets
from contextlib import suppress
from typing import Any

import ray
from pyarrow import fs
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from ae4bv_bench._plumbing.redaction import redact
from ae4bv_bench.errors import InputError
from ae4bv_bench.runtime.backup import locate
from ae4bv_bench.runtime.startup import live_nodes


def check_storage(storage: str) -> None:
    """Fail now, and not after hours of solving, if some node cannot reach the checkpoints."""
    marker = f"{storage.rstrip('/')}/.reachable-{secrets.token_hex(6)}"
    advice = "set training.storage_path to a shared folder or a bucket"
    try:
        system, path = locate(marker)
        system.create_dir(path.rpartition("/")[0])
        system.open_output_stream(path).close()
    except (OSError, ValueError) as error:
        raise InputError(redact(f"{storage}: cannot be written ({error}); {advice}")) from None
    try:
        nodes = live_nodes()
        probe = ray.remote(num_cpus=0)(_exists)
        pins = [
            NodeAffinitySchedulingStrategy(node, soft=False) for node in nodes if len(nodes) > 1
        ]
        calls = [probe.options(scheduling_strategy=pin).remote(marker) for pin in pins]
        if not all(map(_passed, calls)):
            raise InputError(redact(f"{storage}: not every Ray node can reach it; {advice}"))
    finally:
        with suppress(OSError):
            system.delete_file(path)


def _passed(call: Any) -> bool:
    try:
        return bool(ray.get(call))
    except ray.exceptions.TaskUnschedulableError:  # Ray lists a lost node for a while.
        return True


def _exists(location: str) -> bool:
    try:
        system, path = locate(location)
        return bool(system.get_file_info(path).type == fs.FileType.File)
    except OSError:
        return False
