"""Keep some of an answer's decisions and forget the rest, in training and in the search alike."""

from functools import cached_property

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Floats
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.reduction import Part, Reducer

# The least and the most of the decisions that are kept.
KEPT_SHARES = (0.15, 0.7)


class Masking:
    """Arrays have an entry per integer variable. A decision is a value other than the idle one."""

    def __init__(self, mip: Mip, reducer: Reducer | None = None) -> None:
        self._mip, self._given_reducer = mip, reducer
        rows = mip.column_lengths
        # A variable in one row alone only follows the others, as a slack does.
        self.follows: Flags = (rows <= 1)[mip.integer]

    def idle(self, values: Floats) -> Floats:
        """The value nearest to zero; for binaries it is 1 if most of these values are."""
        mip = self._mip
        lower, upper = mip.lower[mip.integer], mip.upper[mip.integer]
        binary = mip.binary[mip.integer]
        is_mostly_one = 2 * values[binary].sum() > binary.sum()
        idle: Floats = np.clip(1.0 * (binary & is_mostly_one), np.ceil(lower), np.floor(upper))
        return idle

    def used_share(self, answer: Floats) -> float:
        """How many of the variables that do not follow others are decisions."""
        return float(np.sum((answer != self.idle(answer)) & ~self.follows) / self.leaders)

    @property
    def leaders(self) -> int:
        return max(int(np.sum(~self.follows)), 1)

    def kept(self, answer: Floats, random: np.random.Generator) -> Flags:
        drawn = random.random(len(answer)) < random.uniform(*KEPT_SHARES)
        kept: Flags = drawn & (answer != self.idle(answer)) & ~self.follows
        return kept

    def remainder(self, answer: Floats, kept: Flags) -> Part | None:
        """What is left to decide. None if that holds no integer variable or no row."""
        part = self._reducer.part(*self._bounds(answer, kept))
        part = part and part.trimmed()
        return part if part and part.mip.integer.any() and part.mip.matrix.nnz else None

    def breaks_rows(self, values: Floats, fixed: Flags) -> bool:
        return bool(self._reducer.broken_rows(*self._bounds(values, fixed)).any())

    def inside(self, part: Part) -> Flags:
        inside = np.zeros(len(self._mip.integer), bool)
        inside[part.columns] = True
        return inside[self._mip.integer]

    @cached_property
    def _reducer(self) -> Reducer:
        return self._given_reducer or Reducer(self._mip)

    def _bounds(self, values: Floats, fixed: Flags) -> tuple[Floats, Floats]:
        narrow = self._mip.fixed(np.flatnonzero(self._mip.integer)[fixed], values[fixed])
        return narrow.lower, narrow.upper
