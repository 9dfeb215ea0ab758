"""Ruin and recreate, and the examples on which a predictor is trained for it."""

from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from predictor_support import drawn, write_samples
from support import family_of, holds, random_mip

from ae4bv_bench import (
    Model,
    Predictor,
    Question,
    Series,
    Snapshot,
    load_model,
    register_predictor,
    save_model,
    solve,
)
from ae4bv_bench.history.fitted import Fitted
from ae4bv_bench.methods import registry
from ae4bv_bench.mip.reduction import Reducer
from ae4bv_bench.predictors.joining import joined
from ae4bv_bench.predictors.prediction import Prediction
from ae4bv_bench.predictors.sample import read_sample
from ae4bv_bench.predictors.training_set import TrainingSet
from ae4bv_bench.search.neighbourhoods.recreate import Recreate
from ae4bv_bench.search.sub_mips import SubMips
from ae4bv_bench.solvers.relaxation import relax


@pytest.fixture(scope="module")
def paths(tmp_path_factory):
    return write_samples(tmp_path_factory.mktemp("samples"), [drawn(s, 10 + s) for s in range(4)])


def test_samples_side_by_side_keep_their_answers_and_their_lp(paths):
    samples = list(map(read_sample, paths))
    both = joined(samples)
    best = sum(sample.mip.value(sample.incumbents[-1]) for sample in samples)
    assert both.mip.value(both.incumbents[-1]) == pytest.approx(best)
    assert all(holds(both.mip, point) for point in both.incumbents)
    assert both.relaxation.objective == pytest.approx(relax(both.mip).objective)


def test_the_answer_to_a_part_is_that_parts_optimum(paths):
    stream = TrainingSet(paths[-1:], asks_parts=True).stream(0)
    whole = len(read_sample(paths[-1]).answer)
    parts = [example for example in islice(stream, 30) if len(example.answer) % whole]
    assert len(parts) > 5
    for question, incumbent, answer, pool in parts:
        assert incumbent is None and question.is_before_lp and len(answer) == len(question.relaxed)
        best = solve(question.mip, solver="highs").objective
        assert holds(question.mip, pool[-1])
        assert question.mip.value(pool[-1]) == pytest.approx(best, rel=2e-4)


@given(st.integers(0, 10_000))
def test_trimming_a_part_keeps_its_optimum(seed):
    mip = random_mip(seed)
    matrix = mip.matrix.multiply(np.arange(len(mip.lower)) % 2).tocsr()
    matrix.eliminate_zeros()
    mip = replace(mip, matrix=matrix, lower=mip.lower.clip(min=-9), upper=mip.upper.clip(max=9))
    if (part := Reducer(mip).part(mip.lower, mip.upper)) and (lp := relax(part.mip)):
        trimmed = part.trimmed()
        assert not np.any(trimmed.columns % 2 == 0)
        point = relax(trimmed.mip).point if len(trimmed.columns) else np.empty(0)
        assert mip.value(trimmed.whole(point)) == pytest.approx(lp.objective, abs=1e-6)


def test_a_predictor_that_needs_no_lp_picks_the_first_answer_and_is_asked_about_parts(monkeypatch):
    monkeypatch.setattr(registry, "METHODS", dict(registry.METHODS))
    # So many rows that the LP does not prove the first answer.
    mip = family_of("set-cover", rows=200, columns=300).build({"seed": 0, "perturbation": 0})
    best, asked = solve(mip, solver="highs"), []

    @register_predictor
    @dataclass(frozen=True)
    class Oracle(Predictor):
        name, needs_lp = "oracle", False

        def predict(self, weights, question, incumbent):
            asked.append((len(question.names), question.is_before_lp))
            return np.array([best.values[name] for name in question.names])

    model = replace(Model(), predictors={"oracle": Fitted({}, {})})
    answer = solve(mip, model, "oracle", "highs", options={"patience": 3})
    assert answer.objective == pytest.approx(best.objective) and answer.route[0] == "recreated"
    reached = next(at for at, value, _ in answer.course if value == pytest.approx(best.objective))
    assert answer.experience.turns[0].gain == 1 and not any(step.gain for step in answer.steps)
    assert reached < next(at for at, _, bound in answer.course if bound is not None)
    assert asked[0] == (300, True) and min(asked)[0] < 300


@pytest.mark.parametrize("solver", ["highs", "scip"])
@pytest.mark.parametrize("seed", range(6))
def test_it_keeps_the_optimum_on_any_kind_of_problem(solver, seed):
    mip = random_mip(seed)
    answer = solve(mip, None, "rens", solver, options={"recreate": True}, prove=True)
    assert answer.objective == pytest.approx(solve(mip, solver=solver).objective, rel=2e-4)


@pytest.mark.parametrize("chance", [0.001, 0.4])
def test_recent_answers_correct_how_many_variables_a_predictor_expects(tmp_path, chance):
    @dataclass(frozen=True)
    class Miscounting(Predictor):
        needs_lp = False

        def predict(self, weights, question, incumbent):
            return chance / (1 + question.mip.objective / 1000)

    mip = family_of("set-cover", rows=300, columns=900).build({"seed": 0, "perturbation": 0})
    series = Series(save_model(Model(), tmp_path), method="knn-search", solver="highs")
    used = sum(series.solve(mip, options={"patience": 1}).values.values())
    sub_mips, prediction = SubMips(mip), Prediction(Question(mip), Miscounting())
    snapshot = Snapshot(mip, prediction, sub_mips.structure, sub_mips.movable)

    def free(used_share):
        kind = Recreate(sub_mips.masking, snapshot.settings, used_share=used_share)
        proposal = kind.among(snapshot, np.random.default_rng(0), 3.5)
        assert sub_mips.part(proposal, repair=False)
        return np.sum(~proposal.fixed)

    assert 2.5 * used < free(load_model(tmp_path).used_share) < 8 * used
    assert free(None) == 900 if chance > 0.1 else 60 < free(None) < 400
