"""The protocol of a neighbourhood, and neighbourhoods by name."""

from abc import ABC, abstractmethod
from typing import ClassVar, TypeVar

import numpy as np

from ae4bv_bench.errors import InputError
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import SubMip


class Neighbourhood(ABC):
    """Proposes the sub-MIP of one step of the search."""

    # A model keeps what each neighbourhood has gained under this name.
    name: ClassVar[str]
    needs_incumbent: ClassVar[bool] = False
    # Whether it is used only until there is an incumbent.
    seeks_first_answer: ClassVar[bool] = False
    # Whether a size of all the variables makes its sub-MIP the whole problem.
    grows_to_whole: ClassVar[bool] = True

    def suits(self, snapshot: Snapshot) -> bool:
        """Asked before each of its steps. After a no, it has no more turns that day."""
        return True

    @abstractmethod
    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        """`size` is about how many variables to free. The search adapts it from step to step."""


NEIGHBOURHOODS: dict[str, type[Neighbourhood]] = {}
NeighbourhoodT = TypeVar("NeighbourhoodT", bound=type[Neighbourhood])


def register_neighbourhood(kind: NeighbourhoodT) -> NeighbourhoodT:
    """Make a neighbourhood known to the search's option `neighbourhoods`. Works as a decorator."""
    if not getattr(kind, "name", "") or "/" in kind.name:
        raise InputError(f"the neighbourhood {kind.__name__} needs a `name`, without a slash")
    NEIGHBOURHOODS[kind.name] = kind
    return kind
