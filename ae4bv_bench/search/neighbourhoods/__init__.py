"""The neighbourhoods of the search, one a file, behind the protocol in `base`."""

from collections.abc import Sequence

from ae4bv_bench.errors import InputError, unknown_name
from ae4bv_bench.search.neighbourhoods.base import (
    NEIGHBOURHOODS,
    Neighbourhood,
    register_neighbourhood,
)
from ae4bv_bench.search.neighbourhoods.blocks import Blocks
from ae4bv_bench.search.neighbourhoods.choices import Choices
from ae4bv_bench.search.neighbourhoods.crossover import Crossover
from ae4bv_bench.search.neighbourhoods.dive import Dive
from ae4bv_bench.search.neighbourhoods.hubs import Hubs
from ae4bv_bench.search.neighbourhoods.local import Local
from ae4bv_bench.search.neighbourhoods.local_branching import LocalBranching
from ae4bv_bench.search.neighbourhoods.mutation import Mutation
from ae4bv_bench.search.neighbourhoods.outside import CpSat, LocalMip, Outside, ScipDives
from ae4bv_bench.search.neighbourhoods.predicted import Predicted
from ae4bv_bench.search.neighbourhoods.repair import Repair
from ae4bv_bench.search.neighbourhoods.rins import Rins
from ae4bv_bench.search.neighbourhoods.tabu import Tabu
from ae4bv_bench.search.neighbourhoods.uncertain import Uncertain

# Those that are not yet tried take their turns in this order.
BUILT_IN: tuple[type[Neighbourhood], ...] = (
    Tabu, LocalMip, Dive, Uncertain, ScipDives, LocalBranching, Crossover, CpSat, Hubs, Local,
    Repair, Rins, Predicted, Mutation, Blocks, Choices,
)  # fmt: skip
# In the option `neighbourhoods`, these stand for the usual ones, and for the outside ones of those.
DEFAULT, OUTSIDE = "default", "outside"

for _kind in BUILT_IN:
    register_neighbourhood(_kind)


def added_neighbourhoods() -> tuple[type[Neighbourhood], ...]:
    """Those that plugins have registered."""
    return tuple(kind for kind in NEIGHBOURHOODS.values() if kind not in BUILT_IN)


def chosen_neighbourhoods(names: Sequence[str], with_outside: bool) -> list[type[Neighbourhood]]:
    """A name after a minus is left out. Without any other name, the usual ones are meant."""
    installed = [
        kind.name for kind in BUILT_IN if issubclass(kind, Outside) and kind.is_installed()
    ]
    usual = [
        kind.name
        for kind in BUILT_IN
        if not issubclass(kind, Outside) or (with_outside and kind.name in installed)
    ]
    meanings = {name: [name] for name in NEIGHBOURHOODS} | {DEFAULT: usual, OUTSIDE: installed}
    for name in {name.removeprefix("-") for name in names} - meanings.keys():
        raise InputError(unknown_name("neighbourhood", name, meanings))
    asked = [name for name in names if not name.startswith("-")] or [DEFAULT]
    left_out = {own for name in names if name.startswith("-") for own in meanings[name[1:]]}
    listed = dict.fromkeys(own for name in asked for own in meanings[name])
    kinds = [NEIGHBOURHOODS[name] for name in listed if name not in left_out]
    for kind in kinds:
        if issubclass(kind, Outside):
            kind.require()
    # A plugin is named in order to be tried, and a short solve reaches only the first few.
    return sorted(kinds, key=lambda kind: kind in BUILT_IN)
