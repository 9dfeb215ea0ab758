"""A folder of model files as instances, with the optima that lie beside them."""

from dataclasses import dataclass, replace
from pathlib import Path

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench._plumbing.textfile import read_bytes
from ae4bv_bench.errors import InputError
from ae4bv_bench.families.instances import FromFile, Instance, Optimum
from ae4bv_bench.mip.files import MODEL_KINDS, SOLUTION_KINDS, files_by_name, find_files, only_file
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.solution_file import read_solution

_MOST_HELD_NUMBERS = 60_000_000


@dataclass(frozen=True)
class _Unreadable:
    error: InputError

    def load(self) -> Mip:
        raise self.error


def folder_instances(folder: Path, most: int | None = None) -> list[Instance]:
    """In natural name order: `day2` comes before `day10`."""
    instances = folder_days(folder, most)
    for instance in instances:
        if isinstance(instance.source, _Unreadable):
            raise instance.source.error
    return instances


def folder_days(folder: Path, most: int | None = None) -> list[Instance]:
    """The same, but a file that cannot be opened fails only when it is loaded."""
    files = files_by_name(folder, MODEL_KINDS)
    if not files:
        raise InputError(f"{folder}: holds no .mps or .lp files")
    return [_instance(name, paths) for name, paths in list(files.items())[:most]]


def _instance(name: str, paths: list[Path]) -> Instance:
    try:
        return Instance(name, digest(read_bytes(only_file(paths))), FromFile(paths[0]))
    except InputError as error:
        return Instance(name, "", _Unreadable(error))


def read_answer(path: Path, mip: Mip) -> Optimum:
    """The checked solution in this file, which says whether it was proved."""
    solution = read_solution(path, mip)
    point, proved = solution.point(mip), not solution.unproved
    return Optimum(
        mip.value(point), point[mip.binary] > 0.5, proved, 0.0 if proved else None,
        point[mip.integer].round(),
    )  # fmt: skip


def with_optima(instances: list[Instance], folder: Path) -> list[Instance]:
    solutions, kept = find_solutions(folder), ParsedFiles()
    return [
        replace(held := kept.hold(i), optimum=read_answer(solutions[i.name], held.load()))
        if i.name in solutions
        else i
        for i in instances
    ]


def find_solutions(folder: Path) -> dict[str, Path]:
    return find_files(folder, SOLUTION_KINDS)


class ParsedFiles:
    """Keeps parsed files with their instances while memory allows, so that each is parsed once."""

    def __init__(self) -> None:
        self._room = _MOST_HELD_NUMBERS

    def hold(self, instance: Instance, mip: Mip | None = None) -> Instance:
        if self._room <= 0 or not isinstance(instance.source, FromFile):
            return instance
        mip = mip or instance.load()
        self._room -= mip.matrix.nnz + 10 * sum(mip.matrix.shape)  # A name weighs ten numbers.
        return replace(instance, source=replace(instance.source, parsed=mip))
