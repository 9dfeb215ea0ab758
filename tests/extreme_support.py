"""Small models with extreme numbers and a planted point, and their optima in exact arithmetic."""

from dataclasses import replace
from fractions import Fraction
from math import ceil, floor, inf, nextafter

import numpy as np

from ae4bv_bench import MipBuilder

# Stands for infinity. No vertex of these models comes near it.
FAR = Fraction(10) ** 250
MOST_NODES = 60


def extreme(seed):
    """A model and its planted point. A third each have odd units, stray entries or wide bounds."""
    random, kind = np.random.default_rng(seed), seed % 3
    width, height = random.integers(2, 7), random.integers(1, 5)
    integer = np.append(True, random.random(width - 1) < 0.4)
    point = np.where(integer, random.integers(0, 2, width), random.integers(-40, 200, width) / 4)
    lower = np.where(integer, 0, point - random.integers(0, 30, width)).astype(float)
    upper = np.where(
        integer, random.choice([1, 1, 3, 9], width), point + random.integers(1, 30, width)
    )
    matrix = (
        random.integers(-20, 21, (height, width)) * (random.random((height, width)) < 0.7) * 1.0
    )
    costs, slacks = random.integers(-20, 21, width) * 1.0, random.integers(0, 20, (2, height)) * 1.0
    if kind == 0:
        units = np.where(integer, 1, 10.0 ** random.integers(-6, 8, width))
        row_units = 10.0 ** random.integers(-6, 8, height)
        matrix, costs = matrix * row_units[:, None] * units, costs * units
        point, lower, upper, slacks = (
            point / units,
            lower / units,
            upper / units,
            slacks * row_units,
        )
    if kind == 1:
        stray = np.sign(matrix) * 10.0 ** random.uniform(-12, 16, matrix.shape)
        matrix = np.where(random.random(matrix.shape) < random.choice([0.15, 0.5]), stray, matrix)
    for bounds, sign in ((lower, -1), (upper, 1)):
        wide = sign * np.maximum(10.0 ** random.integers(6, 31, width), abs(bounds))
        bounds[:] = np.where(random.random(width) < (0.5 if kind == 2 else 0.1), wide, bounds)
    mip = MipBuilder(f"extreme{seed}", maximize=bool(random.integers(2)))
    for j in range(width):
        mip.column(f"x{j}", lower[j], upper[j], costs[j], bool(integer[j]))
    for i, row in enumerate(matrix):
        level = float(sum(map(lambda a, x: Fraction(a) * Fraction(x), row, point)))
        below, above = nextafter(level - slacks[0, i], -inf), nextafter(level + slacks[1, i], inf)
        sides = [(below, inf), (-inf, above), (level, level)][random.choice(3, p=[0.4, 0.4, 0.2])]
        mip.row(f"r{i}", enumerate(row), *sides)
    return mip.build(), point


def exact_optimum(mip, planted):
    """As if minimising, and -inf if unbounded. After many nodes, the best value found so far."""
    mip = replace(mip, objective=mip.sign * mip.objective)
    costs, rows = list(map(Fraction, mip.objective)), []
    for row, lower, upper in zip(mip.matrix.toarray(), mip.row_lower, mip.row_upper, strict=True):
        rows += [
            ([Fraction(s * a) for a in row], _exact(s * b)) for s, b in ((-1, lower), (1, upper))
        ]
    # Where an equation's side was rounded, the planted point holds only within the tolerances.
    planted = list(map(Fraction, planted))
    best = _dot(costs, planted) if all(_dot(row, planted) <= side for row, side in rows) else inf
    nodes = [(list(map(_exact, mip.lower)), list(map(_exact, mip.upper)))]
    for _ in range(MOST_NODES):
        if not nodes:
            break
        lower, upper = nodes.pop(0)
        point = _vertex(costs, rows, lower, upper)
        if point is None or (value := _dot(costs, point)) >= best:
            continue
        if value < -(Fraction(10) ** 170):
            return -inf
        j = next((j for j in np.flatnonzero(mip.integer) if point[j].denominator > 1), None)
        if j is None:
            best = value
            continue
        nodes.append(([*lower[:j], Fraction(ceil(point[j])), *lower[j + 1 :]], upper))
        nodes.append((lower, [*upper[:j], Fraction(floor(point[j])), *upper[j + 1 :]]))
    return float(_dot(costs, planted) if best == inf else best)


def _exact(side):
    return Fraction(side) if abs(side) < 1e20 else FAR if side > 0 else -FAR


def _dot(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True) if a)


def _vertex(costs, rows, lower, upper):
    """The dual simplex method, from the best corner. Each edge leaves one tight constraint."""
    count = len(costs)
    unit = [[Fraction(i == j) for j in range(count)] for i in range(count)]
    rows = [row for row in rows if row[1] < FAR] + [(unit[j], upper[j]) for j in range(count)]
    rows += [([-a for a in unit[j]], -lower[j]) for j in range(count)]
    point = [lower[j] if costs[j] >= 0 else upper[j] for j in range(count)]
    edges = [unit[j] if costs[j] >= 0 else [-a for a in unit[j]] for j in range(count)]
    while broken := next((row for row in rows if _dot(row[0], point) > row[1]), None):
        slopes = [_dot(broken[0], edge) for edge in edges]
        if not (helping := [k for k in range(count) if slopes[k] < 0]):
            return None
        # The edge itself settles ties, which keeps the method from cycling.
        k = min(helping, key=lambda k: [a / -slopes[k] for a in (_dot(costs, edges[k]), *edges[k])])
        step = (broken[1] - _dot(broken[0], point)) / slopes[k]
        point = [x + step * a for x, a in zip(point, edges[k], strict=True)]
        edges = [
            edge
            if i == k
            else [a - slopes[i] / slopes[k] * b for a, b in zip(edge, edges[k], strict=True)]
            for i, edge in enumerate(edges)
        ]
    return point


def fault_of(answer, mip, best):
    """What is wrong with an answer, apart from the product's own check. None if nothing is."""
    if answer.status == "time_limit":  # It claims no more than its bound.
        is_cut_off = answer.bound is not None and mip.sign * answer.bound > best + 1e-4 * abs(best)
        return f"a bound of {answer.bound} for {best}" if is_cut_off else None
    if answer.status == "unbounded" or best == -inf:
        return (
            None if (answer.status, best) == ("unbounded", -inf) else f"{answer.status} for {best}"
        )
    if answer.status != "optimal":
        return f"{answer.status} for {best}"
    point = np.array([answer.values[name] for name in mip.column_names])
    matrix = mip.matrix.toarray()
    excess = np.maximum(mip.row_lower - matrix @ point, matrix @ point - mip.row_upper)
    # A row in small units gets no more slack than it would in larger ones.
    allowed = 2e-6 * np.minimum(1e3 * abs(matrix).max(axis=1), 1) + 2e-9 * abs(matrix) @ abs(point)
    if np.any((excess > allowed) & matrix.any(axis=1)):
        return f"a row is missed by {excess.max():g}"
    loss = mip.sign * answer.objective - best
    is_right = loss <= 1.01e-4 * abs(best) + 1e-5 + 1e-9 * abs(mip.objective) @ abs(point)
    return None if is_right else f"optimal {mip.sign * answer.objective} for {best}"
