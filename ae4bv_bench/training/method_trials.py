"""What `tune` tries: a network for the cuts, or the search with its denoiser."""

import base64
from dataclasses import asdict, dataclass
from math import log
from statistics import fmean
from time import perf_counter
from typing import Any

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags
from ae4bv_bench.history.model import Model, Options
from ae4bv_bench.history.table import History
from ae4bv_bench.methods.base import TUNED
from ae4bv_bench.methods.registry import make_method
from ae4bv_bench.methods.searches import Ae4bvSearch
from ae4bv_bench.predictors.decoder import with_decoders
from ae4bv_bench.predictors.denoiser import Denoiser
from ae4bv_bench.predictors.network import Network, network_bytes
from ae4bv_bench.predictors.network_settings import NetworkSettings
from ae4bv_bench.predictors.updating import with_history
from ae4bv_bench.runtime.executor import Order
from ae4bv_bench.runtime.search_plan import Config, Report
from ae4bv_bench.runtime.settings import TrainingSettings
from ae4bv_bench.search.settings import USUAL
from ae4bv_bench.training.confidence import cautious_gap
from ae4bv_bench.training.outcome import Outcome
from ae4bv_bench.training.settings import TuneSettings
from ae4bv_bench.training.trial import (
    Ranges,
    Solves,
    SolvingTrial,
    curves_report,
    distributions,
    if_inside,
)

SEARCH = Ae4bvSearch.name
_SCHEDULE: Ranges = {"step": (0.02, 0.2), "first": (10, 500)}
_SETTING = "settings."


_CUT_OPTIONS = ("starts", "split", "region", "neighbours")


_OVER_BUDGET_PENALTY = 5.0


@dataclass(frozen=True, eq=False)
class CutTrial(SolvingTrial):
    history: History
    settings: TuneSettings
    # With these, training is a Ray Train job; without, the trial calls the loop itself.
    ray_train: tuple[TrainingSettings, str] | None
    # The validation answers, over the history's binaries.
    held_out: Flags

    def space(self) -> dict[str, Any]:
        scaled = ("width", "latent", "learning_rate", "epochs")
        ranges = {name: getattr(self.settings, name) for name in ("blocks", *scaled)}
        ranges |= {"margin": [0.0, 2.0], "starts": self.settings.starts}
        ranges |= {"split": ["zero", "decoded", "recorded"], "region": ["box", "rotated"]}
        if self.settings.method == "ae4bv-local":
            ranges |= {"neighbours": (3, 50), "region": ["box", "rotated", "hull"]}
        return distributions(ranges, (*scaled, "neighbours"))

    def prepared(self, config: Config) -> Solves:
        network = self._train(network_settings(config))
        decoder = network.decoder(self.history.vectors)
        if not np.isfinite(decoder.codes).all():
            raise ValueError("training diverged")
        model = with_decoders(Model.of(self.history), {TUNED: decoder})
        method = make_method(self.settings.method, options=cut_options(config))
        packed = base64.b64encode(network_bytes(network)).decode()
        losses = (dict(enumerate(own)) for own in (network.losses, network.validation_losses))
        return Solves(model, method, network.seconds, packed, curves_report(*losses))

    def scored(self, outcomes: list[Outcome]) -> Report:
        gap = cautious_gap([outcome.gap_percent for outcome in outcomes], self.rungs[-1])
        seconds = fmean(outcome.seconds for outcome in outcomes)
        return {"score": score(seconds, gap, self.conditions.gap_budget_percent)}

    def _train(self, settings: NetworkSettings) -> Network:
        vectors, seed = self.history.vectors, self.conditions.limits.seed
        if self.ray_train:
            from ae4bv_bench.runtime.train import train_on_ray

            order = Order(vectors, settings, self.held_out)
            return train_on_ray({TUNED: order}, seed, *self.ray_train)[TUNED]
        from ae4bv_bench.predictors.autoencoder_training import train_network

        return train_network(vectors, settings, seed, held_out=self.held_out)


@dataclass(frozen=True, eq=False)
class SearchTrial(SolvingTrial):
    history: History
    settings: TuneSettings

    def space(self) -> dict[str, Any]:
        return distributions(self._ranges())

    def first(self) -> list[Config]:
        usual = asdict(Denoiser()) | {name: getattr(Ae4bvSearch, name) for name in _SCHEDULE}
        usual |= {_SETTING + name: getattr(USUAL, name) for name in self.settings.search or ()}
        return if_inside(usual, self._ranges())

    def prepared(self, config: Config) -> Solves:
        began = perf_counter()
        model = with_history(Model(), self.history, denoiser_of(config))
        return Solves(model, Ae4bvSearch(**search_options(config)), perf_counter() - began)

    def scored(self, outcomes: list[Outcome]) -> Report:
        limit = self.conditions.limits.time_limit
        return {
            "score": log(fmean(outcome.regret(limit) for outcome in outcomes) + 1e-6),
            "primal_integral": fmean(outcome.integral(limit) for outcome in outcomes),
        }

    def _ranges(self) -> Ranges:
        """Checking a range's end also gives it the setting's own type."""
        own: dict[str, Any] = {
            _SETTING + name: tuple(getattr(USUAL.changed({name: end}), name) for end in ends)
            for name, ends in (self.settings.search or {}).items()
        }
        return {**Denoiser.space, **_SCHEDULE, **own}


def denoiser_of(config: Config) -> Denoiser:
    return Denoiser(**{name: config[name] for name in Denoiser.space})


def search_options(config: Config) -> Options:
    own = {n.removeprefix(_SETTING): value for n, value in config.items() if n.startswith(_SETTING)}
    return {name: config[name] for name in _SCHEDULE} | ({"settings": own} if own else {})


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
