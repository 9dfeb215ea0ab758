"""`improve` betters a model's past answers."""

import json
from dataclasses import replace

import numpy as np
import pytest
from experiment_support import stored
from support import Knapsacks, ae4bv

from ae4bv_bench import InputError, Series, improve, load_model, read_mip, solve, write_mip
from ae4bv_bench.history.day import Day, Observation
from ae4bv_bench.predictors.updating import with_better_answer


@pytest.fixture
def weak(tmp_path):
    """A model that has learned only answers that leave half of the items out."""
    series = Series(tmp_path / "m.ae4bv")
    for day in range(4):
        write_mip(Knapsacks().instance(day), path := tmp_path / f"day{day}.mps")
        answer = solve(read_mip(path).fixed(np.arange(12), np.zeros(12)), solver="highs")
        answer.status, answer.bound = "feasible", None
        series.learn(replace(read_mip(path), name=f"day{day}"), answer, "knn-search")
    return series


def test_weak_answers_become_optima_in_their_places(weak, tmp_path):
    (tmp_path / "broken.mps").write_text("NAME\nROWS\n N")
    arguments = ("improve", tmp_path, "--model", weak.path, "--solver", "highs")
    done = ae4bv(*arguments)
    assert "4 answers are better" in done.stdout and "passing over broken" in done.stderr
    history = load_model(weak.path).history
    for day, entry in enumerate(history.days):
        best = solve(Knapsacks().instance(day), gap=0)
        assert (entry.name, entry.gap_percent) == (f"day{day}", 0)
        assert entry.objective == pytest.approx(best.objective, rel=2e-4)
        replayed = solve(Knapsacks().instance(day).fixed(np.arange(24), history.vectors[day]))
        assert replayed.objective == pytest.approx(entry.objective)
    assert np.array_equal(history.recent.values, history.vectors)
    assert "0 answers are better" in ae4bv(*arguments).stdout


def test_a_worse_or_forgotten_answer_changes_nothing(weak, tmp_path):
    mip, model, seen = read_mip(tmp_path / "day0.mps"), weak.model, Observation(np.zeros(24))
    assert with_better_answer(model, mip, seen, Day(mip.key, 7.0)) is model
    assert with_better_answer(model, mip, seen, Day("gone", 1e9)) is model


def test_a_folder_of_other_instances_is_refused(weak, tmp_path):
    write_mip(Knapsacks().instance(9), tmp_path / "other/day0.mps")
    with pytest.raises(InputError, match="other: holds no instance that"):
        improve(tmp_path / "other", weak.path)


def test_the_solver_is_the_one_that_the_model_was_fitted_with(weak, tmp_path, without_ray):
    weak.update(lambda model: replace(model, solver="highs"))
    assert len(improve(tmp_path, weak.path, workdir=tmp_path / "work")) == 4
    assert {json.loads(own)["solver"] for own in stored(tmp_path / "work", "solve").values()} == {
        "highs"
    }
