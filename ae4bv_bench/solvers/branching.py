"""The last resort for big-M rows: branch on the integers that leak, and take them out.

A fixed integer leaves the matrix, so no tolerance of the solver applies to it any more.
"""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.mip.check import cleaned, row_excess
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.reduction import Part, Reducer
from ae4bv_bench.solvers.base import SolveResult, Status

_MOST_NODES = 2000


class _Node(NamedTuple):
    lower: Floats
    upper: Floats
    # As if minimising.
    bound: float


def branch_on_leaks(
    mip: Mip,
    solve: Callable[[Part], SolveResult | None],
    offer: Callable[[Floats], float | None],
    is_beaten: Callable[[float], bool],
) -> float:
    """Returns a bound, as if minimising: infinity if nothing is feasible.

    `solve` gives None once time is up. `is_beaten` says if such a bound leaves nothing to gain.
    """
    reducer, nodes, bounds = Reducer(mip), [_Node(mip.lower, mip.upper, -inf)], [inf]
    for _ in range(_MOST_NODES):
        if not nodes:
            break
        node = nodes.pop()
        if is_beaten(node.bound):
            bounds.append(node.bound)
            continue
        if (part := reducer.part(node.lower, node.upper)) is None:
            continue
        if not len(part.columns):
            bounds += [] if offer(part.rest) is None else [mip.sign * mip.value(part.rest)]
            continue
        if (result := solve(part)) is None:
            nodes.append(node)
            break
        if result.status is Status.INFEASIBLE:
            continue
        bound = node.bound if result.bound is None else max(node.bound, mip.sign * result.bound)
        children = []
        if result.point is not None:
            offer(point := part.whole(result.point))
            children = [] if is_beaten(bound) else _children(mip, node, part, point, bound)
        nodes += children
        bounds += [] if children else [bound]
    return min(bounds + [node.bound for node in nodes])


def _children(mip: Mip, node: _Node, part: Part, point: Floats, bound: float) -> list[_Node]:
    """Below, above and at the rounded value of the integer that does most to break rows."""
    clean = cleaned(mip, point)
    blame = np.maximum(row_excess(mip, clean), 0) @ abs(mip.matrix)
    free = part.columns[part.mip.integer & (part.mip.lower < part.mip.upper)]
    if not blame[free].any():
        return []
    column = free[blame[free].argmax()]
    value, least, most = clean[column], node.lower[column], node.upper[column]
    children = []
    for low, high in ((least, value - 1), (value + 1, most), (value, value)):
        if low <= high:
            lower, upper = node.lower.copy(), node.upper.copy()
            lower[column], upper[column] = low, high
            children.append(_Node(lower, upper, bound))
    return children
