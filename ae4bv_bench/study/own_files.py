"""Read a user's folders of instances and solutions into a history."""

from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ae4bv_bench.cluster.settings import PoolSettings
from ae4bv_bench.errors import InputError
from ae4bv_bench.families.folder import SOLUTION_KINDS, folder_instances, read_optimum
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.learning.history import History, HistoryCollector
from ae4bv_bench.learning.solutions_history import history_from_solutions
from ae4bv_bench.mip.files import find_files
from ae4bv_bench.mip.solution_file import SolutionFile, read_solution
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.study.collecting import binaries_of, has_optimum, solve_missing
from ae4bv_bench.study.progress import progress, say
from ae4bv_bench.study.solving import Solving
from ae4bv_bench.tracking.workdir import Workdir


def solutions_alone(folder: Path) -> History:
    files = find_files(folder, SOLUTION_KINDS)
    if not files:
        raise InputError(f"{folder}: holds no .sol files")

    def is_proved(solution: SolutionFile) -> bool:
        if solution.unproved:
            say(f"{solution.path}: is not a proved optimum, so it is left out")
        return not solution.unproved

    history = history_from_solutions(filter(is_proved, map(read_solution, files.values())))
    if not history.vectors.size:
        raise InputError(f"{folder}: no variable is always 0 or 1 in a proved solution there")
    return history


@dataclass
class OwnFiles:
    """`solved` lists the instances in the collector's order, which is shuffled."""

    collector: HistoryCollector = field(default_factory=HistoryCollector)
    solved: list[Instance] = field(default_factory=list)
    unsolved: list[Instance] = field(default_factory=list)

    def read(self, instances: Path, solutions: Path | None, seed: int) -> None:
        """Reads every file, so that a bad one is reported before any long solve."""
        found = folder_instances(instances)
        files = find_files(solutions, SOLUTION_KINDS) if solutions else {}
        orphans = sorted(files.keys() - {instance.name for instance in found})
        if orphans and len(orphans) == len(files):
            raise InputError(f"{files[orphans[0]]}: no instance in {instances} has this name")
        if orphans:
            say(f"{len(orphans)} solutions have no instance and are left out: {orphans[0]}, ...")
        with progress("read", len(found)) as advance:
            for index in np.random.default_rng(seed).permutation(len(found)):
                instance = found[index]
                mip = instance.load()
                self.collector.admit(mip, instance.origin)
                if instance.name in files:
                    instance = replace(instance, optimum=read_optimum(files[instance.name], mip))
                if has_optimum(instance):
                    self.collector.add(mip, binaries_of(instance), instance.origin)
                (self.solved if has_optimum(instance) else self.unsolved).append(instance)
                advance()

    def solve_rest(
        self, workdir: Workdir, solver: str, limits: Limits, address: str | None
    ) -> None:
        say(f"Solving {len(self.unsolved)} instances on Ray; results are kept in {workdir.path}")
        with workdir.locked() as store, closing(Solving(store, PoolSettings(), address)) as solving:
            tried, _ = solve_missing(solving, "solve", self.unsolved, solver, limits)
        self.unsolved = [instance for instance in tried if not has_optimum(instance)]
        for instance in filter(has_optimum, tried):
            self.collector.add(instance.load(), binaries_of(instance), instance.origin)
            self.solved.append(instance)
        for instance in self.unsolved:
            say(f"{instance.origin}: ended without a proved optimum, so it is left out")
