"""The released path of `pipeline.own_files`."""

from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ae4bv_bench.cluster.settings import PoolSettings
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.learning.history import HistoryCollector
from ae4bv_bench.pipeline.own_files import read_instances
from ae4bv_bench.pipeline.own_files import solutions_alone as solutions_alone
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.stages.collect import binaries_of, is_proved, solve_missing
from ae4bv_bench.stages.solving import Solving
from ae4bv_bench.tracking.workdir import Workdir


@dataclass
class OwnFiles:
    """`solved` lists the instances in the collector's order, which is shuffled."""

    collector: HistoryCollector = field(default_factory=HistoryCollector)
    solved: list[Instance] = field(default_factory=list)
    unsolved: list[Instance] = field(default_factory=list)

    def read(self, instances: Path, solutions: Path | None, seed: int) -> None:
        found = read_instances(instances, solutions)
        self._sort([found[at] for at in np.random.default_rng(seed).permutation(len(found))])

    def solve_rest(
        self, workdir: Workdir, solver: str, limits: Limits, address: str | None
    ) -> None:
        with workdir.locked() as store, closing(Solving(store, PoolSettings(), address)) as solving:
            tried, _ = solve_missing(solving, "solve", self.unsolved, solver, limits)
        self.unsolved = []
        self._sort(tried)

    def _sort(self, instances: list[Instance]) -> None:
        for instance in instances:
            if is_proved(instance):
                self.collector.add(instance.load(), binaries_of(instance), instance.origin)
            (self.solved if is_proved(instance) else self.unsolved).append(instance)
