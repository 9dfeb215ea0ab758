"""The tutorials, followed as they stand."""

import re
import shutil
from collections import Counter

import pandas as pd
import yaml
from experiment_support import mlflow_runs, stored
from manual_support import blocks, run_page, run_script
from support import ROOT

from ae4bv_bench import load_experiment, load_model, run_experiment
from ae4bv_bench.cli.display import print_results
from ae4bv_bench.report.results import read_results

PLANNERS, RESEARCHERS = "docs/for-planners.md", "docs/for-researchers.md"
PREDICTOR = "docs/own-predictor.md"
EXAMPLE = ROOT / "examples/own_predictor.py"


def words(text):
    return set(re.findall(r"\b[A-Za-z][a-z]{3,}\b", text))


def test_a_planner_gets_plans_with_prices_and_a_comparison(tmp_path):
    for text in blocks(PLANNERS, "python"):
        (tmp_path / text.split()[1]).write_text(text)
    printed = run_page(PLANNERS, tmp_path, ["sh"])
    assert words("".join(blocks(PLANNERS, "text")[:2])) <= words(printed)
    assert re.search(r"critical step: \[\d", printed)
    assert "takes(0_0)" in (tmp_path / "answers/day8.sol").read_text()
    counts = pd.read_parquet(tmp_path / "answers/results.parquet").method.value_counts()
    assert counts.to_dict() == {"auto": 8, "plain": 4, "rens": 4}
    assert (tmp_path / "answers/report.html").exists()


def test_a_researcher_gets_from_one_file_to_a_tuned_model(tmp_path, without_ray, capsys):
    stand_in, copies, _, _, using = blocks(RESEARCHERS, "sh")
    assert "optimal" in run_script(["bash", "-ec", stand_in + copies], tmp_path)
    (tmp_path / "plan.yaml").write_text(*blocks(RESEARCHERS, "yaml"))
    smaller = {"instances": {"train": 8, "validation": 2, "test": 2}, "tune.trials": 2}
    experiment = load_experiment(tmp_path / "plan.yaml", smaller)
    print_results(run_experiment(experiment, tmp_path / "runs/plan"))
    drawn = {"decoded", "rotated"}
    assert words(*blocks(RESEARCHERS, "text")) - drawn <= words(capsys.readouterr().out)
    assert re.search(
        r"method +ae4bv\n.*\nsolver +highs", run_script(["bash", "-ec", using], tmp_path)
    )
    assert re.search("feasible|optimal", run_page("docs/mlflow.md", tmp_path, ["python"]))


def test_a_researchers_predictor_is_tuned_trained_and_ranked(tmp_path):
    assert all(text in EXAMPLE.read_text() for text in blocks(PREDICTOR, "python"))
    shutil.copy(EXAMPLE, tmp_path)
    suite = yaml.safe_load(*blocks(PREDICTOR, "yaml"))
    # Smaller, so that counts end each stage and the clock does not.
    suite["series"]["lots"]["family"] |= {"items": 3, "weeks": 4}
    suite["instances"]["test"] = 2
    suite["offline"] |= {"days": 4, "samples": 4, "trials": 2, "seconds": 600}
    (tmp_path / "mine.yaml").write_text(yaml.safe_dump(suite))
    command, work = blocks(PREDICTOR, "sh")[0], tmp_path / "run"
    printed = run_script(["bash", "-ec", command], tmp_path)
    assert words(*blocks(PREDICTOR, "text")) <= words(printed)
    assert "Offline work" in (work / "report.html").read_text()
    results, runs = read_results(work / "results.parquet"), mlflow_runs(work, "mine")[1]
    # Both have the same history: the earlier days, the made instances, and then the first test.
    for method in ("knn-search", "mlp"):
        assert results.solves[results.solves.method == method].history.tolist() == [8, 9]
    kinds = Counter(run.data.tags["kind"] for run in runs)
    assert (kinds["trial"], kinds["predictor"], kinds["leaderboard"]) == (2, 1, 4)
    trials = [run.data for run in runs if run.data.tags["kind"] == "trial"]
    assert all({"training_loss", "validation_loss"} <= trial.metrics.keys() for trial in trials)
    best = min(trials, key=lambda trial: trial.metrics["brier_score"])
    (entry,) = (own for own in results.findings["models"] if own["method"] == "mlp")
    fitted = load_model(work / f"models/{entry['key']}.ae4bv").predictors["mlp"]
    assert fitted.weights["0.weight"].shape == (int(best.params["width"]), 4)
    solves = stored(work)
    run_script(["bash", "-ec", command], tmp_path)
    assert stored(work) == solves
