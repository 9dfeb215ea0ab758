"""`fit`, `solve`, `tighten` and the Python API, as users call them."""

import json
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import gurobipy
import pyscipopt
import pytest
from manual_support import run_page
from support import SOLVERS, Knapsacks, ae4bv, objective_in, random_mip, write_history

from ae4bv_bench import InputError, add_cuts, fit, read_mip, solve, tighten, write_mip
from ae4bv_bench.daily.fit import verdict

NEW = Knapsacks().instance(1000)


@pytest.fixture
def today(tmp_path):
    write_mip(NEW, tmp_path / "today.mps")
    return tmp_path / "today.mps"


def test_the_guides_commands_run(tmp_path):
    run_page("docs/own-model.md", tmp_path)
    instance = read_mip(tmp_path / "today/test-00000.mps")
    best = solve(instance, solver="highs").objective
    found = objective_in(tmp_path / "answer.sol", instance)
    assert 0.9999 * best <= found <= 1.02 * best
    tight = read_mip(tmp_path / "tight.mps")
    assert (tight.lower == tight.upper).sum() > (instance.lower == instance.upper).sum() + 20


@pytest.mark.parametrize("solver", SOLVERS)
def test_json_is_one_object_and_the_solution_file_fits(today, model_file, solver, tmp_path):
    arguments = ("--model", model_file, "--method", "ae4bv", "--solver", solver, "--json")
    answer = json.loads(ae4bv("solve", today, *arguments, "--out", tmp_path / "a.sol").stdout)
    expected = {"status": "feasible", "bound": None, "method": "ae4bv", "solver": solver}
    assert expected.items() <= answer.items() and answer["seconds"] > 0
    assert objective_in(tmp_path / "a.sol", NEW) == pytest.approx(answer["objective"])


def test_solving_imports_no_heavy_library(today, model_file):
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "ae4bv_bench",
        "solve",
        today,
        "--model",
        model_file,
    ]
    log = subprocess.run(
        [*command, "--method", "tree"], capture_output=True, text=True, check=True
    ).stderr
    imported = set(re.findall(r"\| +(\w+)$", log, re.MULTILINE))
    assert "numpy" in imported
    assert not imported & {"torch", "ray", "mlflow", "sklearn", "pandas"}


def test_exit_statuses(today, model_file, tmp_path):
    write_mip(random_mip(0), tmp_path / "other.lp")
    refused = ae4bv("solve", tmp_path / "other.lp", "--model", model_file, "--json", status=2)
    assert "other.lp: is of another family" in refused.stderr and not refused.stdout
    before = today.read_bytes()
    assert (
        "also an input"
        in ae4bv("tighten", today, "--model", model_file, "--out", today, status=2).stderr
    )
    assert today.read_bytes() == before
    (tmp_path / "none.lp").write_text("Minimize\n x\nSubject To\n x <= -1\nEnd\n")
    assert (
        json.loads(ae4bv("solve", tmp_path / "none.lp", "--json", status=1).stdout)["objective"]
        is None
    )


@pytest.mark.parametrize(
    ("name", "damage", "cause"),
    [
        ("day03.mps", lambda text: text[:300], "truncated"),
        ("day03.sol", lambda text: text.replace("a] 0\n", "a] 1\n"), "infeasible"),
        ("day03.sol", lambda text: text.replace("take", "pack"), "names other variables"),
        ("day03.mps", lambda text: text.replace("take", "pack"), "another family"),
    ],
)
def test_fit_names_a_bad_file(history_folder, tmp_path, name, damage, cause):
    folder = shutil.copytree(history_folder, tmp_path / "history")
    (folder / name).write_text(damage((folder / name).read_text()))
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        fit(folder, folder)


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:200].rpartition("\n")[0], "truncated"),
        (str.upper, "names other variables"),
    ],
)
def test_solutions_alone_must_agree(history_folder, tmp_path, damage, cause):
    folder = shutil.copytree(history_folder, tmp_path / "history")
    (folder / "day00.sol").write_text(damage((folder / "day00.sol").read_text()))
    with pytest.raises(InputError, match=f"day00.sol: .*{cause}"):
        fit(folder)


@pytest.mark.parametrize("zeros_left_out", [False, True])
def test_fit_from_solutions_alone(history_folder, model, tmp_path, zeros_left_out):
    for path in history_folder.glob("*.sol"):
        lines = path.read_text().splitlines(keepends=True)
        kept = [line for line in lines if not (zeros_left_out and line.endswith(" 0\n"))]
        (tmp_path / path.name).write_text("".join(kept))
    alone = fit(tmp_path, time_budget=2)
    assert "unknown" in verdict(alone)
    fixed, expected = (tighten(NEW, m, "fix-constant") for m in (alone, model))
    assert (fixed.lower == expected.lower).all() and (fixed.upper == expected.upper).all()
    assert solve(NEW, alone, "ae4bv").objective >= 0.98 * solve(NEW).objective
    answer = solve(NEW, alone)
    assert "not validated" in answer.notes[-1] and answer.status == "optimal"
    with pytest.raises(InputError, match="fitted on solutions alone"):
        solve(NEW, alone, "knn-fix")
    with pytest.raises(InputError, match="another family"):
        solve(random_mip(0), alone)
    if not zeros_left_out:  # Otherwise a new variable looks like one that was always zero.
        larger = Knapsacks(30).instance(0)
        assert solve(larger, alone, "ae4bv").objective > 0.9 * solve(larger).objective


@pytest.mark.parametrize(("count", "perturbation"), [(1, 0.1), (9, 0.0), (9, 1e-4), (3, 0.1)])
def test_tiny_and_uniform_histories(tmp_path, count, perturbation):
    write_history(Knapsacks(), tmp_path, count, perturbation)
    model, seen = fit(tmp_path, tmp_path, time_budget=2), Knapsacks().instance(0, perturbation)
    assert ("unknown" in verdict(model)) == (count < 8)
    for method in ("ae4bv", "ae4bv-local", "ae4bv-paper", "trust-region", "tree"):
        assert solve(seen, model, method).objective >= 0.9 * solve(seen).objective
    assert solve(seen, model).objective == pytest.approx(solve(seen).objective, rel=2e-4)
    assert solve(Knapsacks().instance(7, 0.9), model).status == "optimal"


def test_cuts_on_a_live_gurobi_model(today, model):
    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.read(str(today), env) as live:
        added = add_cuts(live, model, "ae4bv")
        assert added > 0 and live.NumConstrs == 2 + added
        live.ModelSense = gurobipy.GRB.MINIMIZE  # The worst point shows what was cut off.
        live.optimize()
        assert live.ObjVal == pytest.approx(worst_after_cuts(model))
        live.Params.LazyConstraints = 1
        with pytest.raises(InputError, match="the live model: .*lazy callback"):
            add_cuts(live, model)


def test_cuts_on_a_live_scip_model(today, model):
    live = pyscipopt.Model()
    live.hideOutput()
    live.readProblem(str(today))
    assert add_cuts(live, model, "ae4bv") == live.getNConss() - 2 > 0
    live.setMinimize()
    live.optimize()
    assert live.getObjVal() == pytest.approx(worst_after_cuts(model))


@pytest.mark.parametrize("kind", ["nonlinear", "xor"])
def test_a_scip_constraint_that_cannot_be_kept_is_refused_by_name(today, model, kind):
    live = pyscipopt.Model()
    live.hideOutput()
    live.readProblem(str(today))
    first, second, *_ = live.getVars()
    if kind == "xor":
        live.addConsXor([first, second], True, name="odd")
    else:
        live.addCons(pyscipopt.exp(first) <= 2, name="odd")
    with pytest.raises(InputError, match=f"the {kind} constraint 'odd' cannot be kept"):
        add_cuts(live, model)


def worst_after_cuts(model):
    return solve(replace(tighten(NEW, model, "ae4bv"), maximize=False), gap=0).objective
