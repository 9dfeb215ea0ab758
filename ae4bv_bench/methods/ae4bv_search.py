"""`ae4bv-search`: the anytime search, guided by what the autoencoder makes of today's LP."""

from dataclasses import dataclass

from ae4bv_bench.arrays import Floats
from ae4bv_bench.learning.history import names_where
from ae4bv_bench.methods.knn_search import KnnSearch
from ae4bv_bench.methods.search import Search
from ae4bv_bench.predictors.denoiser import DenoiserPrediction
from ae4bv_bench.predictors.lp import LpPrediction


@dataclass(frozen=True)
class Ae4bvSearch(KnnSearch):
    """Until the history can train the network, neighbours stand in for it."""

    name = "ae4bv-search"

    def predict(self, search: Search, relaxed: Floats, prices: Floats) -> LpPrediction:
        if search.model is None or search.model.guide is None:
            return super().predict(search, relaxed, prices)
        book, names = search.model.history.recent, names_where(search.mip, search.mip.integer)
        return DenoiserPrediction(relaxed, prices, book, search.model.guide, names)
