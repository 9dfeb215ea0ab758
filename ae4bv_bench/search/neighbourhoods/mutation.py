"""Mutation: free variables at random, whatever the prediction says."""

import numpy as np

from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import SubMip, highest


class Mutation(Neighbourhood):
    name = "mutation"
    needs_incumbent = True

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        return snapshot.around(
            highest(snapshot.movable * random.random(len(snapshot.centre)), size)
        )
