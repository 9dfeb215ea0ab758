"""A problem as a local search sees it: unit moves away from a point, and rows that they strain."""

import numpy as np
from scipy import sparse

from ae4bv_bench._plumbing.arrays import Flags, Floats, Indices
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.tolerances import TOLERANCE


class Moves:
    """A move takes one integer variable a unit up or down. Slack variables follow by themselves.

    Each side of a row becomes a limit on what the moves that are taken add up to. Where a slack
    can relieve that side, going over costs the slack's price, and a second limit is where it ends.

    Attributes:
        costs: What each move adds to the objective, as one to minimise.
        matrix: A row for each limit that the moves can go over, the priced ones first.
        excess: How far over each limit the point is. Below it, that is negative.
        prices: For each priced limit, the cost of a unit of excess.
    """

    def __init__(self, mip: Mip, point: Floats) -> None:
        costs = mip.sign * mip.objective
        sides = sparse.vstack([mip.matrix, -mip.matrix], "csc")
        # A slack rests at its cheaper bound.
        ways, rests = np.where(costs < 0, -1, 1), np.where(costs < 0, mip.upper, mip.lower)
        slacks, relieved, rates = _slacks(mip, sides * ways, np.isfinite(rests))
        self._point = np.where(mip.integer, point.round(), point)
        self._point[slacks] = rests[slacks]
        excess = sides @ self._point - np.r_[mip.row_upper, -mip.row_lower]

        moving = mip.integer.copy()
        moving[slacks] = False
        has_room = [self._point + 1 <= mip.upper, self._point - 1 >= mip.lower]
        is_down, columns = np.nonzero(moving & has_room)
        self._steps = sparse.csr_array(
            (1.0 - 2 * is_down, (columns, np.arange(len(columns)))), (len(costs), len(columns))
        )
        strains = sparse.csr_array(sides @ self._steps)
        beyond_slack = excess.copy()
        beyond_slack[relieved] -= rates * (mip.upper - mip.lower)[slacks]
        hard = np.flatnonzero(beyond_slack + strains.maximum(0).sum(axis=1) > TOLERANCE)

        self.costs: Floats = costs @ self._steps
        self.matrix: sparse.csr_array = strains[np.r_[relieved, hard]]
        self.excess: Floats = np.r_[excess[relieved], beyond_slack[hard]]
        self.prices: Floats = np.abs(costs[slacks]) / rates
        self._slacks, self._slack_rates = slacks, rates * ways[slacks]

    def point(self, taken: Flags) -> Floats:
        point: Floats = self._point + self._steps @ taken
        excess = (self.excess + self.matrix @ taken)[: len(self._slacks)]
        point[self._slacks] += np.maximum(excess, 0) / self._slack_rates
        return point


def _slacks(mip: Mip, sides: sparse.coo_array, may_be: Flags) -> tuple[Indices, Indices, Floats]:
    """At most one variable for each side, that side, and by how much a unit of it relieves that.

    A slack stands in no other row. An integer with a large coefficient is a switch, and no slack.
    """
    entries = sides.tocoo()
    is_alone = mip.column_lengths == 1
    is_switch = mip.integer[entries.col] & (entries.data < -1)
    found = np.flatnonzero((may_be & is_alone)[entries.col] & (entries.data < 0) & ~is_switch)
    found = found[np.unique(entries.row[found], return_index=True)[1]]
    return entries.col[found], entries.row[found], -entries.data[found]
