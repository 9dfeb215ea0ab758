"""What identifies a study, and the software and machine that ran it."""

import os
import platform
import secrets
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from time import time
from typing import Any

from ae4bv_bench import __version__
from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.runtime.store import Store
from ae4bv_bench.runtime.tasks import processor
from ae4bv_bench.solvers import SOLVERS


def study_of(
    store: Store, settings: dict[str, Any], inputs: list[str], seed: int, has_worked: bool = False
) -> dict[str, Any]:
    """The same for every launch with these settings and `inputs`, the keys of what they read.

    Its tags are those of the last launch that `has_worked`, which made the timings.
    """
    settings_key = digest(settings, inputs)
    if (record := store.get("study", settings_key)) is None or has_worked:
        # A random key, as another work directory may log the same settings to the same server.
        record = record or {"key": secrets.token_hex(12), "created_ms": int(time() * 1000)}
        store.put("study", settings_key, record | {"tags": _tags(seed)})
    found: dict[str, Any] = store.get("study", settings_key)
    return found


def _tags(seed: int) -> dict[str, str]:
    tags = {
        "seed": str(seed),
        "hardware.processor": processor(),
        "hardware.cpus": str(os.cpu_count()),
        "hardware.system": f"{platform.system()} {platform.machine()}",
        "version.ae4bv-bench": __version__,
        "version.python": platform.python_version(),
    }
    for package in ("ray", "torch", "mlflow", *SOLVERS.values()):
        with suppress(PackageNotFoundError):
            tags[f"version.{package}"] = version(package)
    return tags
