"""How well a predictor and the neighbours predict held-out instances, by the number of samples."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.history.day import Day, DayRow, Observation
from ae4bv_bench.history.table import NO_DAYS, RECENT_DAYS, History
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.life_cycle import brier_score
from ae4bv_bench.predictors.neighbours import Neighbours
from ae4bv_bench.predictors.question import Question
from ae4bv_bench.predictors.sample import Sample, read_sample
from ae4bv_bench.predictors.training_set import TrainingSet
from ae4bv_bench.runtime.workspace import Budget, Workspace
from ae4bv_bench.training.predictors import learn_predictor

_KIND = "curve point"


def learning_curve(
    workspace: Workspace,
    kind: type[Predictor],
    data: TrainingSet,
    data_key: str,
    counts: Sequence[int],
    seconds: float,
) -> Iterator[dict[str, Any]]:
    """Each point has the default settings and the same time, and knows only its own samples.

    The neighbours vote among all of those, though a model keeps fewer.
    """
    # The real days come first in a training set, and every point should have the same mixture.
    order = np.random.default_rng(workspace.seed).permutation(len(data.train))
    for count in sorted({min(count, len(data.train)) for count in counts}):
        key, first = digest(data_key, "curve", count), [data.train[at] for at in order[:count]]
        if not workspace.store.has(_KIND, point := digest(key, kind.name)):
            history = data.history and _history(first)
            recent = history and history.only(np.arange(count) < RECENT_DAYS)
            own = replace(data, train=first, history=recent)
            scores = learn_predictor(workspace, kind, own, key, 0, Budget(seconds)).brier_scores
            if history:
                tests = replace(own, history=history).tests()
                scores[Neighbours.name] = brier_score(Neighbours(), {}, tests)
            workspace.store.put(_KIND, point, {"samples": count, "brier_scores": scores})
        yield workspace.store.get(_KIND, point)


def _history(paths: Sequence[Path]) -> History:
    def row(sample: Sample) -> DayRow:
        asked = Question(sample.mip, sample.relaxation)
        seen = Observation(sample.answer.round(), sample.answer, asked.relaxed, asked.prices)
        return DayRow.of(sample.mip, seen, Day(name=sample.mip.name))

    return NO_DAYS.with_rows((row(read_sample(path)) for path in paths), recent=len(paths))
