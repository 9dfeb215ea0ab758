"""How well a predictor and the neighbours predict held-out instances, by the number of samples."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ae4bv_bench.digest import digest
from ae4bv_bench.learning.casebook import MOST_LESSONS, Casebook, Entry, Lesson
from ae4bv_bench.learning.question import Question
from ae4bv_bench.learning.sample import read_sample
from ae4bv_bench.learning.training_set import TrainingSet
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.life_cycle import brier_score
from ae4bv_bench.predictors.neighbours import Neighbours
from ae4bv_bench.stages.predictors import learn_predictor
from ae4bv_bench.stages.site import Budget, Site

_KIND = "curve point"


def learning_curve(
    site: Site,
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
    order = np.random.default_rng(site.seed).permutation(len(data.train))
    for count in sorted({min(count, len(data.train)) for count in counts}):
        key, first = digest(data_key, "curve", count), [data.train[at] for at in order[:count]]
        if not site.store.has(_KIND, point := digest(key, kind.name)):
            book = data.book and _casebook(first)
            recent = book and book.rows(np.arange(count) < MOST_LESSONS)
            own = replace(data, train=first, book=recent)
            scores = learn_predictor(site, kind, own, key, 0, Budget(seconds)).brier_scores
            if book:
                tests = replace(own, book=book).tests()
                scores[Neighbours.name] = brier_score(Neighbours(), None, tests)
            site.store.put(_KIND, point, {"samples": count, "brier_scores": scores})
        yield site.store.get(_KIND, point)


def _casebook(paths: Sequence[Path]) -> Casebook:
    lessons = []
    for sample in map(read_sample, paths):
        asked = Question(sample.mip, sample.relaxation)
        lesson = Lesson(sample.answer.round(), sample.answer, asked.relaxed, asked.prices)
        lessons.append((Entry(name=sample.mip.name), asked.names, lesson))
    return Casebook.of(lessons)
