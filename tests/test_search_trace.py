"""On a fake clock, a seeded series takes its pinned steps.

A change that is meant to alter the search pins its own with `python tests/test_search_trace.py`.
"""

import json
import tempfile
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pytest
from metered_support import metered
from support import family_of

from ae4bv_bench import Series, solve

PINNED = Path(__file__).with_name("search-trace.json")
LOTS, FLEET = (
    family_of("lot-sizing", items=6, weeks=8),
    family_of("unit-commitment", generators=5, hours=10),
)
# Each with the gap of the answer that the solver beside the search comes up with.
CASES = {
    "rens": (LOTS, "rens", {}, 0.2),
    "history": (LOTS, "knn-search", {}, 0.2),
    "rolling": (FLEET, "knn-search", {"shift": 1}, 0),
    "recreating": (LOTS, "rens", {"recreate": True, "patience": 2}, 0.2),
}


def traced(case):
    family, name, options, gap = CASES[case]
    with tempfile.TemporaryDirectory() as folder:
        for day in range(3):
            mip = family.build(family.draw(np.random.default_rng(day), 0.1))
            found = solve(mip, solver="highs", gap=gap, threads=1, params={"mip_max_nodes": 20})
            answer, _ = metered(
                mip, script={0.5: np.array(list(found.values.values()))}, pace=50, options=options,
                series=Series(Path(folder, "m.ae4bv")), method=name, time_limit=2, seed=day,
            )  # fmt: skip
            steps = (f"{step.region}:{step.size:.1f}" for step in answer.steps)
            yield " ".join([*answer.route, "|", *steps])


@pytest.mark.skipif(version("highspy") != "1.16.1", reason="another HiGHS finds other answers")
@pytest.mark.parametrize("case", CASES)
def test_the_search_takes_its_pinned_steps(case):
    assert list(traced(case)) == json.loads(PINNED.read_text())[case]


if __name__ == "__main__":
    PINNED.write_text(json.dumps({case: list(traced(case)) for case in CASES}, indent=1) + "\n")
