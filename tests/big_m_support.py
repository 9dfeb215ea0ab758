"""Small problems with big-M rows, and their optima by enumeration, which uses no big M."""

from itertools import combinations, permutations, product

import numpy as np
from scipy.optimize import linprog

from ae4bv_bench import MipBuilder


def one_machine(seed, big):
    """Jobs in some order, for the least weighted starts. Some days the shift is too short."""
    random, jobs = np.random.default_rng(seed), 3 + seed % 2
    hours, weights = random.integers(2, 9, (2, jobs)).tolist()
    shift = sum(hours) + int(random.integers(-1, 3))
    mip = MipBuilder("machine")
    for j in range(jobs):
        mip.column(f"start[{j}]", upper=big / 2 if seed % 3 else np.inf, cost=weights[j])
    for a, b in permutations(range(jobs), 2):
        mip.row(f"span[{a},{b}]", [(a, 1), (b, -1)], upper=shift - hours[a])
    for a, b in combinations(range(jobs), 2):
        first = mip.binary(f"first[{a},{b}]")
        mip.row(f"before[{a},{b}]", [(a, 1), (b, -1), (first, big)], upper=big - hours[a])
        mip.row(f"after[{a},{b}]", [(b, 1), (a, -1), (first, -big)], upper=-hours[b])
    costs = (
        sum(weights[j] * sum(hours[k] for k in order[:at]) for at, j in enumerate(order))
        for order in permutations(range(jobs))
    )
    return mip.build(), min(costs) if shift >= sum(hours) else None


def fixed_charges(seed, big):
    """A plant makes something only if it is open. Each has a cheap capacity and dear overtime."""
    random = np.random.default_rng(seed)
    charges, prices, rooms = random.integers([[20], [1], [2]], [[90], [9], [9]], (3, 4))
    demand, mip = int(random.integers(3, 25)), MipBuilder("plants")
    supply = []
    for p in range(4):
        usual = mip.column(f"usual[{p}]", upper=rooms[p], cost=prices[p])
        overtime = mip.column(f"overtime[{p}]", cost=prices[p] + 6)
        is_open = mip.binary(f"open[{p}]", charges[p])
        mip.row(f"needs[{p}]", [(usual, 1), (overtime, 1), (is_open, -big)], upper=0)
        supply += [(usual, 1), (overtime, 1)]
    mip.row("demand", supply, lower=demand)

    def cost(opened):
        units = [u for p in opened for u in [prices[p]] * rooms[p] + [prices[p] + 6] * demand]
        return charges[opened].sum() + sum(sorted(units)[:demand])

    choices = (np.flatnonzero(bits) for bits in product((0, 1), repeat=4) if any(bits))
    return mip.build(), min(map(cost, choices))


def either_or(seed, big):
    """Whole lots of a product, or its bonus, within one budget."""
    random = np.random.default_rng(seed)
    gains, bonuses = random.integers(2, 9, (2, 3))
    budget, mip = int(random.integers(2, 8)), MipBuilder("lots", maximize=True)
    lots = [mip.column(f"lots[{k}]", 0, 3, gains[k], integer=True) for k in range(3)]
    for k in lots:
        mip.row(f"either[{k}]", [(k, 1), (mip.binary(f"bonus[{k}]", bonuses[k]), big)], upper=big)
    mip.row("budget", [(k, 1) for k in lots], upper=budget)
    plans = (np.array(plan) for plan in product(range(4), repeat=3) if sum(plan) <= budget)
    return mip.build(), max(gains @ plan + bonuses @ (plan == 0) for plan in plans)


def switched_rows(seed, big):
    """Random rows that one or two binaries switch off, over variables with only a joint limit."""
    random, mip = np.random.default_rng(seed), MipBuilder("switched")
    costs, charges = random.integers(-9, 5, 4), random.integers(-25, 10, 5)
    weights, sides = random.integers(-5, 9, (8, 4)), random.integers(-4, 15, 8)
    for j in range(4):
        mip.column(f"x[{j}]", cost=costs[j])
    switches = [mip.binary(f"y[{k}]", charges[k]) for k in range(5)]
    mip.row("joint", [(j, 1) for j in range(4)], upper=20)
    conditions = [
        {k: int(random.integers(2)) for k in random.choice(5, 1 + i % 2, replace=False)}
        for i in range(8)
    ]
    for i, condition in enumerate(conditions):
        terms = [(switches[k], big if value else -big) for k, value in condition.items()]
        side = sides[i] + big * sum(condition.values())
        mip.row(f"row[{i}]", [*enumerate(weights[i]), *terms], upper=side)
    optima = []
    for bits in product((0, 1), repeat=5):
        on = [all(bits[k] == value for k, value in c.items()) for c in conditions]
        lp = linprog(costs, [[1] * 4, *weights[on]], [20, *sides[on]])
        optima += [lp.fun + charges @ bits] if lp.success else []
    return mip.build(), min(optima, default=None)


KINDS = [one_machine, fixed_charges, either_or, switched_rows]


def worst_excess(mip, values):
    """Apart from the product's own check."""
    point = np.array([values[name] for name in mip.column_names])
    assert (point[mip.integer] == point[mip.integer].round()).all()
    activity = mip.matrix @ point
    misses = (mip.row_lower - activity, activity - mip.row_upper, mip.lower - point)
    return np.concatenate([*misses, point - mip.upper]).max()
