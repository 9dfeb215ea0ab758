"""The engine on a fake clock, with no solve of the original problem to make up for it."""

from dataclasses import replace

import numpy as np
import pytest
from metered_support import Metered
from scipy import sparse
from support import Knapsacks, family_of

from ae4bv_bench import (
    InputError,
    Mip,
    Neighbourhood,
    Question,
    SubMip,
    register_neighbourhood,
    solve,
)
from ae4bv_bench.history.model import Yield
from ae4bv_bench.mip.structure import Structure
from ae4bv_bench.predictors.lp import Lp
from ae4bv_bench.predictors.prediction import Prediction
from ae4bv_bench.search.bandit import growth
from ae4bv_bench.search.engine import Engine
from ae4bv_bench.search.neighbourhoods import BUILT_IN, Choices, Hubs, Packing, Predicted
from ae4bv_bench.search.neighbourhoods.sub_mip import Row
from ae4bv_bench.search.neighbourhoods.uncertain import Uncertain
from ae4bv_bench.search.run import Run
from ae4bv_bench.search.schedule import updated
from ae4bv_bench.search.settings import USUAL
from ae4bv_bench.search.stopping import no_improvement
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Limits, Status

FAMILY = family_of("lot-sizing", items=6, weeks=10)


def day(number):
    return FAMILY.build(FAMILY.draw(np.random.default_rng(number), 0.1))


class Useless(Neighbourhood):
    name, grows_to_whole = "useless", False

    def propose(self, snapshot, size, random):
        return snapshot.around(np.arange(len(snapshot.centre)) == 0)


class WithPast(Prediction):
    def past_answers(self, incumbent):
        return self.past


def ready(monkeypatch, mip=None, past=(), seed=0, seconds=2, start=True, pace=60):
    """An engine whose incumbent sets every item up every week."""
    mip = mip or day(0)
    run = Run(mip, Metered(monkeypatch, integers_a_second=pace), Limits(seconds, seed=seed))
    engine, relaxation = Engine(run, 0.2), run.relax()
    if start:
        run.complete_integers(np.ones(mip.integer.sum()))
    prediction = WithPast(Question(mip, relaxation), Lp())
    prediction.past = np.array(past).reshape(-1, mip.integer.sum())
    return run, engine, engine.snapshot(prediction)


def integers(mip):
    return np.array(list(solve(mip, solver="highs", gap=0.01).values.values()))[mip.integer]


def sites(count=8, customers=40):
    """Facility location: a site's binary is a hub, and each customer makes a choice."""
    random, pairs = np.random.default_rng(0), count * customers
    served = sparse.kron(sparse.eye(customers), np.ones((1, count)))
    opened = sparse.vstack([sparse.eye(count)] * customers)
    matrix = sparse.block_array([[None, served], [-opened, sparse.eye(pairs)]], format="csr")
    costs = np.r_[random.uniform(200, 300, count), random.uniform(1, 60, pairs)]
    return Mip(
        "sites", tuple(f"x{at}" for at in range(len(costs))),
        tuple(f"r{at}" for at in range(customers + pairs)), costs, matrix,
        np.r_[np.ones(customers), np.full(pairs, -np.inf)],
        np.r_[np.ones(customers), np.zeros(pairs)],
        0 * costs, 0 * costs + 1, costs > 0,
    )  # fmt: skip


@pytest.mark.parametrize("kind", [Hubs, Choices])
def test_hubs_and_choices_are_found_in_the_matrix_and_better_a_poor_answer(monkeypatch, kind):
    assert not kind().suits(ready(monkeypatch)[2])
    run, engine, snapshot = ready(monkeypatch, sites(), seconds=8, start=False, pace=2000)
    assert np.flatnonzero(snapshot.structure.hubs).tolist() == list(range(8))
    assert snapshot.structure.choices.tolist() == [-1] * 8 + np.repeat(range(40), 8).tolist()
    assert run.offer(np.r_[np.ones(8), np.tile(np.eye(8)[0], 40)])
    before = run.objective
    engine.improve(snapshot, [kind()], {}, no_improvement(3))
    assert run.objective < 0.9 * before and run.route == [kind.name]


@pytest.mark.parametrize("seed", range(4))
def test_annealing_alone_finds_the_best_bids_of_a_small_auction(seed):
    mip = family_of("auction", items=15, bids=40, mode="distribution").build(
        {"seed": seed, "perturbation": 0}
    )
    if seed % 2:  # The same problem, written the other way round and with a bid that must win.
        mip = replace(
            mip, objective=-mip.objective, maximize=False, matrix=-3 * mip.matrix,
            row_lower=-3 * mip.row_upper, row_upper=-mip.row_lower, lower=np.eye(40)[0],
        )  # fmt: skip
    run = Run(mip, get_solver("highs"), Limits())
    engine = Engine(run, 1)
    snapshot = engine.snapshot(Prediction(Question(mip, run.relax()), Lp()))
    proposal = Packing().propose(snapshot, 10, engine.random)
    point = proposal.scouting.scout(engine.part(proposal), Limits(1, seed=seed), None)
    assert Packing().suits(snapshot) and run.offer(point)
    assert run.objective == pytest.approx(solve(mip, solver="highs", gap=0).objective)
    assert not Structure(replace(mip, matrix=mip.matrix / 2)).is_packing
    assert not Structure(Knapsacks().instance(0)).is_packing and not Structure(sites()).is_packing


@pytest.mark.parametrize(
    "kind",
    [
        k
        for k in BUILT_IN
        if not k.seeks_first_answer and k not in (Hubs, Choices, Packing, Predicted)
    ],
)
def test_each_neighbourhood_alone_betters_a_poor_answer(monkeypatch, kind):
    past = [integers(day(1))]
    past[0][::2] = 1
    run, engine, snapshot = ready(monkeypatch, past=past, seconds=4)
    before = run.objective
    engine.improve(snapshot, [kind()], {})
    assert run.objective < 0.99 * before and "original" not in run.route


def test_the_time_goes_to_the_neighbourhood_that_gains(monkeypatch):
    run, engine, snapshot = ready(monkeypatch)
    engine.improve(snapshot, [Useless(), Uncertain()], {}, no_improvement(5))
    schedule = updated({}, run.steps)
    assert schedule["doubtful"].seconds > 5 * schedule["useless"].seconds
    assert schedule["doubtful"].reward > schedule["useless"].reward == 0


def test_a_series_past_decides_the_first_steps_and_how_they_are_solved(monkeypatch):
    past = {"useless": Yield(0, 50, 10), "doubtful": Yield(200, 5, 12)}
    past |= {"/": Yield(0, 50, 10), "/other": Yield(200, 5, 12)}
    for seed in range(3):
        with monkeypatch.context() as patch:
            run, engine, snapshot = ready(patch, seed=seed, seconds=0.1)
            run.solver.part_styles = {"other": {}}
            engine.improve(snapshot, [Useless(), Uncertain()], past)
        assert (run.steps[0].region, run.steps[0].size) == ("doubtful/other", 12)


def test_a_size_settles_at_what_the_solver_just_finishes(monkeypatch):
    run, engine, snapshot = ready(monkeypatch)
    engine.improve(snapshot, [Uncertain()], {"doubtful": Yield(1, 1, 59)})
    assert run.steps[0].gain == 0 and run.objective < run.mip.value(run._incumbent._latest[0].point)
    assert 15 < next(step.size for step in run.steps if step.gain) < 35
    assert (
        growth(Status.OPTIMAL, 0.01, 0, True, USUAL)
        > growth(Status.OPTIMAL, 0.9, 0, True, USUAL)
        > 1
    )


def test_the_same_seed_takes_the_same_steps(monkeypatch):
    def steps(seed):
        with monkeypatch.context() as patch:
            run, engine, snapshot = ready(patch, seed=seed, seconds=1)
            engine.improve(snapshot, [kind() for kind in BUILT_IN], {})
        return run.steps

    assert steps(0) == steps(0) != steps(1)


def test_a_row_of_a_proposal_holds_in_its_sub_mip(monkeypatch):
    run, engine, snapshot = ready(monkeypatch)
    free = SubMip.hull(engine.incumbent).freeing(np.arange(60) < 20)
    engine.solve("few", replace(free, rows=(Row(np.ones(60), lower=57),)), 1)
    assert engine.incumbent.sum() == 57


def test_repair_makes_the_fewest_changes_to_an_infeasible_past_answer(monkeypatch):
    mip = Knapsacks(12).instance(0)
    run, engine, snapshot = ready(monkeypatch, mip, [np.ones(12)], start=False)
    engine.settings = engine._steps._settings = replace(engine.settings, other_aim_gap=0)
    engine.improve(snapshot, [kind() for kind in BUILT_IN if kind.seeks_first_answer], {})
    most = solve(replace(mip, objective=1.0 * mip.integer, offset=0.0)).objective
    assert engine.incumbent.sum() == most < 12 and run.route == ["repair"]


def test_a_neighbourhood_needs_a_name():
    with pytest.raises(InputError, match="Nameless needs a `name`"):
        register_neighbourhood(type("Nameless", (Useless,), {"name": ""}))
