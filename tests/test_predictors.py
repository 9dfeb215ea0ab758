"""Samples, the graph networks, and a predictor in the search."""

import subprocess
import sys
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st
from predictor_support import drawn, write_samples
from scipy import sparse
from support import Knapsacks, assert_same_mip, holds, random_mip

from ae4bv_bench import (
    Example,
    InputError,
    Model,
    Predictor,
    Question,
    Series,
    Training,
    load_model,
    register_predictor,
    save_model,
    solve,
    write_mip,
)
from ae4bv_bench.families.instances import Listed
from ae4bv_bench.families.narrowing import Narrowed
from ae4bv_bench.history.day import Day, DayRow, Observation
from ae4bv_bench.history.fitted import Fitted
from ae4bv_bench.history.table import NO_DAYS
from ae4bv_bench.methods import registry
from ae4bv_bench.predictors.decoder import CutDecoder
from ae4bv_bench.predictors.graph import GraphAutoencoder
from ae4bv_bench.predictors.layers import Layers, first_weights
from ae4bv_bench.predictors.life_cycle import brier_score, trained
from ae4bv_bench.predictors.lp import Lp
from ae4bv_bench.predictors.marginals import Marginals
from ae4bv_bench.predictors.neighbours import Neighbours
from ae4bv_bench.predictors.sample import read_sample
from ae4bv_bench.predictors.torch_layers import TorchLayers
from ae4bv_bench.predictors.training_set import TrainingSet
from ae4bv_bench.predictors.tree import TreeVote
from ae4bv_bench.solvers.relaxation import relax

GRAPH = GraphAutoencoder(layers=2)


@pytest.fixture(scope="module")
def small_draws(tmp_path_factory):
    """The held-out instances are larger. The number of passes ends training, and not the clock."""
    folder = tmp_path_factory.mktemp("samples")
    train = write_samples(folder, [drawn(seed) for seed in range(40)])
    return TrainingSet(train, write_samples(folder, [drawn(seed, 24) for seed in range(50, 58)]))


@pytest.fixture(scope="module")
def nameless(small_draws):
    few = replace(small_draws, train=small_draws.train[:4])
    fitted = {GRAPH.name: trained(GRAPH, Training(small_draws, 1e9, most_passes=10))}
    fitted[Marginals.name] = trained(Marginals(layers=1, width=16), Training(few, 1e9))
    return replace(Model(), predictors=fitted)


@pytest.fixture
def own_methods(monkeypatch):
    monkeypatch.setattr(registry, "METHODS", dict(registry.METHODS))


def untrained(question):
    return first_weights(lambda net: GRAPH.logits(net, question, None), 0)


def test_a_sample_keeps_the_instance_and_its_incumbents(tmp_path):
    mip = drawn(1, 24)
    sample = read_sample(*write_samples(tmp_path, [mip]))
    assert_same_mip(sample.mip, mip)
    values = list(map(mip.value, sample.incumbents))
    assert len(values) > 1 and values == sorted(values)
    assert values[-1] == pytest.approx(solve(mip, solver="highs").objective, rel=1e-4)
    assert sample.relaxation.objective == pytest.approx(relax(mip).objective)


def test_an_example_never_sees_its_own_day_or_what_was_made_from_it(tmp_path):
    mip = replace(Knapsacks().instance(0), name="sample-1")
    days = (Day(name=name) for name in ("monday", "twin", "tuesday"))
    history = NO_DAYS.with_rows(DayRow.of(mip, Observation(np.zeros(24)), day) for day in days)
    origins = {"sample-1": "monday", "twin": "monday"}
    stream = TrainingSet(write_samples(tmp_path, [mip]), history=history, origins=origins).stream(0)
    seen = {tuple(e.name for e in x.question.history.days) for x in islice(stream, 100)}
    assert seen == {("tuesday",), ()}


def test_workers_share_each_pass_between_them(small_draws):
    first, second = (
        {example.question.mip.name for example in islice(small_draws.stream(0, rank, 2), 40)}
        for rank in (0, 1)
    )
    assert len(first) == len(second) == 20 and not first & second


@given(st.integers(0, 10_000))
def test_a_narrowed_day_is_smaller_and_still_has_an_answer(seed):
    family = Knapsacks()
    source = Listed(family, family.draw(np.random.default_rng(0), 0.1))
    part = Narrowed(source, np.arange(24) % 5 == 0, seed).load()
    assert 0 < part.integer.sum() < 24 and relax(part)


@given(st.integers(0, 10_000), st.booleans())
def test_numpy_and_pytorch_give_the_same_numbers_on_any_kind_of_problem(seed, has_lp):
    mip = random_mip(seed)
    point = relax(mip).point.round()
    question = Question(mip, relax(mip) if has_lp else None)
    weights = untrained(question)
    tensors = {name: torch.from_numpy(array) for name, array in weights.items()}
    own, other = (GRAPH.logits(n, question, point) for n in (Layers(weights), TorchLayers(tensors)))
    assert np.isfinite(own).all() and own == pytest.approx(other.numpy(), abs=1e-4)


@given(st.integers(0, 10_000))
def test_a_prediction_owes_nothing_to_the_order_the_units_or_the_sense(seed):
    mip, random = Knapsacks().instance(seed), np.random.default_rng(seed)
    order, units = random.permutation(25), random.uniform(0.1, 100, 2)
    other = replace(
        mip, objective=-1000 * mip.objective[order], maximize=False, offset=0.0,
        matrix=sparse.csr_array(-units[:, None] * mip.matrix.toarray()[:, order]),
        row_lower=-units * mip.row_upper, row_upper=-units * mip.row_lower,
        lower=mip.lower[order], upper=mip.upper[order], integer=mip.integer[order],
    )  # fmt: skip
    first, second = (Question(own, relax(own)) for own in (mip, other))
    expected, again = (GRAPH.predict(untrained(first), own, None) for own in (first, second))
    assert again == pytest.approx(expected[order[order < 24]], abs=1e-3)


def test_the_graph_network_learns_from_small_instances_what_the_lp_cannot_tell(
    nameless, small_draws
):
    fitted = nameless.predictors[GRAPH.name]
    assert fitted.samples == 40 and fitted.losses[-1] < fitted.losses[0]
    of_lp = brier_score(Lp(), None, small_draws.tests())
    assert brier_score(GRAPH, fitted.weights, small_draws.tests()) < 0.8 * of_lp


def test_solving_with_it_needs_neither_names_nor_pytorch(nameless, tmp_path):
    write_mip(drawn(99, 30), tmp_path / "today.mps")
    save_model(nameless, tmp_path / "own.ae4bv")
    script = (
        "import sys, ae4bv_bench as a\n"
        "answer = a.solve('today.mps', 'own.ae4bv', 'ae4bv-graph', options={'patience': 3})\n"
        "print(answer.route[0], 'torch' in sys.modules)"
    )
    told = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert told == "recreated False\n"
    with pytest.raises(InputError, match="share no variable names"):
        solve(drawn(99), nameless, "replay")


def test_predict_and_search_keeps_to_its_radius(nameless):
    mip = drawn(99, 24)
    options = {"zeros": 1.0, "radius": 1}
    answer = solve(mip, nameless, Marginals.name, "highs", options=options)
    predictor, weights = Marginals.held_by(nameless)
    chances, point = predictor.predict(weights, Question(mip), None), [*answer.values.values()]
    surest = np.argsort(chances, kind="stable")[: int(np.sum(1 - chances))]
    assert np.array(point)[surest].sum() <= 1 and holds(mip, np.array(point))
    assert (answer.route, answer.status, answer.bound) == (["tightened"], "feasible", None)


def test_a_model_with_names_lends_its_network_to_an_instance_without_them(nameless, tmp_path):
    series = Series(tmp_path / "own.ae4bv", solver="highs")
    series.solve(drawn(1))
    series.update(lambda model: replace(model, predictors=nameless.predictors))
    answer = series.solve(drawn(2, 24), method=GRAPH.name, options={"patience": 3})
    assert answer.route[0] == "recreated" and len(series.model.history.vectors) == 1


def test_without_a_trained_network_the_usual_search_stands_in():
    answer = solve(drawn(0), method=GRAPH.name, solver="highs")
    assert answer.status == "optimal" and "holds no trained ae4bv-graph" in answer.notes[0]


def test_a_plugin_is_updated_by_a_series_and_its_fault_costs_no_answer(own_methods, tmp_path):
    @register_predictor
    @dataclass(frozen=True)
    class Counting(Predictor):
        name = "counting"

        def update(self, weights, history):
            return {"answers": np.array(len(history.vectors))}

        def predict(self, weights, question, incumbent):
            return [0.5]

    series = Series(tmp_path / "own.ae4bv", solver="highs")
    series.solve(Knapsacks().instance(0))
    series.update(lambda model: replace(model, predictors={"counting": Fitted({}, {})}))
    answer = series.solve(Knapsacks().instance(1), method="counting", options={"patience": 3})
    assert (
        answer.objective and "counting must give a finite number for each of 24" in answer.notes[0]
    )
    assert load_model(series.path).predictors["counting"].weights["answers"] == 2


@pytest.mark.parametrize(
    ("own", "cause"),
    [({"name": ""}, "needs a `name`"), ({"space": {"layer": (1, 2)}}, "did you mean 'layers'")],
)
def test_a_mistake_in_a_predictor_is_named_when_it_is_registered(own_methods, own, cause):
    with pytest.raises(InputError, match=cause):
        register_predictor(type("Own", (GraphAutoencoder,), own))


@pytest.mark.parametrize("kind", [TreeVote, CutDecoder, Neighbours])
def test_a_predictor_of_the_history_knows_the_answer_without_the_lp(model, kind):
    predictor, weights = kind.held_by(model)
    tests = []
    for seed in range(100, 110):
        mip = Knapsacks().instance(seed)
        best = np.array(list(solve(mip, solver="highs").values.values()))[mip.integer]
        tests.append(Example(Question(mip, None, model.history), None, best, None))
    assert brier_score(predictor, weights, tests) < brier_score(Lp(), None, tests) / 3
    assert kind.held_by(model.without_names()) is None


def test_a_predictor_may_learn_from_the_history_alone(own_methods, tmp_path):
    @register_predictor
    @dataclass(frozen=True)
    class Usual(Predictor):
        name, is_trained = "usual", False

        def update(self, weights, history):
            return {"mean": history.values.mean(axis=0), "days": np.array(len(history))}

        def predict(self, weights, question, incumbent):
            asked.append(int(weights["days"]))
            return weights["mean"]

    series = Series(tmp_path / "own.ae4bv", solver="highs", method="usual", options={"patience": 1})
    asked = []
    for day in range(3):
        series.solve(Knapsacks().instance(day), name=f"day{day}")
    series.forget("day0", "day1")
    series.solve(Knapsacks().instance(3))
    assert asked[-1] == 1 and set(asked) == {1, 2}
