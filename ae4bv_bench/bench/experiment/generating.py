"""Write a family's instances as files."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ae4bv_bench.errors import InputError
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.mip.files import write_mip
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.solution_file import write_solution
from ae4bv_bench.runtime.progress import progress
from ae4bv_bench.solvers.base import Status
from ae4bv_bench.solvers.completion import Completer
from ae4bv_bench.training.collected import binaries_of, has_optimum


def write_instances(
    instances: Iterable[Instance], folder: Path, ending: str = "mps", count: int | None = None
) -> None:
    """An instance that comes with its optimum's binaries also gets a `.sol` file."""
    if count is None:
        instances = list(instances)
        count = len(instances)
    with progress("generate", count) as advance:
        for instance in instances:
            mip = instance.load()
            write_mip(mip, folder / f"{instance.name}.{ending}")
            if has_optimum(instance):
                _write_optimum(instance, mip, folder / f"{instance.name}.sol")
            advance()


def _write_optimum(instance: Instance, mip: Mip, path: Path) -> None:
    point = Completer(mip, np.flatnonzero(mip.binary)).complete(binaries_of(instance))
    if point is None:
        raise InputError(f"{instance.origin}: the table's binaries are infeasible for it")
    values = dict(zip(mip.column_names, point.tolist(), strict=True))
    write_solution(path, values, mip.value(point), Status.OPTIMAL)
