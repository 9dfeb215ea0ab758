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
from ae4bv_bench.search.neighbourhoods.hubs import Hubs
from ae4bv_bench.search.neighbourhoods.local import Local
from ae4bv_bench.search.neighbourhoods.local_branching import LocalBranching
from ae4bv_bench.search.neighbourhoods.mutation import Mutation
from ae4bv_bench.search.neighbourhoods.outside import (
    CpSat,
    CpSatLocal,
    LocalMip,
    Outside,
    ScipDives,
)
from ae4bv_bench.search.neighbourhoods.packing import Packing
from ae4bv_bench.search.neighbourhoods.predicted import Predicted
from ae4bv_bench.search.neighbourhoods.repair import Repair
from ae4bv_bench.search.neighbourhoods.rins import Rins
from ae4bv_bench.search.neighbourhoods.uncertain import Uncertain

# Those that are not yet tried take their turns in this order.
BUILT_IN: tuple[type[Neighbourhood], ...] = (
    LocalMip, Uncertain, ScipDives, LocalBranching, Crossover, CpSat, Hubs, Packing, Local, Repair,
    Rins, CpSatLocal, Predicted, Mutation, Blocks, Choices,
)  # fmt: skip
# In the option `neighbourhoods`, this stands for the usual ones.
DEFAULT = "default"

for _kind in BUILT_IN:
    register_neighbourhood(_kind)


def added_neighbourhoods() -> tuple[type[Neighbourhood], ...]:
    """Those that plugins have registered."""
    return tuple(kind for kind in NEIGHBOURHOODS.values() if kind not in BUILT_IN)


def chosen_neighbourhoods(names: Sequence[str], with_outside: bool) -> list[type[Neighbourhood]]:
    """A name after a minus is left out. Without any other name, the usual ones are meant."""
    usual = [
        kind.name
        for kind in BUILT_IN
        if not issubclass(kind, Outside) or (with_outside and kind.is_installed())
    ]
    for name in {name.removeprefix("-") for name in names} - {DEFAULT, *NEIGHBOURHOODS}:
        raise InputError(unknown_name("neighbourhood", name, NEIGHBOURHOODS))
    asked = [name for name in names if not name.startswith("-")] or [DEFAULT]
    listed = dict.fromkeys(own for name in asked for own in (usual if name == DEFAULT else [name]))
    kinds = [NEIGHBOURHOODS[name] for name in listed if f"-{name}" not in names]
    for kind in kinds:
        if issubclass(kind, Outside):
            kind.require()
    return kinds
