"""What `train` is to do. An experiment, `fit` and a suite differ only in their plan."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any, NamedTuple

from ae4bv_bench.families.instances import Instance
from ae4bv_bench.history.model import Model
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.network_settings import NetworkSettings
from ae4bv_bench.predictors.tree import TreeVote
from ae4bv_bench.runtime.settings import TrainingSettings
from ae4bv_bench.runtime.workspace import Allowance, Budget, Conditions, Workspace
from ae4bv_bench.training.collected import Collected
from ae4bv_bench.training.samples import Material
from ae4bv_bench.training.select import Racing
from ae4bv_bench.training.settings import QualitySettings, TuneSettings


@dataclass(frozen=True)
class Sampling:
    """Make samples, and train predictors on them."""

    kinds: Sequence[type[Predictor]]
    most_samples: int
    seconds_each: float
    trials: int
    solving: Allowance
    # For all of the predictors together.
    training: Allowance
    # Changes whenever the training should be done again.
    key: Any
    # Whether the instances that were made for it join the history.
    joins_history: bool = False
    # Whether the latest held-out instances go first, as the budget may not reach them all.
    latest_first: bool = False
    # The numbers of samples at which a learning curve is drawn.
    curve: Sequence[int] = ()


class Tuning(NamedTuple):
    settings: TuneSettings
    # The held-out instances that the trials meet.
    validation: list[Instance]
    seconds: float = inf


class SolverTuning(NamedTuple):
    trials: int
    prove: bool
    budget: Allowance


@dataclass(frozen=True)
class Plan:
    """A stage that is None is left out."""

    conditions: Conditions
    # Where names do not carry over, or the history is given, there is nothing to collect.
    collect: Callable[[Workspace, Material], Collected] | None
    sampling: Sampling | None = None
    # The cuts' networks, by the length of the history.
    networks: Callable[[int], Mapping[str, NetworkSettings]] = lambda rows: {}
    network_budget: Allowance = Budget
    quality: QualitySettings | None = None
    training: TrainingSettings = TrainingSettings()
    # The predictors that learn from the history alone, beside the denoiser.
    from_history: Sequence[Predictor] = (TreeVote(),)
    tuning: Callable[[Collected], Tuning | None] = lambda collected: None
    racing: Racing | None = None
    solver_tuning: SolverTuning | None = None
    # If it is given, the held-out answers join the history at the end, and it has the last word.
    finish: Callable[[Model, Collected], Model] | None = None
