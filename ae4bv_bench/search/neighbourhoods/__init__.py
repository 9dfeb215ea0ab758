"""The neighbourhoods of the search, one a file, behind the protocol in `base`."""

from ae4bv_bench.search.neighbourhoods.base import (
    NEIGHBOURHOODS,
    Neighbourhood,
    register_neighbourhood,
)
from ae4bv_bench.search.neighbourhoods.blocks import Blocks
from ae4bv_bench.search.neighbourhoods.choices import Choices
from ae4bv_bench.search.neighbourhoods.crossover import Crossover
from ae4bv_bench.search.neighbourhoods.hubs import Hubs
from ae4bv_bench.search.neighbourhoods.local import Local
from ae4bv_bench.search.neighbourhoods.local_branching import LocalBranching
from ae4bv_bench.search.neighbourhoods.mutation import Mutation
from ae4bv_bench.search.neighbourhoods.packing import Packing
from ae4bv_bench.search.neighbourhoods.predicted import Predicted
from ae4bv_bench.search.neighbourhoods.proximity import Proximity
from ae4bv_bench.search.neighbourhoods.repair import Repair
from ae4bv_bench.search.neighbourhoods.rins import Rins
from ae4bv_bench.search.neighbourhoods.root_cuts import RootCuts
from ae4bv_bench.search.neighbourhoods.uncertain import Uncertain

BUILT_IN = (
    Uncertain,
    Blocks,
    Local,
    Rins,
    RootCuts,
    Crossover,
    Mutation,
    LocalBranching,
    Proximity,
    Repair,
    Choices,
    Hubs,
    Predicted,
    Packing,
)

for _kind in BUILT_IN:
    register_neighbourhood(_kind)


def added_neighbourhoods() -> tuple[type[Neighbourhood], ...]:
    """Those that plugins have registered."""
    return tuple(kind for kind in NEIGHBOURHOODS.values() if kind not in BUILT_IN)
