"""A series' offline work: one history and one set of samples for all methods, and training."""

from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any, cast

from ae4bv_bench.bench.suite.settings import Offline, Suite
from ae4bv_bench.history.model import Model
from ae4bv_bench.methods.base import Method
from ae4bv_bench.methods.peers import Peer
from ae4bv_bench.methods.registry import method_class
from ae4bv_bench.methods.searches import Rens
from ae4bv_bench.runtime.keys import training_version
from ae4bv_bench.runtime.workspace import Budget, Conditions, Workspace
from ae4bv_bench.training.collect import WithinBudget
from ae4bv_bench.training.collected import Collected
from ae4bv_bench.training.plan import Plan, Sampling
from ae4bv_bench.training.samples import Material
from ae4bv_bench.training.select import Racing, Selected
from ae4bv_bench.training.train import train

_DAYS_SHARE, _SOLVING_SHARE, _TRAINING_SHARE = 0.35, 0.6, 0.4


@dataclass(frozen=True)
class Start:
    """The model with which a method meets its first instance, and the core seconds behind it."""

    key: str
    path: Path
    seconds: float
    predictor: dict[str, Any] | None = None


def offline_starts(
    suite: Suite, settings: Offline, workspace: Workspace, material: Material
) -> dict[str, Start]:
    """By the name of each method that learns. The peers have their own memory, and get none."""
    kinds = [method_class(name) for name in dict.fromkeys(e.name for e in suite.entrants)]
    if not (kinds := [kind for kind in kinds if kind.uses_history and not issubclass(kind, Peer)]):
        return {}
    conditions = Conditions(suite.solver, suite.limits_of(suite.entrants[0]), 0.0)

    @cache
    def start(method: type[Method] | None) -> Start:
        stages = train(workspace, material, _plan(settings, conditions, material.is_named, method))
        final, collected = cast(Selected, stages.final), cast(Collected, stages.collected)
        predictor = stages.learned[0].findings() if stages.learned else None
        return Start(
            final.key, final.path, collected.seconds + final.model.learning_seconds, predictor
        )

    return {kind.name: start(kind if kind.trained_predictor() else None) for kind in kinds}


def _plan(
    settings: Offline, conditions: Conditions, is_named: bool, method: type[Method] | None
) -> Plan:
    """With the predictor of this method, where it has one to train."""
    solving, days = Budget(_SOLVING_SHARE * settings.seconds), _DAYS_SHARE * settings.seconds
    collect = WithinBudget.of_seconds(conditions.solver, conditions.limits, days, "offline.seconds")
    sampling = Sampling(
        [kind] if method and (kind := method.trained_predictor()) else [],
        settings.samples,
        conditions.limits.time_limit,
        settings.trials,
        # The samples get what the days leave, and no less if those ran over.
        lambda: Budget(max(solving.left, solving.seconds - days)),
        partial(Budget, _TRAINING_SHARE * settings.seconds),
        (settings.seconds, training_version()),
        joins_history=True,
        curve=settings.curve,
    )
    # The search adapts by itself. Another method tries its options on held-out instances.
    is_raced = method and not issubclass(method, Rens) and method.candidates(Model())
    return Plan(
        conditions,
        collect if is_named else None,
        sampling,
        from_history=(),
        racing=Racing([method.name], by_gap=True) if method and is_raced else None,
        finish=lambda model, collected: model,
    )
