"""A series' offline work: one history and one set of samples for all methods, and training."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ae4bv_bench.digest import digest
from ae4bv_bench.learning.model import Model, nameless_model
from ae4bv_bench.learning.model_file import save_model
from ae4bv_bench.learning.training_set import TrainingSet
from ae4bv_bench.methods.peers import Peer
from ae4bv_bench.methods.registry import make_method, method_class
from ae4bv_bench.methods.rens import Rens
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.stages.answers import Answers
from ae4bv_bench.stages.collect import gather
from ae4bv_bench.stages.enrich import collect_within, search_model
from ae4bv_bench.stages.learning_curve import learning_curve
from ae4bv_bench.stages.predictors import Learned, learn_predictor
from ae4bv_bench.stages.samples import Material, make_samples
from ae4bv_bench.stages.site import Budget, Site, Terms
from ae4bv_bench.stages.timing import Timing
from ae4bv_bench.stages.versions import training_version
from ae4bv_bench.suite.settings import Offline, Suite
from ae4bv_bench.validation.contest import against_best

_DAYS_SHARE, _SOLVING_SHARE, _TRAINING_SHARE = 0.35, 0.6, 0.4
_OPTION_TESTS = 2


@dataclass(frozen=True)
class Start:
    """The model with which a method meets its first instance, and the core seconds behind it."""

    key: str
    path: Path
    seconds: float
    predictor: dict[str, Any] | None = None


def offline_starts(
    suite: Suite, settings: Offline, site: Site, material: Material
) -> dict[str, Start]:
    """By the name of each method that learns. The peers have their own memory, and get none."""
    kinds = [method_class(name) for name in dict.fromkeys(e.name for e in suite.entrants)]
    if not (kinds := [kind for kind in kinds if kind.uses_history and not issubclass(kind, Peer)]):
        return {}
    work = _Work(suite, settings, site, material)
    return {kind.name: work.start(kind.name, kind.trained_predictor()) for kind in kinds}


class _Work:
    def __init__(self, suite: Suite, settings: Offline, site: Site, material: Material) -> None:
        self._settings, self._site, self._seconds = settings, site, 0.0
        terms = self._terms = Terms(suite.solver, suite.limits_of(suite.entrants[0]), 0.0)
        solving = Budget(_SOLVING_SHARE * settings.seconds)
        if material.is_named:
            answers = Answers(site, terms.solver, terms.limits)
            days = collect_within(
                answers, material.days, material.held_out, _DAYS_SHARE * settings.seconds
            )
            material = replace(material, days=days.train, held_out=days.validation)
            self._seconds = days.seconds
        # The samples get what the days leave, and no less if those ran over.
        seconds = max(solving.left, (_SOLVING_SHARE - _DAYS_SHARE) * settings.seconds)
        self._is_named, self._samples = material.is_named, make_samples(
            site, material, terms, settings.samples, terms.limits.time_limit,
            Budget(seconds),
        )  # fmt: skip
        self._seconds += self._samples.seconds
        self._data_key = digest(self._samples.key, settings.seconds, training_version())
        self._training_seconds = _TRAINING_SHARE * settings.seconds

    def start(self, method: str, predictor: type[Predictor] | None) -> Start:
        learned = self._learned(predictor) if predictor else None
        key = digest("start", self._samples.key, learned and (method, learned.key))
        path, store = self._site.workdir.model(key), self._site.store
        if not path.exists():
            model, seconds = self._with_history, self._seconds
            if learned:
                model = replace(model, predictors={learned.name: learned.fitted})
                model, choosing = self._with_best_options(key, model, method)
                seconds += learned.seconds + choosing
            store.put("suite start", key, seconds)
            save_model(model, path)
        findings = None
        if learned and predictor:
            findings = learned.findings() | {"curve": self._curve(predictor)}
        return Start(key, path, store.get("suite start", key), findings)

    def _learned(self, predictor: type[Predictor]) -> Learned:
        trials, budget = self._settings.trials, Budget(self._training_seconds)
        return learn_predictor(self._site, predictor, self._data, self._data_key, trials, budget)

    def _curve(self, predictor: type[Predictor]) -> list[dict[str, Any]]:
        counts = self._settings.curve
        seconds = self._training_seconds / max(len(counts), 1)
        return [*learning_curve(self._site, predictor, self._data, self._data_key, counts, seconds)]

    @cached_property
    def _data(self) -> TrainingSet:
        samples = self._samples
        book = gather(samples.made + samples.answered).history().recent if self._is_named else None
        return samples.training_set(book)

    @cached_property
    def _with_history(self) -> Model:
        if not self._is_named:
            return nameless_model()
        samples = self._samples
        return search_model(samples.made + samples.answered + samples.answered_held_out)

    def _with_best_options(self, key: str, model: Model, method: str) -> tuple[Model, float]:
        """The search adapts by itself. Another method tries its options on held-out instances."""
        kind, tests = method_class(method), self._samples.answered_held_out[-_OPTION_TESTS:]
        if issubclass(kind, Rens) or not tests or not (candidates := kind.candidates(model)):
            return model, 0.0
        timing, limit = (
            Timing(self._site, self._terms, tests, key, model),
            self._terms.limits.time_limit,
        )
        runs = [timing(make_method(method, None, o), range(len(tests)), limit) for o in candidates]
        gaps = [np.mean([o.gap_percent for o in run]) for run in against_best(runs)]
        seconds = sum(outcome.seconds for run in runs for outcome in run)
        return replace(model, options={method: candidates[int(np.argmin(gaps))]}), seconds
