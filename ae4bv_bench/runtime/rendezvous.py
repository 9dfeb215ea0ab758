"""Let training workers on a loopback-only Ray meet through a file.

torch's usual rendezvous listens on every interface and asks DNS for the host's name.
"""

import os
import secrets
import socket
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import ray
import torch.distributed
from ray.train.torch.config import TorchConfig, _set_torch_distributed_env_vars, _TorchBackend

from ae4bv_bench.runtime.startup import is_on_loopback


def torch_config(use_gpu: bool) -> TorchConfig:
    return _FileConfig(backend="nccl" if use_gpu else "gloo") if is_on_loopback() else TorchConfig()


@dataclass
class _FileConfig(TorchConfig):
    @property
    def backend_cls(self) -> Any:
        return _FileBackend


class _FileBackend(_TorchBackend):
    def on_start(self, worker_group: Any, backend_config: TorchConfig) -> None:
        meeting = Path(tempfile.gettempdir(), f"ae4bv-train-{secrets.token_hex(8)}").as_uri()
        count = len(worker_group)
        joining = [
            worker_group.execute_single_async(
                rank, _join, backend_config.backend, meeting, rank, count
            )
            for rank in range(count)
        ]
        ray.get(joining)


def _join(backend: str, meeting: str, rank: int, count: int) -> None:
    loopback = next(name for _, name in socket.if_nameindex() if name.startswith("lo"))
    os.environ["GLOO_SOCKET_IFNAME"] = os.environ["NCCL_SOCKET_IFNAME"] = loopback
    _set_torch_distributed_env_vars()
    torch.distributed.init_process_group(backend, meeting, rank=rank, world_size=count)
