"""The grid family, against enumeration."""

import json
from itertools import groupby, product

import numpy as np
import pytest
from scipy.optimize import linprog
from support import ae4bv

from ae4bv_bench import InputError, load_experiment, read_mip, solve
from ae4bv_bench.bench.experiment.splits import make_splits
from ae4bv_bench.families.grid import grid_days
from ae4bv_bench.families.grid_data import read_fleet, read_profiles


def unit(least, most, ramp, up, down, hours_on, hours_off, points, starts):
    return {
        "must_run": 0, "power_output_minimum": least, "power_output_maximum": most,
        "ramp_up_limit": ramp, "ramp_down_limit": ramp, "ramp_startup_limit": least + 10,
        "ramp_shutdown_limit": least + 10, "time_up_minimum": up, "time_down_minimum": down,
        "unit_on_t0": int(hours_on > 0), "power_output_t0": (least + 5) * (hours_on > 0),
        "time_up_t0": hours_on, "time_down_t0": hours_off,
        "piecewise_production": [{"mw": mw, "cost": cost} for mw, cost in points],
        "startup": [{"lag": lag, "cost": cost} for lag, cost in starts],
    }  # fmt: skip


UNITS = {
    "coal": unit(40, 100, 25, 3, 2, 1, 0, [(40, 2400), (70, 2800), (100, 3400)], [(2, 500)]),
    "gas": unit(10, 60, 60, 1, 1, 0, 2, [(10, 900), (60, 2900)], [(1, 50), (3, 700)]),
}


def write_grid(folder, seed, hours=72):
    random = np.random.default_rng(seed)
    fleet = {"thermal_generators": UNITS, "demand": [100], "reserves": [10]}
    (folder / "fleet.json").write_text(json.dumps(fleet))
    for name, low, high in (("regional_Load", 45, 125), ("wind", 0, 60), ("hydro", 0, 5)):
        rows = [
            f"2020,1,{1 + h // 24},{1 + h % 24},{random.uniform(low, high):.1f}"
            for h in range(hours)
        ]
        (folder / f"DAY_AHEAD_{name}.csv").write_text("\n".join(["Year,Month,Day,Period,1", *rows]))
    return read_fleet(folder / "fleet.json"), read_profiles(folder)


def commitment_cost(data, schedule):
    """None where a run is too short. It walks through the runs, and shares nothing with the MIP."""
    past = [data["unit_on_t0"]] * (data["time_up_t0"] + data["time_down_t0"])
    runs = [(state, len(list(run))) for state, run in groupby([*past, *schedule])]
    if any(
        length < data["time_up_minimum" if on else "time_down_minimum"] for on, length in runs[:-1]
    ):
        return None
    starts = [
        [s["cost"] for s in data["startup"] if s["lag"] <= length][-1]
        for on, length in runs[:-1]
        if not on
    ]
    return sum(starts) + sum(schedule) * data["piecewise_production"][0]["cost"]


def dispatch_cost(schedules, day):
    """Columns a hour: each unit's output above its minimum, reserve and cost; then four slacks."""
    hours, width = len(day.demand), 3 * len(UNITS) + 4
    rows, sides, balance, needs = [], [], [], []

    def row(*terms):
        line = np.zeros(hours * width)
        for hour, column, weight in terms:
            line[hour * width + column] += weight * (hour >= 0)
        return line

    def at_most(side, *terms):
        rows.append(row(*terms))
        sides.append(side)

    for t in range(hours):
        least = 0
        for k, (data, on) in enumerate(zip(UNITS.values(), schedules, strict=True)):
            output, reserve, cost, low = 3 * k, 3 * k + 1, 3 * k + 2, data["power_output_minimum"]
            was_on = on[t - 1] if t else data["unit_on_t0"]
            is_edge = not was_on or (t + 1 < hours and not on[t + 1])
            at_most(
                on[t] * (10 if is_edge else data["power_output_maximum"] - low),
                (t, output, 1),
                (t, reserve, 1),
            )
            before = 0 if t else 5 * data["unit_on_t0"]
            at_most(
                data["ramp_up_limit"] + before, (t, output, 1), (t, reserve, 1), (t - 1, output, -1)
            )
            at_most(data["ramp_down_limit"] - before, (t, output, -1), (t - 1, output, 1))
            points = data["piecewise_production"]
            for a, b in zip(points, points[1:], strict=False):
                slope = (b["cost"] - a["cost"]) / (b["mw"] - a["mw"])
                at_most(
                    slope * (a["mw"] - low) - a["cost"] + points[0]["cost"],
                    (t, output, slope),
                    (t, cost, -1),
                )
            least += low * on[t]
        at_most(day.curtailable[t], (t, 6, 1))
        at_most(-0.1 * day.demand[t], (t, 1, -1), (t, 4, -1), (t, 9, -1))
        balance.append(row((t, 0, 1), (t, 3, 1), (t, 6, 1), (t, 7, 1), (t, 8, -1)))
        needs.append(day.demand[t] - day.must_take[t] - least)
    return linprog([0, 0, 1, 0, 0, 1, 0, 1e4, 1e4, 1e3] * hours, rows, sides, balance, needs).fun


@pytest.mark.parametrize("seed", range(4))
def test_a_small_day_has_the_optimum_that_enumeration_finds(tmp_path, seed):
    fleet, profiles = write_grid(tmp_path, seed)
    (day,) = grid_days(fleet, profiles, profiles.first_day, 1, 5, carry_over=False)
    allowed = [
        [
            (on, cost)
            for on in product((0, 1), repeat=5)
            if (cost := commitment_cost(data, on)) is not None
        ]
        for data in UNITS.values()
    ]
    best = min(
        a + b + dispatch_cost((coal, gas), day.profiles)
        for (coal, a), (gas, b) in product(*allowed)
    )
    assert solve(day.load(), solver="highs", gap=0).objective == pytest.approx(best, rel=1e-7)


def test_a_day_starts_where_the_last_one_ended(tmp_path):
    fleet, profiles = write_grid(tmp_path, 0)
    profiles.demand[20:24], profiles.curtailable[20:24] = 140, 0
    first, second = grid_days(fleet, profiles, profiles.first_day, 2, 24, carry_over=True)
    gas, coal = second.units["gas"], second.units["coal"]
    assert gas.unit_on_t0 and gas.time_up_t0 >= 4 and not first.units["gas"].unit_on_t0
    assert gas.power_output_t0 + coal.power_output_t0 == pytest.approx(140 - profiles.must_take[23])
    assert set(first.load().row_names) != set(second.load().row_names)


def test_days_as_files_and_in_an_experiment(tmp_path):
    write_grid(tmp_path, 0)
    paths = {"fleet": str(tmp_path / "fleet.json"), "profiles": str(tmp_path)}
    changes = [part for name, path in paths.items() for part in ("--set", f"{name}={path}")]
    ae4bv("generate", "grid", "--count", 3, "--out", tmp_path / "days", *changes)
    counts = {"train": 2, "test": 1}
    experiment = load_experiment(
        "unit-commitment", {"family": {"kind": "grid"} | paths, "instances": counts}
    )
    (test,) = make_splits(experiment, 0.05).test
    assert solve(test.load()).objective == pytest.approx(
        solve(read_mip(tmp_path / f"days/{test.name}.mps")).objective, rel=2e-4
    )
    refused = ae4bv(
        "generate", "grid", "--count", 4, "--out", tmp_path / "more", *changes, status=2
    )
    assert "and not 2020-01-04" in refused.stderr


def test_profiles_as_a_spreadsheet_saves_them(tmp_path):
    _, before = write_grid(tmp_path, 0)
    wind = tmp_path / "DAY_AHEAD_wind.csv"
    local = wind.read_text().replace(",", ";").replace(".", ",").replace("\n", ";\r\n")
    wind.write_text("Wind, day ahead\r\n" + local, "utf-16")
    assert read_profiles(tmp_path).curtailable.tolist() == before.curtailable.tolist()


def test_bad_data_is_named(tmp_path):
    write_grid(tmp_path, 0)
    wind = tmp_path / "DAY_AHEAD_wind.csv"
    wind.write_text(wind.read_text().replace("2020,1,1,5,", "2020,1,1,6,"))
    with pytest.raises(InputError, match="DAY_AHEAD_wind.csv: line 6: the hours must follow"):
        read_profiles(tmp_path)
    (tmp_path / "fleet.json").write_text(
        (tmp_path / "fleet.json").read_text().replace("2800", "3300")
    )
    with pytest.raises(InputError, match="fleet.json: thermal_generators.coal: .*convex"):
        read_fleet(tmp_path / "fleet.json")


def test_the_real_fleet_and_year(shared):
    fleet, profiles = (
        read_fleet(shared / "rts-gmlc/2020-01-27.json"),
        read_profiles(shared / "rts-gmlc"),
    )
    (day,) = grid_days(fleet, profiles, profiles.first_day.replace(day=27), 1, 24, carry_over=False)
    assert day.profiles.demand == pytest.approx(fleet.demand[:24], abs=0.02)
    assert day.load().binary.sum() == 5256
