"""From a neighbourhood's proposal to the small problem that a solver is given."""

import numpy as np

from ae4bv_bench.arrays import Flags, Floats
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.reduction import Part, Reducer
from ae4bv_bench.mip.structure import Structure
from ae4bv_bench.neighbourhoods.sub_mip import SubMip

_REPAIR_ROUNDS = 2


class SubMips:
    def __init__(self, mip: Mip) -> None:
        self._mip, self._reducer, self.structure = mip, Reducer(mip), Structure(mip)
        self._bounds = self._reducer.tightened(mip.lower, mip.upper) or (mip.lower, mip.upper)
        self.movable: Flags = (self._bounds[0] < self._bounds[1])[mip.integer]

    def part(self, proposal: SubMip, repair: bool) -> Part | None:
        """With `repair`, a block in which the proposal breaks one of its rows is freed."""
        for _ in range(_REPAIR_ROUNDS * repair):
            broken = self._reducer.broken_rows(*self._within(proposal))
            if broken.any():
                blocks = self.structure.blocks
                proposal = proposal.freeing(np.isin(blocks, blocks[self.structure.in_rows(broken)]))
        return self._reducer.part(*self._within(proposal))

    def _within(self, proposal: SubMip) -> tuple[Floats, Floats]:
        """Where today's bounds disagree with the proposal, they win."""
        integer, (lower, upper) = self._mip.integer, (side.copy() for side in self._bounds)
        least, most = lower[integer], upper[integer]
        lower[integer] = np.minimum(np.fmax(proposal.lower, least), most)
        upper[integer] = np.maximum(np.fmin(proposal.upper, most), least)
        return lower, upper
