"""One history and its test instances: an experiment at one perturbation."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ae4bv_bench.families.instances import Splits
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.study.experiment import Experiment, SolverEntry
from ae4bv_bench.study.solving import Solving
from ae4bv_bench.study.splits import make_splits
from ae4bv_bench.tracking.workdir import Workdir


@dataclass(eq=False)
class Scenario:
    experiment: Experiment
    perturbation: float
    workdir: Workdir
    solving: Solving

    @cached_property
    def splits(self) -> Splits:
        return make_splits(self.experiment, self.perturbation)

    @property
    def label(self) -> str:
        """How far the test instances are perturbed."""
        if self.experiment.family.kind == "folder":
            return "files"
        shifted = self.experiment.instances.test_perturbation
        own = f"{100 * self.perturbation:g}%"
        return f"{100 * shifted:g}% (history {own})" if shifted else own

    @property
    def storage(self) -> str:
        return checkpoint_storage(self.experiment, self.workdir)

    def limits(self, solver: SolverEntry) -> Limits:
        common = self.experiment.limits
        gap = common.gap if solver.gap is None else solver.gap
        return Limits(
            solver.time_limit or common.time_limit, gap, common.threads, self.experiment.seed
        )


def checkpoint_storage(experiment: Experiment, workdir: Workdir) -> str:
    given = experiment.training.storage_path
    if given is None:
        return str(workdir.checkpoints)
    return given if "://" in given else str(Path(given).expanduser().absolute())
