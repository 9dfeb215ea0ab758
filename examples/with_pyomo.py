"""A week of choosing which depots to open, in Pyomo. Each day learns from the days before."""

import numpy as np
import pyomo.environ as pyo

import ae4bv_bench as ae4bv

DEPOTS, TOWNS = range(8), range(20)
random = np.random.default_rng(0)
distance = random.uniform(1, 20, (len(DEPOTS), len(TOWNS)))


def depots(demand: np.ndarray) -> pyo.ConcreteModel:
    m = pyo.ConcreteModel()
    m.open = pyo.Var(DEPOTS, domain=pyo.Binary)
    m.ship = pyo.Var(DEPOTS, TOWNS, domain=pyo.NonNegativeReals)
    m.served = pyo.Constraint(TOWNS, rule=lambda m, t: sum(m.ship[:, t]) == demand[t])
    m.room = pyo.Constraint(DEPOTS, rule=lambda m, d: sum(m.ship[d, :]) <= 70 * m.open[d])
    freight = sum(distance[d, t] * m.ship[d, t] for d in DEPOTS for t in TOWNS)
    m.cost = pyo.Objective(expr=300 * sum(m.open[:]) + freight)
    return m


series = ae4bv.Series("depots-pyomo.ae4bv", time_limit=10)
for day in range(7):
    model = depots(random.uniform(5, 15, len(TOWNS)))
    answer = series.solve(model)
    opened = [d for d in DEPOTS if pyo.value(model.open[d]) > 0.5]
    print(f"day {day}: {answer.status}, cost {pyo.value(model.cost):.2f}, open {opened}")
