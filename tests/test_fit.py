"""`fit` as an experiment: its stages, what it leaves, and what it promises."""

import json
import shutil
from collections import Counter
from dataclasses import replace
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest
from experiment_support import mlflow_runs, stored
from support import Knapsacks, ae4bv, family_of, same_models, unprovable, write_history

from ae4bv_bench import InputError, fit, load_model, load_registered, solve, write_mip
from ae4bv_bench.daily.fit import verdict
from ae4bv_bench.families.instances import Instance, Listed
from ae4bv_bench.families.mixing import STRETCH, mixed_instances
from ae4bv_bench.mip.solution_file import write_solution
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.training.outcome import Outcome
from ae4bv_bench.training.outside import outside_route


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    """On Ray, from instances alone, with names whose natural order is not alphabetical."""
    folder = tmp_path_factory.mktemp("fitted")
    for day in range(1, 17):
        write_mip(Knapsacks().instance(day, 0.5), folder / f"days/day{day}.mps")
    arguments = ["fit", "--instances", folder / "days", "--out", folder / "own.ae4bv", "--json"]
    arguments += ["--solver", "highs", "--time-budget", 130, "--param", "mip_detect_symmetry=false"]
    done = ae4bv(*arguments)
    return SimpleNamespace(
        arguments=arguments, promise=json.loads(done.stdout), work=folder / "own.ae4bv.solves",
        model=load_model(folder / "own.ae4bv"),
    )  # fmt: skip


def test_fit_runs_on_ray_and_leaves_trials_a_model_and_a_report(fitted):
    client, runs = mlflow_runs(fitted.work, "own")
    kinds = Counter(run.data.tags["kind"] for run in runs)
    assert kinds["network"] == 3 and kinds["model"] == 1 and kinds["trial"] >= 1
    trial = next(run for run in runs if run.data.tags["kind"] == "trial")
    assert {"blocks", "latent", "learning_rate", "neighbours"} <= trial.data.params.keys()
    model = next(run for run in runs if run.data.tags["kind"] == "model")
    files = {artifact.path for artifact in client.list_artifacts(model.info.run_id)}
    assert {"model.ae4bv", "report.html", "cuts ae4bv.mps"} <= files
    assert same_models(load_registered("own", workdir=fitted.work), fitted.model)
    assert "here" not in {json.loads(body)["node"] for body in stored(fitted.work).values()}


def test_only_the_latest_real_instances_validate(fitted, tmp_path, monkeypatch):
    """The budgets' clock stands still, so that a busy machine times as many as an idle one."""
    monkeypatch.setattr("ae4bv_bench.runtime.workspace.monotonic", lambda: 0.0)
    days = fitted.work.with_name("days")
    model = fit(instances=days, solver="highs", time_budget=24, workdir=tmp_path)
    table = pd.read_parquet(tmp_path / "results.parquet")
    assert set(table.instance) == {"day13", "day14", "day15", "day16"}
    on_ray = set(pd.read_parquet(fitted.work / "results.parquet").instance)
    assert {"day16"} <= on_ray <= set(table.instance)
    for entries in (model.history.days, fitted.model.history.days):
        assert sum(not entry.made for entry in entries) == 16 < len(entries)


def test_the_promise_names_its_baseline_and_the_model_keeps_the_parameters(fitted):
    assert {"method", "speedup", "speedup_low", "gap_percent"} <= fitted.promise.keys()
    assert fitted.promise["baseline"].startswith("highs, 1 thread, limit ")
    assert fitted.promise["baseline"].endswith("mip_detect_symmetry=false")
    today = Knapsacks().instance(99)
    assert solve(today, fitted.model, solver="highs").params == {"mip_detect_symmetry": "false"}
    assert solve(today, fitted.model, solver="scip").params == {}


def test_run_again_it_redoes_nothing(fitted):
    before = stored(fitted.work), stored(fitted.work, "trial %")
    assert json.loads(ae4bv(*fitted.arguments).stdout) == fitted.promise
    assert (stored(fitted.work), stored(fitted.work, "trial %")) == before


def test_a_series_that_is_always_outside_is_validated_and_solved_that_way(tmp_path):
    family = family_of("unit-commitment", generators=8, hours=16)

    def day(number):
        """One more coefficient that never varied before, and the same optimum."""
        mip = family.build(family.nominal)
        mip.matrix.data[7 * number] *= 1.0001
        return mip

    for number in range(12):
        write_mip(day(number), tmp_path / f"day{number}.mps")
    model = fit(instances=tmp_path, solver="highs", time_budget=40)
    assert model.expectation.method != "plain" and model.expectation.outside_instances == 3
    later = solve(day(12), model, solver="highs")
    assert later.outside_history and later.route[0] == model.expectation.method
    assert "original" not in later.route
    far = replace(day(12), objective=day(12).objective * np.linspace(0.5, 2, len(day(12).lower)))
    assert solve(far, model, solver="highs").route[0] == "knn-start"


@pytest.mark.parametrize(("loss", "chosen"), [(0, "fix-constant"), (1, "ae4bv-search")])
def test_the_route_for_outside_instances_is_the_first_that_loses_nothing(loss, chosen):
    def evaluate(method, indices, limit):
        seconds, value = {"knn-start": (9, 100), "fix-constant": (1, 100 + loss)}.get(
            method.name, (3, 100)
        )
        return [Outcome(seconds, 0, False, value) for _ in indices]

    assert outside_route(evaluate, range(4), 10, 0.01)[0] == chosen


def test_unproved_answers_are_a_history_and_lead_to_the_search(tmp_path):
    for day in range(8):
        write_mip(unprovable(day, 0.2), tmp_path / f"days/{day}.mps")
    work = tmp_path / "work"
    model = fit(
        None, tmp_path / "days", solver="highs", time_budget=15, time_limit=0.3, workdir=work
    )
    real = [entry for entry in model.history.days if not entry.made]
    assert len(real) == 8 and all(entry.gap_percent > 0 for entry in real)
    assert model.expectation.unproved_references == 2 and "history/denoiser" in model.predictors
    assert model.expectation.promise()["gap_percent"] is None
    # The search is tuned in place of the cuts, and meets the solver at equal time.
    configs = [json.loads(trial)["config"] for trial in stored(work, "trial %").values()]
    assert configs and all("shrinkage" in config for config in configs)
    timed = pd.read_parquet(work / "results.parquet").set_index("method").time_limit
    assert set(timed["ae4bv-search"]) == set(timed["plain"])


def test_too_few_unproved_answers_leave_auto_with_the_solver(tmp_path):
    for day in range(3):
        mip = unprovable()
        mip.objective[-1] += day
        write_mip(mip, tmp_path / f"{day}.mps")
    model = fit(instances=tmp_path, solver="highs", time_budget=8, time_limit=0.5)
    assert solve(mip, model, solver="highs", time_limit=0.5).route == ["plain", "original"]
    assert "auto is the solver alone" in verdict(model)


def test_a_weak_solution_is_improved_and_a_false_optimum_is_noticed(
    history_folder, tmp_path, capfd
):
    for path in sorted(history_folder.iterdir())[:6]:
        shutil.copy(path, tmp_path)
    weak = solve(Knapsacks().instance(0).fixed(np.arange(12), np.zeros(12)))
    write_solution(tmp_path / "day00.sol", weak.values, weak.objective, "optimal")
    model = fit(tmp_path, tmp_path, time_budget=20)
    assert "day00.mps: its solution" in capfd.readouterr().err
    first = next(entry for entry in model.history.days if not entry.made)
    assert first.objective == pytest.approx(solve(Knapsacks().instance(0)).objective, rel=2e-4)


def test_a_family_of_general_integers_alone(tmp_path):
    def day(seed):
        mip = Knapsacks(general_integer=True).instance(seed)
        return replace(mip, upper=np.full(25, 3.0))

    for seed in range(8):
        write_mip(day(seed), tmp_path / f"{seed}.mps")
    model = fit(instances=tmp_path, solver="highs", time_budget=6)
    assert not model.history.binary_names and model.history.recent.values.max() == 3
    assert solve(day(9), model, "ae4bv-search").objective == pytest.approx(
        solve(day(9)).objective, rel=2e-4
    )


def test_solutions_of_the_other_sense_are_refused(tmp_path):
    write_history(Knapsacks(), tmp_path, 2)
    for day in range(2):
        write_mip(replace(Knapsacks().instance(day), maximize=False), tmp_path / f"day0{day}.mps")
    with pytest.raises(
        InputError, match="day00.mps: minimises, but its solution .* is the maximum"
    ):
        fit(tmp_path, tmp_path, time_budget=60)


def test_numbered_variables_that_change_get_a_hint(tmp_path, capfd):
    for day, items in enumerate((8, 9)):
        mip = Knapsacks(items).instance(day)
        write_mip(
            replace(mip, column_names=tuple(f"x{j}" for j in range(items + 1))),
            tmp_path / f"{day}.lp",
        )
    (tmp_path / "notes.docx").touch()
    fit(instances=tmp_path, time_budget=2)
    said = capfd.readouterr().err
    assert (
        "symbolic_solver_labels=True" in said and "skipped 1 files" in said and "notes.docx" in said
    )


def test_fit_for_proofs_tunes_the_solver_and_solve_takes_its_route(tmp_path, monkeypatch):
    family = family_of("unit-commitment", generators=6, hours=16)
    days = [family.build(family.draw(np.random.default_rng(day), 0.02)) for day in range(17)]
    for day, mip in enumerate(days[:16]):
        write_mip(mip, tmp_path / f"days/{day}.mps")
    model = fit(
        instances=tmp_path / "days",
        solver="highs",
        time_budget=30,
        prove=True,
        workdir=tmp_path / "work",
    )
    assert model.expectation.proves and model.options["plain-tuned"]["solver"] == "highs"
    (tried,) = map(json.loads, stored(tmp_path / "work", "solver trials").values())
    assert {bool(trial["start"]) for trial in tried} == {False, True}
    back_end = get_solver("highs")
    monkeypatch.setattr(back_end, "solve", spy := Mock(wraps=back_end.solve))
    # Which route wins is a matter of timing, and none may, so each is put in the winner's place.
    assert model.options["proof"].keys() == {"start", "solver", "params"}
    params = {"mip_pscost_minreliable": 3}
    for start, tuned_for, route, used in (
        ("", "highs", ["original"], params),
        ("replay", "highs", ["replay", "original"], params),
        ("", "scip", ["original"], {}),
    ):
        proof = {"start": start, "solver": tuned_for, "params": params}
        chosen = replace(model, options=model.options | {"proof": proof})
        answer = solve(days[16], chosen, solver="highs", prove=True)
        assert (answer.status, answer.route) == ("optimal", route)
        assert spy.call_args.args[1].params == used
        assert answer.objective == pytest.approx(solve(days[16]).objective, rel=2e-4)


def test_mixed_instances_lie_between_past_ones_and_stretched_ones_beyond():
    family = family_of("unit-commitment", generators=3, hours=6)
    draws = [family.draw(np.random.default_rng(day), 0.05) for day in range(10)]
    past = [Instance(str(day), str(day), Listed(family, drawn)) for day, drawn in enumerate(draws)]

    def spread(instances):
        mips = [instance.load() for instance in instances]
        assert all(((m.row_lower == m.row_upper) == equations).all() for m in mips)
        return np.std([mip.objective for mip in mips], axis=0).sum()

    equations = past[0].load().row_lower == past[0].load().row_upper
    assert 0.4 < spread(mixed_instances(past, 30, 0)) / spread(past) < 1
    assert 3 < spread(mixed_instances(past, 30, 0, STRETCH)) / spread(past) < 6
