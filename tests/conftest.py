import os
from pathlib import Path

import pytest
from hypothesis import settings
from support import SHARED, Knapsacks, write_history

os.environ.setdefault("MLFLOW_DISABLE_TELEMETRY", "true")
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
def history_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("history")
    write_history(Knapsacks(), folder, count=40)
    return folder


@pytest.fixture(scope="session")
def model(history_folder):
    from ae4bv_bench import fit

    return fit(history_folder, history_folder, solver="highs", time_budget=15)


@pytest.fixture(scope="session")
def model_file(model, tmp_path_factory):
    from ae4bv_bench import save_model

    return save_model(model, tmp_path_factory.mktemp("model") / "knapsacks.ae4bv")
