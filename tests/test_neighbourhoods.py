"""Each neighbourhood alone, with no solve of the original problem to make up for it."""

import json
from dataclasses import replace
from math import inf

import numpy as np
import pytest
from metered_support import Useless, metered
from scipy import sparse
from support import Knapsacks, ae4bv, family_of, holds

from ae4bv_bench import (
    Ae4bvError,
    InputError,
    Mip,
    MipBuilder,
    Series,
    register_neighbourhood,
    solve,
    write_mip,
)

LOTS = family_of("lot-sizing", items=6, weeks=10)
PLUGIN = """
import numpy as np
from ae4bv_bench import Neighbourhood, register_neighbourhood

@register_neighbourhood
class Window(Neighbourhood):
    name = "window"

    def propose(self, snapshot, size, random):
        return snapshot.around(np.arange(len(snapshot.centre)) < size)
"""


def day(number):
    return LOTS.build(LOTS.draw(np.random.default_rng(number), 0.1))


def without_openings(monkeypatch):
    monkeypatch.setattr("ae4bv_bench.search.openings.Engine.solve", lambda *_: None)
    monkeypatch.setattr("ae4bv_bench.search.openings.Search.replay", lambda *_: None)


def all_set_up(mip):
    return {name: 1 for name in mip.column_names if name.startswith("setup")}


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


def first_and_last(answer):
    return next(point.primal for point in answer.course if point.primal), answer.objective


@pytest.mark.parametrize("name", ["hubs", "choices"])
def test_hubs_and_choices_are_found_in_the_matrix_and_better_a_poor_answer(monkeypatch, name):
    without_openings(monkeypatch)
    assert not metered(day(0), [name], start=all_set_up(day(0)))[0].steps
    mip, poor = sites(), np.r_[np.ones(8), np.tile(np.eye(8)[0], 40)]
    start = dict(zip(mip.column_names, poor, strict=True))
    answer, _ = metered(mip, [name], pace=2000, start=start, options={"patience": 3})
    assert answer.objective < 0.9 * mip.value(poor) and answer.route[0] == name


def quotas(seed):
    """Whole amounts, where each quota has a priced shortfall and some have a capped surplus."""
    random, mip = np.random.default_rng(seed), MipBuilder("quotas")
    amounts = [mip.column(f"x{at}", -1, 2, random.integers(1, 9), True) for at in range(12)]
    for at in range(9):
        terms = [(amounts[j], random.integers(1, 4)) for j in random.choice(12, 4, replace=False)]
        terms.append((mip.column(f"short{at}", 0, 3, 20, at % 2 == 0), 1))
        terms.append((mip.column(f"over{at}", 0, 2 if at % 3 else inf, 3), -0.5))
        mip.row(f"quota{at}", terms, 4, 4)
    return mip.build()


def small(kind, seed, **sizes):
    return family_of(kind, mode="distribution", **sizes).build({"seed": seed, "perturbation": 0})


def mirrored(mip):
    """The same problem, written the other way round and with a variable that must be 1."""
    return replace(
        mip, objective=-1e4 * mip.objective, maximize=not mip.maximize, matrix=-3 * mip.matrix,
        row_lower=-3 * mip.row_upper, row_upper=-3 * mip.row_lower, lower=np.eye(len(mip.lower))[0],
    )  # fmt: skip


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "build",
    [
        lambda seed: small("auction", seed, items=15, bids=40),
        lambda seed: mirrored(small("auction", seed, items=15, bids=40)),
        lambda seed: small("set-cover", seed, rows=80, columns=60, density=0.1),
        lambda seed: small("independent-set", seed, nodes=25),
        quotas,
    ],
)
def test_the_tabu_search_finds_a_small_optimum_without_any_solver(monkeypatch, build, seed):
    mip = build(seed)
    best = solve(mip, solver="highs", gap=0).objective
    without_openings(monkeypatch)
    answer, _ = metered(mip, ["tabu"], pace=1e-3, time_limit=4, seed=seed)
    assert holds(mip, answer.values) and answer.objective == pytest.approx(best)


def test_the_tabu_search_leaves_out_a_problem_whose_continuous_variables_it_cannot_move():
    assert not metered(day(0), ["tabu"])[0].steps


@pytest.mark.parametrize(
    "name",
    ["doubtful", "local-branching", "crossed", "local", "cheap", "predicted", "mutation", "blocks"],
)
def test_each_neighbourhood_alone_betters_a_poor_answer(monkeypatch, tmp_path, name):
    series = Series(tmp_path / "m.ae4bv")
    series.solve(day(1), solver="highs", method="plain", gap=0.01)
    without_openings(monkeypatch)
    answer, _ = metered(day(0), [name], series=series, time_limit=4, start=all_set_up(day(0)))
    first, last = first_and_last(answer)
    assert last < 0.99 * first and {step.neighbourhood for step in answer.steps} == {name}


@pytest.mark.parametrize("name", ["local-mip", "cp-sat"])
def test_an_outside_member_betters_a_poor_answer_and_prints_nothing(monkeypatch, capfd, name):
    without_openings(monkeypatch)
    mip, options = Knapsacks().instance(0), {"neighbourhoods": [name], "patience": 2, "step": 0.01}
    start = dict.fromkeys(mip.column_names, 0)
    answer = solve(mip, None, "rens", "highs", options=options, start=start)
    assert holds(mip, answer.values) and answer.objective > 0.9 * solve(mip).objective
    assert answer.steps[0].gain > 0.5 and capfd.readouterr() == ("", "") and not answer.notes


def test_a_dive_finds_an_answer_far_from_the_start(monkeypatch):
    without_openings(monkeypatch)
    mip = sites()
    start = {name: at < 8 or at % 8 == 0 for at, name in enumerate(mip.column_names)}
    answer, _ = metered(mip, ["dive"], start=start, options={"patience": 1})
    assert holds(mip, answer.values) and answer.objective < 1.15 * solve(mip).objective
    assert answer.steps[0].neighbourhood == "dive" and answer.steps[0].gain > 0.5


def test_one_name_stands_for_all_outside_members():
    def members(*names):
        options = {"neighbourhoods": list(names), "patience": 6, "step": 0.002}
        answer = solve(day(0), None, "rens", "highs", options=options)
        return {step.neighbourhood for step in answer.steps}

    outside = members("outside")
    assert {"local-mip", "cp-sat"} <= outside and "doubtful" not in outside
    assert members("doubtful", "local-mip", "cp-sat", "-outside") == {"doubtful"}


def test_all_else_works_without_the_outside_members(monkeypatch):
    monkeypatch.setattr("ae4bv_bench.search.neighbourhoods.outside.find_spec", lambda name: None)
    answer = solve(day(0), None, "rens", "highs", time_limit=0.5, threads=1)
    assert answer.objective and not {"local-mip", "cp-sat"} & set(answer.route)
    with pytest.raises(Ae4bvError, match="cp-sat is not installed; run `pip install ortools`"):
        solve(day(0), None, "rens", "highs", options={"neighbourhoods": ["cp-sat"]})


def test_a_size_settles_at_what_the_solver_finishes(monkeypatch):
    without_openings(monkeypatch)
    options = {"settings": {"first_size": 59}, "step": 0.02}
    answer, _ = metered(day(0), ["doubtful"], start=all_set_up(day(0)), options=options)
    assert 10 <= np.median([step.size for step in answer.steps if step.gain]) < 35


def test_the_same_seed_takes_the_same_steps():
    first, again, other = (metered(day(0), seed=s, time_limit=2)[0].steps for s in (0, 0, 1))
    assert first == again != other


def test_local_branching_changes_only_a_few_variables(monkeypatch):
    without_openings(monkeypatch)
    options = {"patience": 1, "settings": {"least_gain": 0.99}}
    answer, _ = metered(day(0), ["local-branching"], start=all_set_up(day(0)), options=options)
    assert len(answer.steps) == 1 and answer.changes == 4


def test_repair_makes_the_fewest_changes_to_an_infeasible_past_answer(monkeypatch, tmp_path):
    mip, series = Knapsacks(12).instance(0), Series(tmp_path / "m.ae4bv")
    series.solve(replace(mip, row_upper=9 * mip.row_upper), solver="highs")
    without_openings(monkeypatch)
    options = {"settings": {"other_aim_gap": 0}}
    answer, _ = metered(mip, ["repair"], series=series, options=options, learn=False)
    most = solve(replace(mip, objective=1.0 * mip.integer, offset=0.0)).objective
    assert sum(list(answer.values.values())[:12]) == most < 12 and "repair" in answer.route


def test_a_plugin_takes_part_only_where_it_is_named(tmp_path):
    def names(*option):
        arguments = ("--method", "rens", "--solver", "highs", "--option", "patience=20", "--json")
        done = ae4bv("solve", tmp_path / "a.mps", "--plugin", plugin, *arguments, *option)
        return {step[0].partition("/")[0] for step in json.loads(done.stdout)["steps"]}

    write_mip(day(0), tmp_path / "a.mps")
    (plugin := tmp_path / "window.py").write_text(PLUGIN)
    assert "window" not in names() and names("--option", "neighbourhoods=[window]") == {"window"}
    both = names("--option", "neighbourhoods=[window, default, -doubtful]")
    assert "window" in both and len(both) > 1 and "doubtful" not in both


def test_a_neighbourhood_needs_a_name_and_an_unknown_one_is_named():
    with pytest.raises(InputError, match="Nameless needs a `name`"):
        register_neighbourhood(type("Nameless", (Useless,), {"name": ""}))
    with pytest.raises(InputError, match="did you mean 'doubtful'"):
        solve(day(0), method="rens", options={"neighbourhoods": ["-doubtfull"]})


@pytest.mark.parametrize("has_an_answer", [True, False])
def test_scip_dives_for_a_first_answer_and_then_rests(monkeypatch, capfd, has_an_answer):
    without_openings(monkeypatch)
    mip = sites()
    if not has_an_answer:
        mip.upper[:8] = 0
    options = {"neighbourhoods": ["scip-dives"], "patience": 2}
    answer = solve(mip, None, "rens", "highs", options=options)
    assert capfd.readouterr() == ("", "")
    if has_an_answer:
        assert [(step.neighbourhood, step.gain) for step in answer.steps] == [("scip-dives", 1)]
        assert holds(mip, answer.values)
    else:
        assert answer.status == "infeasible"
