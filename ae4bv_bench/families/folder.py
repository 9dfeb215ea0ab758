"""A folder of model files as instances, with the optima that lie beside them."""

from dataclasses import replace
from pathlib import Path

from ae4bv_bench.digest import digest
from ae4bv_bench.errors import InputError
from ae4bv_bench.families.instances import FromFile, Instance, Optimum
from ae4bv_bench.mip.files import MODEL_KINDS, find_files
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.solution_file import read_solution
from ae4bv_bench.textfile import read_bytes

SOLUTION_KINDS = ("sol",)


def folder_instances(folder: Path) -> list[Instance]:
    files = find_files(folder, MODEL_KINDS)
    if not files:
        raise InputError(f"{folder}: holds no .mps or .lp files")
    return [
        Instance(name, digest(read_bytes(path)), FromFile(path)) for name, path in files.items()
    ]


def read_optimum(path: Path, mip: Mip) -> Optimum | None:
    """The checked solution in this file, or None if the file says that it was not proved."""
    solution = read_solution(path)
    point = solution.point(mip)
    return None if solution.unproved else Optimum(mip.value(point), point[mip.binary] > 0.5)


def with_optima(instances: list[Instance], folder: Path) -> list[Instance]:
    solutions = find_files(folder, SOLUTION_KINDS)
    return [
        replace(instance, optimum=read_optimum(solutions[instance.name], instance.load()))
        if instance.name in solutions
        else instance
        for instance in instances
    ]
