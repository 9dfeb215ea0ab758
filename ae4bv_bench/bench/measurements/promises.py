"""What `fit` expects of `auto`, against what `auto` delivers on the instances that come later."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ae4bv_bench.api import solve
from ae4bv_bench.daily.fit import fit
from ae4bv_bench.families.batch import BatchFamily
from ae4bv_bench.families.plant import read_plant
from ae4bv_bench.families.unit_commitment import UnitCommitment
from ae4bv_bench.mip.check import gap_percent
from ae4bv_bench.mip.files import write_mip
from ae4bv_bench.mip.problem import Mip

_NOISE, _DAILY_DRIFT = 0.02, 0.004


def drifting_prices(day: int) -> Mip:
    """Unit commitment in which every other fuel gets dearer by the day, and the rest cheaper."""
    family = UnitCommitment(8, 24)
    drawn = dict(family.draw(np.random.default_rng(day), _NOISE))
    for unit in range(family.generators):
        drawn[f"cost_{unit}"] *= (1 + _DAILY_DRIFT * (-1) ** unit) ** day
    return family.build(drawn)


def new_coefficient(day: int) -> Mip:
    """The small plant, with one coefficient a day that differs and never did before."""
    family = BatchFamily(read_plant(events=5, horizon=20))
    mip = family.build(family.draw(np.random.default_rng(day), _NOISE))
    nominal, matrix = family.build(family.nominal).matrix, mip.matrix
    constants = np.flatnonzero((matrix.data == nominal.data) & (np.abs(matrix.data) > 1))
    matrix.data[np.random.default_rng(0).permutation(constants)[day % len(constants)]] *= 1.001
    return mip


def measure_promises(
    workdir: Path, solver: str, time_budget: float, history: int, later: int
) -> Iterator[dict[str, Any]]:
    for series in (drifting_prices, new_coefficient):
        folder = workdir / series.__name__
        for day in range(history):
            write_mip(series(day), folder / "history" / f"day{day}.mps")
        model = fit(
            None, folder / "history", solver=solver, time_budget=time_budget, workdir=folder
        )
        days = [series(day) for day in range(history, history + later)]
        pairs = [(solve(mip, solver=solver), solve(mip, model, solver=solver)) for mip in days]
        gaps = [
            gap_percent(auto.objective or 0, plain.objective or 0, days[0].maximize)
            for plain, auto in pairs
        ]
        before, after = (
            sum(answer.seconds for answer in side) for side in zip(*pairs, strict=True)
        )
        if expected := model.expectation:
            yield {
                "series": series.__name__,
                "auto runs": expected.method,
                "expected": round(expected.speedup, 1),
                "from": expected.speedup_low and round(expected.speedup_low, 1),
                "delivered": round(before / after, 1),
                "expected gap %": round(expected.mean_gap_percent, 4),
                "delivered gap %": round(float(np.mean(gaps)), 4),
                "outside": sum(auto.outside_history for _, auto in pairs),
            }
