"""A week of choosing which depots to open, in PuLP. Each day learns from the days before."""

import numpy as np
import pulp

import ae4bv_bench as ae4bv

DEPOTS, TOWNS = range(8), range(20)
random = np.random.default_rng(0)
distance = random.uniform(1, 20, (len(DEPOTS), len(TOWNS)))

series = ae4bv.Series("depots-pulp.ae4bv", time_limit=10)
for day in range(7):
    demand = random.uniform(5, 15, len(TOWNS))
    problem = pulp.LpProblem("depots")
    is_open = [problem.add_variable(f"open_{d}", cat="Binary") for d in DEPOTS]
    ship = {(d, t): problem.add_variable(f"ship_{d}_{t}", 0) for d in DEPOTS for t in TOWNS}
    problem += 300 * pulp.lpSum(is_open) + pulp.lpSum(distance[at] * x for at, x in ship.items())
    for t in TOWNS:
        problem += pulp.lpSum(ship[d, t] for d in DEPOTS) == demand[t], f"served_{t}"
    for d in DEPOTS:
        problem += pulp.lpSum(ship[d, t] for t in TOWNS) <= 70 * is_open[d], f"room_{d}"
    answer = series.solve(problem)
    opened = [d for d in DEPOTS if is_open[d].varValue > 0.5]
    print(f"day {day}: {answer.status}, cost {pulp.value(problem.objective):.2f}, open {opened}")
