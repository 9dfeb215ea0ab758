"""A week of choosing which depots to open, in linopy. Each day learns from the days before."""

import linopy
import numpy as np
import pandas as pd
import xarray as xr

import ae4bv_bench as ae4bv

depots, towns = pd.RangeIndex(8, name="depot"), pd.RangeIndex(20, name="town")
random = np.random.default_rng(0)
distance = xr.DataArray(random.uniform(1, 20, (8, 20)), [depots, towns])

series = ae4bv.Series("depots-linopy.ae4bv", time_limit=10)
for day in range(7):
    demand = xr.DataArray(random.uniform(5, 15, 20), [towns])
    model = linopy.Model()
    is_open = model.add_variables(coords=[depots], binary=True, name="open")
    ship = model.add_variables(0, coords=[depots, towns], name="ship")
    model.add_constraints(ship.sum("depot") == demand, name="served")
    model.add_constraints(ship.sum("town") <= 70 * is_open, name="room")
    model.add_objective(300 * is_open.sum() + (distance * ship).sum())
    answer = series.solve(model)
    opened = np.flatnonzero(model.solution["open"] > 0.5).tolist()
    print(f"day {day}: {answer.status}, cost {model.objective.value:.2f}, open {opened}")
