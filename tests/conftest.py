import os
import pickle
import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from experiment_support import ODD, OWN, SMALL_NETWORK, traced, write_experiment
from filelock import FileLock
from hypothesis import settings
from playwright.sync_api import sync_playwright
from support import SHARED, Knapsacks, ae4bv, family_of, write_history

from ae4bv_bench import solve
from ae4bv_bench.runtime.executor import LocalExecutor

TINY_PLANT = {"events": 3, "horizon": 12}
COSTLY_FIXTURES = {
    "finished",
    "cluster",
    "one_ray",
    "fitted",
    "solved_series",
    "compared",
    "ranked",
    "small_draws",
}

os.environ.setdefault("OMP_NUM_THREADS", "1")
# Each of xdist's workers has one core, which the product learns from joblib.
os.environ["LOKY_MAX_CPU_COUNT"] = "1"
os.environ.setdefault("MLFLOW_DISABLE_TELEMETRY", "true")
STARTUP = Path(__file__).with_name("startup")
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(STARTUP), os.getenv("PYTHONPATH")]))
for variable in ("MLFLOW_TRACKING_URI", "RAY_ADDRESS"):
    os.environ.pop(variable, None)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared() -> Path:
    if not SHARED.is_dir():
        pytest.skip("the reference data in ../shared is absent")
    return SHARED


@pytest.fixture(scope="session")
def plant_tables(tmp_path_factory):
    """A stand-in for the authors' tables: a tiny plant's instances, with their optima."""
    folder, family = tmp_path_factory.mktemp("tables"), family_of("batch", **TINY_PLANT)
    for split, seeds in (("train", range(12)), ("test", range(12, 14))):
        rows = [["id", *family.nominal, "objective", "binaries"]]
        for seed in seeds:
            drawn = family.draw(np.random.default_rng(seed), 0.05)
            mip = family.build(drawn)
            answer = solve(mip, solver="highs")
            bits = np.array(list(answer.values.values()))[mip.binary].round().astype(int)
            rows.append([seed, *drawn.values(), answer.objective, "".join(map(str, bits))])
        (folder / f"{split}.csv").write_text("".join(",".join(map(str, r)) + "\n" for r in rows))
    return folder


@pytest.fixture(params=["generated", "authors"])
def tables(request):
    """A folder with train.csv and test.csv, and the settings of their plant."""
    if request.param == "generated":
        return request.getfixturevalue("plant_tables"), TINY_PLANT
    return request.getfixturevalue("shared") / "batch-5pct", {}


@pytest.fixture(scope="session")
def history_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("history")
    write_history(Knapsacks(), folder, count=40)
    return folder


@pytest.fixture(scope="session")
def model(history_folder, tmp_path_factory):
    """Fitted once for all of xdist's workers, whose folders have one parent."""
    from ae4bv_bench import fit

    base = tmp_path_factory.getbasetemp()
    path = (base.parent if os.getenv("PYTEST_XDIST_WORKER") else base) / "model.pickle"
    with FileLock(path.with_suffix(".lock")):
        if not path.exists():
            # Too little for Ray, and otherwise ample, so that a slow machine trains as much.
            fitted = fit(history_folder, history_folder, solver="highs", time_budget=110)
            path.write_bytes(pickle.dumps(fitted))
    return pickle.loads(path.read_bytes())


@pytest.fixture(scope="session")
def model_file(model, tmp_path_factory):
    from ae4bv_bench import save_model

    return save_model(model, tmp_path_factory.mktemp("model") / "knapsacks.ae4bv")


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """One whole run through the command line: every stage, with tuning and two solvers."""
    folder = tmp_path_factory.mktemp("finished")
    experiment = write_experiment(
        folder,
        instances={"train": 24, "validation": 6, "test": 4},
        networks={"paper": SMALL_NETWORK},
        quality={"history_sizes": [12, 24], "skip": [True, False]},
        tune={"trials": 3, "epochs": [20, 40], "blocks": [1, 2], "width": [4, 16]},
        solvers=["highs", {"name": "scip", "instances": 2}],
        methods=[
            "plain",
            "ae4bv-paper",
            "ae4bv",
            "knn-fix",
            "auto",
            {"name": "faulty", "variant": ODD},
        ],
        cluster={},
    )
    workdir = folder / "work März #1"
    done = ae4bv("tune", experiment, "--workdir", workdir, **traced(folder))
    return SimpleNamespace(
        folder=folder, experiment=experiment, workdir=workdir, output=done.stdout
    )


@pytest.fixture(scope="class")
def one_ray():
    """One Ray for a class of tests, where each run would otherwise start its own."""
    from ae4bv_bench._plumbing.plugins import load_plugin
    from ae4bv_bench.runtime.startup import ray_session

    load_plugin(OWN)
    with ray_session():
        yield


@pytest.fixture
def without_ray(monkeypatch):
    """Runs that start in this process also solve and train in it. For tests of other things."""
    monkeypatch.setattr("ae4bv_bench.runtime.solving.RayExecutor", lambda address: LocalExecutor())
    monkeypatch.setattr("ae4bv_bench.runtime.storage.check_storage", lambda storage: None)


@pytest.fixture
def page():
    browser_path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not browser_path:
        pytest.skip("no chromium on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=browser_path)
        yield browser.new_page()
        browser.close()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a costly fixture go to one worker."""
    for item in items:
        for fixture in COSTLY_FIXTURES & set(item.fixturenames):
            item.add_marker(pytest.mark.xdist_group(fixture))
