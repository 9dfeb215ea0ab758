"""How much of the machine this process may use."""

from contextlib import suppress
from pathlib import Path

# Solvers stop at this too, as more threads rarely pay.
_MOST_CORES = 32
_MEMORY_QUOTAS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def usable_cores() -> int:
    """Within the process's affinity and a container's quota."""
    from joblib import cpu_count  # Slow to import, and not needed where the cores are given.

    return min(int(cpu_count()), _MOST_CORES)


def usable_bytes() -> int:
    from psutil import virtual_memory

    limits = [virtual_memory().available]
    for path in _MEMORY_QUOTAS:
        with suppress(OSError, ValueError):  # There is no such file, or it says "max".
            limits.append(int(Path(path).read_text()))
    return min(limits)
