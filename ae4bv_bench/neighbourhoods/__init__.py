"""The neighbourhoods of the search, one a file, behind the protocol in `base`."""

from ae4bv_bench.neighbourhoods.base import register_neighbourhood
from ae4bv_bench.neighbourhoods.blocks import Blocks
from ae4bv_bench.neighbourhoods.crossover import Crossover
from ae4bv_bench.neighbourhoods.local import Local
from ae4bv_bench.neighbourhoods.rins import Rins
from ae4bv_bench.neighbourhoods.root_cuts import RootCuts
from ae4bv_bench.neighbourhoods.uncertain import Uncertain

BUILT_IN = (Uncertain, Blocks, Local, Rins, RootCuts, Crossover)

for _kind in BUILT_IN:
    register_neighbourhood(_kind)
