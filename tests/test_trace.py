import json
import os

import numpy as np
import pytest
from metered_support import Metered
from support import ROOT

from ae4bv_bench import Series
from ae4bv_bench.families.lot_sizing import LotSizing
from ae4bv_bench.families.unit_commitment import UnitCommitment
from ae4bv_bench.methods import knn_search
from ae4bv_bench.methods.registry import make_method
from ae4bv_bench.methods.runner import run_method
from ae4bv_bench.solvers.base import Limits

FAMILIES = {"fleet": UnitCommitment(16, 24), "lots": LotSizing(items=10, weeks=16)}


@pytest.mark.parametrize("kind", FAMILIES)
def test_the_search_takes_its_pinned_steps(kind, tmp_path, monkeypatch):
    monkeypatch.setattr(knn_search, "_SMALL_NONZEROS", 0)
    family, series, trace = FAMILIES[kind], Series(tmp_path / "model"), []
    solver = Metered(monkeypatch, integers_a_second=110)
    for day, name in enumerate(["rens", *["knn-search"] * 3, "ae4bv-search"]):
        mip = family.build(family.draw(np.random.default_rng(day), 0.1))
        answer = run_method(mip, make_method(name), series.model, solver, Limits(4, seed=day))
        series.learn(mip, answer)
        steps = [f"{s.region} {s.seconds:.3f} {s.gain:.5f} {s.size:.1f}" for s in answer.steps]
        trace.append([f"{answer.objective or 0:.2f}", " ".join(answer.route), *steps])
    pinned = ROOT / f"tests/traces/{kind}.json"
    if os.environ.get("PIN"):
        pinned.parent.mkdir(exist_ok=True)
        pinned.write_text(json.dumps(trace, indent=0))
    assert trace == json.loads(pinned.read_text())
