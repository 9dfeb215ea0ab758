"""`ae4bv-search`: the anytime search, guided by what the autoencoder makes of today's LP."""

from dataclasses import dataclass

import numpy as np

from ae4bv_bench.arrays import Floats
from ae4bv_bench.learning.history import names_where
from ae4bv_bench.methods.beliefs import Belief, NetworkBelief
from ae4bv_bench.methods.knn_search import KnnSearch
from ae4bv_bench.methods.search import Search


@dataclass(frozen=True)
class Ae4bvSearch(KnnSearch):
    """Until the history can train the network, neighbours stand in for it."""

    name = "ae4bv-search"

    def belief(self, search: Search, relaxed: Floats, prices: Floats) -> Belief:
        if search.model is None or search.model.guide is None:
            return super().belief(search, relaxed, prices)
        book, guide = search.model.history.recent, search.model.guide
        names = names_where(search.mip, search.mip.integer)
        known = np.array([guide.index.get(name, -1) for name in names], int)
        return NetworkBelief(relaxed, prices, book, book.places(names), guide, known)
