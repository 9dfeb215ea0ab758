"""Local-MIP, CP-SAT and SCIP as members, where installed. An LP completes their answers."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from typing import ClassVar

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.errors import SolverUnavailableError
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.reduction import Part
from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import Scouting, SubMip
from ae4bv_bench.search.outside import cp_sat, local_mip, scip
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.workers.pool import within

# Takes the problem, a start that may be infeasible, its seconds once loaded, and a seed.
Searcher = Callable[[Mip, Floats | None, float, int], Floats | None]
_LOADING_SECONDS = 30


class Outside(Neighbourhood):
    """It begins from the incumbent or, until there is one, from the prediction."""

    module: ClassVar[str]
    extra: ClassVar[str]
    searcher: ClassVar[Searcher]
    # How many steps' time it takes. It begins anew each time, and needs a while to get going.
    steps: ClassVar[float] = 2
    grows_to_whole = False

    @classmethod
    def is_installed(cls) -> bool:
        return find_spec(cls.module) is not None

    @classmethod
    def require(cls) -> None:
        if not cls.is_installed():
            raise SolverUnavailableError(
                f"{cls.name} is not installed; run `pip install {cls.extra}`."
            )

    def suits(self, snapshot: Snapshot) -> bool:
        return not snapshot.mip.special

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        scout = partial(_scout, type(self).searcher, snapshot.start)
        scouting = Scouting(scout, SubMip.hull, steps=self.steps)
        return replace(SubMip.whole(len(snapshot.centre)), scouting=scouting)


class LocalMip(Outside):
    name, module, extra, searcher = "local-mip", "localmip_py", "localmip", local_mip.search


class CpSat(Outside):
    name, module, extra, searcher = "cp-sat", "ortools", "ortools", cp_sat.search


class ScipDives(Outside):
    name, module, extra, searcher = "scip-dives", "pyscipopt", "pyscipopt", scip.search
    seeks_first_answer, steps = True, 10


def run_outside(
    searcher: Searcher, mip: Mip, start: Floats | None, limits: Limits
) -> Floats | None:
    seconds = limits.time_limit
    return within(seconds + _LOADING_SECONDS, searcher, mip, start, seconds, limits.seed)


def _scout(
    searcher: Searcher, start: Floats, part: Part, limits: Limits, best: float | None
) -> Floats | None:
    point = run_outside(searcher, part.mip, part.inside(start), limits)
    return None if point is None else part.whole(point)
