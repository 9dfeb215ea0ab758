"""The real packages, where `ae4bv peers` has set them up."""

import numpy as np
import pytest
from support import Knapsacks, ae4bv, family_of, holds

from ae4bv_bench import solve
from ae4bv_bench.errors import SolverUnavailableError
from ae4bv_bench.peers.packages import HOME_VARIABLE, PACKAGES


def installed(name):
    if name in PACKAGES and not PACKAGES[name].is_installed:
        pytest.skip(f"{name} is not set up; run `ae4bv peers`")
    return name


def auction(seed, bids=60):
    family = family_of("auction", items=20, bids=bids)
    return family.build(family.draw(np.random.default_rng(seed), 0.1))


@pytest.mark.parametrize("name", [*PACKAGES, "local-mip"])
def test_a_peer_gives_a_checked_answer_and_no_proof(name):
    mip = auction(0)
    answer = solve(
        mip, method=installed(name), solver="highs", time_limit=1 if name == "local-mip" else 4
    )
    assert answer.objective == pytest.approx(solve(mip, solver="highs").objective, rel=2e-4)
    assert holds(mip, answer.values)
    assert answer.bound is None and answer.status != "optimal" and not answer.notes


def test_miplearn_starts_from_what_it_has_learned(tmp_path):
    options = {"memory": str(tmp_path / "memory")}
    first, again = (
        solve(auction(1), method=installed("miplearn"), solver="highs", options=options)
        for _ in range(2)
    )
    assert first.course[0].primal < first.objective
    assert again.course[0].primal == pytest.approx(first.objective)


def test_a_peer_says_what_it_cannot_take():
    family = family_of("unit-commitment", generators=4, hours=24)
    mip = family.build(family.draw(np.random.default_rng(0), 0.1))
    with pytest.raises(SolverUnavailableError, match="makes continuous variables whole"):
        solve(mip, method=installed("cp-sat"), solver="highs", time_limit=5)


def test_a_peer_that_is_not_set_up_names_the_command(tmp_path, monkeypatch):
    monkeypatch.setenv(HOME_VARIABLE, str(tmp_path))
    with pytest.raises(SolverUnavailableError, match="ae4bv peers"):
        solve(Knapsacks().instance(0), method="balans", solver="highs")
    assert "cp-sat" in ae4bv("peers", "cpsat", status=2).stderr
