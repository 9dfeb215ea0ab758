"""From a neighbourhood's proposal to the small problem that a solver is given."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from ae4bv_bench._plumbing.arrays import Flags, Floats
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.reduction import Part, Reducer
from ae4bv_bench.mip.structure import Structure
from ae4bv_bench.predictors.masking import Masking
from ae4bv_bench.search.neighbourhoods.sub_mip import SubMip

# Freeing one block can break a row of the next.
_REPAIR_ROUNDS = 2


class SubMips:
    def __init__(self, mip: Mip) -> None:
        self._mip, self._reducer, self.structure = mip, Reducer(mip), Structure(mip)
        self._bounds = self._reducer.tightened(mip.lower, mip.upper) or (mip.lower, mip.upper)
        self.movable: Flags = (self._bounds[0] < self._bounds[1])[mip.integer]

    @cached_property
    def masking(self) -> Masking:
        return Masking(self._mip, self._reducer)

    def part(self, proposal: SubMip, repair: bool) -> Part | None:
        """With `repair`, a block in which the proposal breaks one of its rows is freed."""
        for _ in range(_REPAIR_ROUNDS * repair):
            broken = self._reducer.broken_rows(*self._within(proposal))
            if broken.any():
                blocks = self.structure.blocks
                proposal = proposal.freeing(np.isin(blocks, blocks[self.structure.in_rows(broken)]))
        part = self._reducer.part(*self._within(proposal))
        for weights, lower, upper in proposal.rows:
            part = part and _with_row(part, self._of_all_columns(weights), lower, upper)
        return part

    def with_objective(self, part: Part, weights: Floats, target: float | None) -> Part:
        """The true objective becomes a row, which must reach the target."""
        mip = self._mip
        if target is not None:
            most = mip.sign * (target - mip.offset)
            part = _with_row(part, mip.sign * mip.objective, -np.inf, most)
        own = self._of_all_columns(weights)[part.columns]
        lower, upper = part.mip.lower, part.mip.upper
        # The least value becomes zero, so that a relative gap is one of the distance.
        least = own[own > 0] @ lower[own > 0] + own[own < 0] @ upper[own < 0]
        offset = -float(least) if np.isfinite(least) else 0.0
        return replace(part, mip=replace(part.mip, objective=own, offset=offset, maximize=False))

    def _of_all_columns(self, weights: Floats) -> Floats:
        spread = np.zeros(len(self._mip.integer))
        spread[self._mip.integer] = weights
        return spread

    def _within(self, proposal: SubMip) -> tuple[Floats, Floats]:
        """Where today's bounds disagree with the proposal, they win."""
        integer, (lower, upper) = self._mip.integer, (side.copy() for side in self._bounds)
        least, most = lower[integer], upper[integer]
        lower[integer] = np.minimum(np.fmax(proposal.lower, least), most)
        upper[integer] = np.maximum(np.fmin(proposal.upper, most), least)
        return lower, upper


def _with_row(part: Part, weights: Floats, lower: float, upper: float) -> Part:
    mip, given = part.mip, weights @ part.rest
    mip = replace(
        mip,
        row_names=(*mip.row_names, f"neighbourhood_row_{len(mip.row_names)}"),
        matrix=sparse.vstack([mip.matrix, sparse.csr_array(weights[None, part.columns])], "csr"),
        row_lower=np.append(mip.row_lower, lower - given),
        row_upper=np.append(mip.row_upper, upper - given),
    )
    return replace(part, mip=mip)
