"""A decision tree from parameters to optima, kept as arrays so that solving needs no sklearn."""

from dataclasses import dataclass

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Floats, Indices
from ae4bv_bench.history.fitted import Weights
from ae4bv_bench.history.table import History
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.cuts import agreement
from ae4bv_bench.predictors.lp import beside_lp
from ae4bv_bench.predictors.question import Question
from ae4bv_bench.workers.pool import in_worker

MAX_DEPTH = 16
_MAX_TARGETS = 128
_MAX_SPLIT_FEATURES = 64


@dataclass(frozen=True, eq=False)
class Tree:
    """Per node: the feature tested, its threshold and the children, which are -1 at a leaf."""

    feature: Indices
    threshold: Floats
    left: Indices
    right: Indices

    def companions(self, history: Floats, features: Floats, depth: int) -> Indices:
        """The rows of the history that share the instance's node at this depth."""
        rows, node = np.arange(len(history)), 0
        for _ in range(depth):
            if self.left[node] < 0:
                break
            goes_left = features[self.feature[node]] <= self.threshold[node]
            rows = rows[(history[rows, self.feature[node]] <= self.threshold[node]) == goes_left]
            node = self.left[node] if goes_left else self.right[node]
        return rows


@dataclass(frozen=True)
class TreeVote(Predictor):
    """The vote of the past instances that the tree puts beside today's."""

    name, is_trained, needs_lp = "tree", False, False

    depth: int = 6

    def update(self, weights: Weights, history: History) -> Weights:
        return vars(_grow(history.space.features, history.vectors)) if history.space else {}

    def predict(self, weights: Weights, question: Question, incumbent: Floats | None) -> Floats:
        history = question.history
        assert history and history.space
        today = question.once(_features)
        rows = Tree(**weights).companions(history.space.features, today, self.depth)
        return beside_lp(question, history.binary_names, history.vectors[rows].mean(axis=0))


def _features(question: Question) -> Floats:
    assert question.history and question.history.space
    return question.history.space.locate(question.mip).features


def _grow(features: Floats, vectors: Flags) -> Tree:
    """On bits, a regression tree's squared error is a classifier's Gini impurity."""
    targets = vectors[:, ~agreement(vectors).fixed].astype(np.float32)
    if 0 in (targets.shape[1], features.shape[1]):
        return Tree(np.zeros(1, int), np.zeros(1), np.full(1, -1), np.full(1, -1))
    if targets.shape[1] > _MAX_TARGETS:  # A random projection keeps squared errors.
        shape = (targets.shape[1], _MAX_TARGETS)
        targets = targets @ np.random.default_rng(0).standard_normal(shape, np.float32)
    return in_worker(_grown, features, targets)


def _grown(features: Floats, targets: Floats) -> Tree:
    from sklearn.tree import DecisionTreeRegressor

    tried = min(features.shape[1], _MAX_SPLIT_FEATURES)
    grower = DecisionTreeRegressor(max_depth=MAX_DEPTH, max_features=tried, random_state=0)
    grown = grower.fit(features, targets).tree_
    return Tree(grown.feature, grown.threshold, grown.children_left, grown.children_right)
