"""One tuning trial: train a network, then time its cuts on more and more validation instances."""

import base64
from dataclasses import dataclass
from math import log
from typing import Any

import numpy as np

from ae4bv_bench.cluster.settings import TrainingSettings
from ae4bv_bench.experiment.settings import TuneSettings
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.learning.history import History
from ae4bv_bench.learning.model import Model, Options
from ae4bv_bench.learning.network import Network
from ae4bv_bench.learning.network_file import network_bytes
from ae4bv_bench.learning.network_settings import NetworkSettings
from ae4bv_bench.learning.spread import spread_rows
from ae4bv_bench.methods.base import TUNED
from ae4bv_bench.methods.registry import make_method
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.validation.confidence import cautious_gap
from ae4bv_bench.validation.outcome import Outcome
from ae4bv_bench.validation.solving_trial import Candidate, SolvingTrial

_CUT_OPTIONS = ("starts", "split", "region", "neighbours")
_OVER_BUDGET_PENALTY = 5.0


def cut_space(settings: TuneSettings) -> dict[str, Any]:
    from optuna.distributions import CategoricalDistribution, FloatDistribution, IntDistribution

    space = {
        "blocks": IntDistribution(*settings.blocks),
        "width": IntDistribution(*settings.width, log=True),
        "latent": IntDistribution(*settings.latent, log=True),
        "learning_rate": FloatDistribution(*settings.learning_rate, log=True),
        "epochs": IntDistribution(*settings.epochs, log=True),
        "margin": CategoricalDistribution([0.0, 2.0]),
        "starts": CategoricalDistribution(settings.starts),
        "split": CategoricalDistribution(["zero", "decoded", "recorded"]),
        "region": CategoricalDistribution(["box", "rotated"]),
    }
    if settings.method == "ae4bv-local":
        space["neighbours"] = IntDistribution(3, 50, log=True)
        space["region"] = CategoricalDistribution(["box", "rotated", "hull"])
    return space


def network_settings(config: dict[str, Any]) -> NetworkSettings:
    """Blocks widen evenly up to `width`, as the paper's do."""
    blocks = config["blocks"]
    return NetworkSettings(
        widths=tuple(max(1, config["width"] * (k + 1) // blocks) for k in range(blocks)),
        **{name: config[name] for name in ("latent", "learning_rate", "epochs", "margin")},
    )


def cut_options(config: dict[str, Any]) -> Options:
    return {"network": TUNED} | {name: config[name] for name in _CUT_OPTIONS if name in config}


def score(seconds: float, gap_percent: float, budget_percent: float) -> float:
    """Log time. A trial over the gap budget ranks behind those within it, by how far over."""
    if gap_percent <= budget_percent:
        return log(seconds)
    return log(seconds) + _OVER_BUDGET_PENALTY + log(gap_percent / max(budget_percent, 1e-9))


@dataclass(frozen=True, eq=False)
class Trial(SolvingTrial):
    history: History
    validation: list[Instance]
    method: str
    solver: str
    limits: Limits
    gap_budget_percent: float
    rungs: list[int]
    # With these, training is a Ray Train job; without, the trial calls the loop itself.
    ray_train: tuple[TrainingSettings, str] | None

    def trained(self, config: dict[str, Any]) -> Candidate:
        network, vectors = self._train(network_settings(config)), self.history.vectors
        decoder = network.decoder(vectors)
        if not np.isfinite(decoder.codes).all():
            raise ValueError("training diverged")
        model = Model(self.history, {TUNED: decoder}, spread_rows(vectors))
        method = make_method(self.method, options=cut_options(config))
        packed = base64.b64encode(network_bytes(network)).decode()
        return Candidate(model, method, network.seconds, packed)

    def scored(self, outcomes: list[Outcome], mean_seconds: float) -> dict[str, Any]:
        gap = cautious_gap([outcome.gap_percent for outcome in outcomes], self.rungs[-1])
        return {
            "score": score(mean_seconds, gap, self.gap_budget_percent),
            "cut_off": sum(outcome.timed_out for outcome in outcomes),
        }

    def _train(self, settings: NetworkSettings) -> Network:
        if self.ray_train:
            from ae4bv_bench.cluster.train import train_on_ray

            orders = {TUNED: (self.history.vectors, settings)}
            return train_on_ray(orders, self.limits.seed, *self.ray_train)[TUNED]
        from ae4bv_bench.learning.training import train_network

        return train_network(self.history.vectors, settings, self.limits.seed)
