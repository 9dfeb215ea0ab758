"""A tiny suite: a folder of knapsacks with references, a generated series, and one without data."""

import yaml
from support import Knapsacks

from ae4bv_bench import solve, write_mip

ODD_NAME = "sacks &_co"
TINY_SUITE = {
    "name": "tiny",
    "instances": {"warm_up": 2, "test": 4},
    "limits": {"time_limit": 20},
    "methods": ["knn-search"],
    "references": ["references.csv"],
    "cluster": {"max_workers": 1},
    "series": {
        ODD_NAME: {"folder": "days"},
        "cover": {"family": {"kind": "set-cover", "rows": 20, "columns": 30, "density": 0.2}},
        "real": {"folder": "absent", "source": "absent"},
    },
}


def write_suite(folder, **changes):
    path = folder / "suite.yaml"
    path.write_text(yaml.safe_dump(TINY_SUITE | changes, sort_keys=False))
    return path


def write_days(folder):
    """Returns the optima. Day 9's reference is 2% too good, and day 10's is too poor."""
    optima, lines = {}, ["series,instance,objective,proved"]
    for day in range(5, 12):
        write_mip(mip := Knapsacks().instance(day), folder / f"days/day{day}.mps")
        optima[f"day{day}"] = best = solve(mip, solver="highs", gap=0).objective
        listed = {9: best / 0.98, 10: best - 1}.get(day, best)
        lines.append(f"{ODD_NAME},day{day},{listed},no")
    (folder / "references.csv").write_text("\n".join(lines))
    return optima
