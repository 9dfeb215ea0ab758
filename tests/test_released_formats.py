"""What a released version stored still opens, and is not made again."""

import shutil

import pyarrow.parquet as pq
import pytest
from experiment_support import mlflow_runs, stored
from support import ROOT, ae4bv

from ae4bv_bench import load_experiment, load_model, solve
from ae4bv_bench.experiment.splits import make_splits
from ae4bv_bench.learning.network_file import load_network

RELEASES = sorted((ROOT / "tests/released").iterdir())
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def contents(workdir):
    files = [*workdir.glob("networks/*"), *workdir.glob("models/*")]
    return stored(workdir), stored(workdir, "study"), {path: path.read_bytes() for path in files}


@each_release
def test_an_old_work_directory_resumes_with_nothing_to_do(release, tmp_path):
    workdir = shutil.copytree(release / "work", tmp_path / "work")
    before = contents(workdir)
    ae4bv("report", workdir)
    assert "ae4bv-local" in (workdir / "report.html").read_text()
    ae4bv("run", release / "experiment.yaml", "--workdir", workdir)
    assert all(before) and contents(workdir) == before
    old, new = (pq.read_table(path / "results.parquet") for path in (release / "work", workdir))
    assert new.select(old.column_names).to_pylist() == old.to_pylist()
    assert "timing" in {run.data.tags.get("kind") for run in mlflow_runs(workdir, "released")[1]}


@each_release
def test_an_old_network_and_model_give_their_old_answers(release):
    (network,), (model,) = (list(release.glob(f"work/{kind}/*")) for kind in ("networks", "models"))
    network, model = load_network(network), load_model(model)
    codes = network.encode(model.history.vectors)
    assert codes == pytest.approx(model.decoders["paper"].codes, abs=1e-4)
    instance = make_splits(load_experiment(release / "experiment.yaml"), 0.2).test[0]
    asked = [("instance", "=", instance.name), ("method", "=", "ae4bv-local")]
    (old,) = pq.read_table(release / "work/results.parquet", filters=asked).to_pylist()
    answer = solve(instance.load(), model, "ae4bv-local", "highs")
    assert answer.objective == pytest.approx(old["objective"], rel=2e-4)
