"""On a fake clock, a seeded series takes the very steps that it took in the last release.

A change that is meant to alter the search pins its own trace in place of that one.
"""

import json
from importlib.metadata import version

import numpy as np
import pytest
from metered_support import Metered, Scripted
from support import ROOT, family_of

from ae4bv_bench import Series, solve
from ae4bv_bench.methods.registry import make_method
from ae4bv_bench.methods.runner import run_method
from ae4bv_bench.solvers.base import Limits

PINNED = json.loads((ROOT / "tests/released/models-3/search-trace.json").read_text())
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


@pytest.mark.skipif(version("highspy") != "1.16.1", reason="another HiGHS finds other answers")
@pytest.mark.parametrize("case", CASES)
def test_the_search_takes_its_pinned_steps(case, tmp_path, monkeypatch):
    (family, name, options, gap), series = CASES[case], Series(tmp_path / "m.ae4bv")
    for day, pinned in enumerate(PINNED[case]):
        mip = family.build(family.draw(np.random.default_rng(day), 0.1))
        found = solve(mip, solver="highs", gap=gap, params={"mip_max_nodes": 20})
        with monkeypatch.context() as patch:
            clock, method = Metered(patch, 50), make_method(name, None, options)
            beside = Scripted(clock, {0.5: np.array(list(found.values.values()))}, 1)
            answer = run_method(
                mip, method, series.model, clock, Limits(2, seed=day), workers=beside
            )
        series.learn(mip, answer, name)
        steps = (f"{step.region}:{step.size:.1f}" for step in answer.steps)
        assert " ".join([*answer.route, "|", *steps]) == pinned
