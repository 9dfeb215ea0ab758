"""Unit commitment over a rolling horizon in PyPSA: 48 hours ahead, moving on by a day.

Each window is also solved by the solver alone, and the last line compares the two.
Usage: python pypsa_rolling_horizon.py [DAYS] [UNITS] [SECONDS]
"""

import logging
import sys

import numpy as np
import pandas as pd
import pypsa

import ae4bv_bench as ae4bv

days, units, seconds = [*map(int, sys.argv[1:]), *(12, 20, 5)[len(sys.argv) - 1 :]]
pypsa.options.general.allow_network_requests = False
pypsa.options.api.legacy_string_dtype = False
logging.disable(logging.WARNING)
random = np.random.default_rng(0)

network = pypsa.Network()
network.set_snapshots(pd.date_range("2030-01-01", periods=24 * (days + 1), freq="h"))
network.add("Bus", "grid")
size = random.uniform(80, 300, units)
network.add(
    "Generator",
    [f"unit{number}" for number in range(units)],
    bus="grid",
    committable=True,
    p_nom=size,
    p_min_pu=0.5,
    marginal_cost=30 - size / 30 + random.uniform(0, 3, units),
    stand_by_cost=5 * size,
    start_up_cost=15 * size,
    min_up_time=4,
    min_down_time=3,
    up_time_before=0,
    down_time_before=3,
)
network.add("Generator", "imports", bus="grid", p_nom=size.sum(), marginal_cost=300)
hours = np.arange(len(network.snapshots))
shape = 0.55 + 0.2 * np.sin(2 * np.pi * (hours - 8) / 24) + random.normal(0, 0.03, len(hours))
network.add("Load", "towns", bus="grid", p_set=size.sum() * shape)

limits = {"solver": "highs", "time_limit": seconds}
series = ae4bv.Series("rolling.ae4bv", options={"shift": 24, "period": r"\[(\d+),"}, **limits)
times, losses = [], []
for day in range(days):
    window = network.snapshots[24 * day : 24 * day + 48]
    model = network.optimize.create_model(window, include_objective_constant=False)
    plain = ae4bv.solve(model, **limits)
    answer = series.solve(model, method="ae4bv-search")
    network.optimize.assign_solution()
    times.append((plain.seconds, answer.seconds))
    losses.append(100 * (answer.objective - plain.objective) / plain.objective)
    running = network.generators_t.status.loc[window[12]].sum()
    print(
        f"{window[0]:%d %b}: {answer.status}, cost {answer.objective:.0f}, {running:.0f} units on"
    )

alone, learned = np.mean(times[days // 2 :], axis=0)
print(
    f"Second half: {learned:.2f} s a window against {alone:.2f} s alone, "
    f"and the cost differs by {np.mean(losses[days // 2 :]):+.4f}%"
)
