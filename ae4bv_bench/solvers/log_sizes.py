"""Read the presolved size from a solver's log, the only place where some solvers state it."""

import re

from ae4bv_bench.solvers.base import Size


def presolved_size(log: str, size_pattern: str, binaries_pattern: str) -> Size | None:
    """The first pattern captures rows, columns and nonzeros; the second is sought after it."""
    size = re.search(size_pattern, log)
    if size is None:
        return None
    rows, columns, nonzeros = map(int, size.groups())
    binaries = re.search(binaries_pattern, log[size.end() :])
    return Size(rows, columns, nonzeros, int(binaries[1]) if binaries else None)
