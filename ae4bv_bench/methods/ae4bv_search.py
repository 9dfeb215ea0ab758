"""`ae4bv-search`: the anytime search, guided by what the autoencoder makes of today's LP."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from ae4bv_bench.methods.knn_search import KnnSearch
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.denoiser import Denoiser


@dataclass(frozen=True)
class Ae4bvSearch(KnnSearch):
    """Until the history can train the network, neighbours stand in for it."""

    name = "ae4bv-search"
    predictors: ClassVar[Sequence[type[Predictor]]] = (Denoiser, *KnnSearch.predictors)
