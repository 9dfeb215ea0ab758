"""The search with the predictors of `tree` and of the cuts, to compare them with the others."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from ae4bv_bench.methods.base import SMALL
from ae4bv_bench.methods.knn_search import KnnSearch
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.decoder import CutDecoder
from ae4bv_bench.predictors.tree import TreeVote


@dataclass(frozen=True)
class TreeSearch(KnnSearch):
    name = "tree-search"
    needs_tree = True
    predictors: ClassVar[Sequence[type[Predictor]]] = (TreeVote, *KnnSearch.predictors)


@dataclass(frozen=True)
class DecoderSearch(KnnSearch):
    name = "decoder-search"
    cut_network = SMALL
    predictors: ClassVar[Sequence[type[Predictor]]] = (CutDecoder, *KnnSearch.predictors)
