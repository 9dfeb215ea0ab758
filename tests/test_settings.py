import os

import pytest
from experiment_support import write_experiment
from support import ROOT, ae4bv

from ae4bv_bench import InputError, load_experiment
from ae4bv_bench._plumbing.redaction import redact
from ae4bv_bench.bench.experiment.dry_run import plan_work
from ae4bv_bench.bench.experiment.splits import make_splits

NEED_DATA = {
    "benchmark", "benchmark-solvers", "benchmark-shifted", "paper-5pct", "printed-cuts", "folder",
    "series", "proofs",
}  # fmt: skip
BUNDLED = sorted(path.stem for path in (ROOT / "experiments").glob("*.yaml"))


@pytest.mark.parametrize("name", BUNDLED)
def test_bundled_experiments_are_valid(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if name in NEED_DATA:
        with pytest.raises(InputError, match="does not exist"):
            load_experiment(name)
        for path in (
            "data/batch-5pct/train.csv",
            "data/batch-5pct/test.csv",
            "batch.ae4bv",
            "history",
        ):
            (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / path).touch()
    assert load_experiment(name).name == name


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("instances: {trian: 5}", "instances: unknown key 'trian'; did you mean 'train'"),
        ("family: {evnts: 5}", "did you mean 'events'"),
        ("family: bach", "did you mean 'batch'"),
        ("methods: [plane]", "did you mean 'plain'"),
        ("methods: [plain, plain]", "repeated"),
        ("methods: [{name: ae4bv, options: {network: tigt}}]", "did you mean 'tight'"),
        ("solvers: [higs]", "did you mean 'highs'"),
        ("limits: {time_limit: -1}", "limits.time_limit"),
        ("perturbations: [0,05]", "perturbations"),
        ("tune: {}", "validation"),
        ("name: ../up", "name"),
        ("format: 2", "format"),
        ("seed: 1\nseed: 2", "line 2 repeats the key 'seed'"),
        ("seed: [1", "not valid YAML"),
        ("- a list", "key: value"),
        ("seed: !!python/object/apply:os.getpid []", "not valid YAML"),
        ("seed: " + "[" * 5000 + "]" * 5000, "nests deeper"),
        (
            "a0: &a0 [x, x]\n"
            + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(40)),
            "expands",
        ),
    ],
    ids=lambda value: value[:24],
)
def test_a_mistake_names_the_file_and_the_cause(tmp_path, text, cause):
    (tmp_path / "e.yaml").write_text(text)
    with pytest.raises(InputError, match=f"e.yaml: .*{cause}"):
        load_experiment(tmp_path / "e.yaml")


def test_an_experiment_as_windows_saves_it(tmp_path):
    text = (ROOT / "experiments/quickstart.yaml").read_text().replace("\n", "\r\n")
    (tmp_path / "Übung 1.YAML").write_bytes(text.encode("utf-16"))
    assert load_experiment(tmp_path / "Übung 1.YAML") == load_experiment("quickstart")


def test_a_change_wins_over_the_settings_for_scip():
    experiment = load_experiment("quickstart", {"instances.train": 7})
    assert experiment.instances.train == 7
    assert "instances.train" not in experiment.without_gurobi and experiment.without_gurobi


def test_a_test_instance_may_not_be_in_the_history(tmp_path):
    heads = ",".join(f"value_{i}" for i in range(16))
    for name in ("past", "new"):
        (tmp_path / f"{name}.csv").write_text(f"id,{heads}\n{name}{',1' * 16}\n")
    path = write_experiment(
        tmp_path, instances={"history_table": "past.csv", "test_table": "new.csv"}
    )
    with pytest.raises(InputError, match="new is the same as instance past"):
        make_splits(load_experiment(path), 0.2)


def test_a_dry_run_lists_the_papers_grid_and_does_nothing(tmp_path):
    work = {item.what: item for item in plan_work(load_experiment("paper"))}
    assert work["20% collect optima, gurobi"][1:] == (1100, pytest.approx(1100 * 60 / 3600))
    assert (work["5% train networks"].number, work["10% timed solves, scip"].number) == (9, 2400)
    assert "Core-hours" in ae4bv("run", "paper", "--dry-run", cwd=tmp_path).stdout
    assert not list(tmp_path.iterdir())


def test_a_dry_run_charges_no_more_than_a_stages_budget():
    def hours(seconds):
        budgets = {"collect.seconds": seconds, "selection.seconds": seconds}
        work = {w.what: w.core_hours for w in plan_work(load_experiment("paper-wide", budgets))}
        return work["20% collect optima, gurobi"], work["20% select options, about"]

    assert hours(36) == pytest.approx((os.cpu_count() / 100,) * 2)
    assert hours(1e9) == hours(None)


def test_credentials_are_hidden(monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_TOKEN", "t0ken")
    hidden = redact("s3://key:se@cret@bucket/x?access_key=abc&region=eu with t0ken")
    assert hidden == "s3://***@bucket/x?access_key=***&region=eu with ***"
