"""A model as one file of arrays and JSON. docs/architecture.md describes the format."""

from dataclasses import asdict
from pathlib import Path

from ae4bv_bench._plumbing.atomic import write_atomically
from ae4bv_bench.history.archive import pack, unpacked
from ae4bv_bench.history.curves import Curve, Curves
from ae4bv_bench.history.expectation import Expectation
from ae4bv_bench.history.fitted import Fitted
from ae4bv_bench.history.migration import older_history, older_predictors
from ae4bv_bench.history.model import Model, Yield
from ae4bv_bench.history.table_file import history_parts, read_history

_KIND, FORMAT = "ae4bv model", 4
MODEL_FILE = "model.ae4bv"


def save_model(model: Model, path: Path | str) -> Path:
    """Write a model whole or not at all, and return the file's path.

    Args:
        model: From `fit` or `load_model`.
        path: A file, or a folder, which receives `model.ae4bv`.
    """
    write_atomically(model_path(path), model_bytes(model))
    return model_path(path)


def model_bytes(model: Model) -> bytes:
    manifest, arrays = history_parts(model.history)
    manifest |= {
        "options": model.options,
        "learning_seconds": model.learning_seconds,
        "expectation": model.expectation and asdict(model.expectation),
        "schedule": model.schedule,
        "curves": model.curves,
        "used_share": model.used_share,
        "solver": model.solver,
        "predictors": {},
    }
    for at, (slot, fitted) in enumerate(model.predictors.items()):
        manifest["predictors"][slot], own = fitted.parts(f"predictor{at}")
        arrays |= own
    return pack(_KIND, FORMAT, manifest, arrays | {"spread": model.spread})


def load_model(path: Path | str) -> Model:
    """Read a model of this release or an earlier one.

    Args:
        path: A model file, or a work directory. Reading it runs no code.
    """
    with unpacked(model_path(path), _KIND, FORMAT) as (manifest, arrays):
        predictors = {
            slot: Fitted.of_parts(f"predictor{at}", entry, arrays)
            for at, (slot, entry) in enumerate(manifest.get("predictors", {}).items())
        }
        if manifest["format"] == FORMAT:
            history = read_history(manifest, arrays)
        else:
            history = older_history(manifest, arrays)
            predictors |= older_predictors(manifest, arrays, history)
        if len(history.vectors) <= arrays["spread"].max(initial=-1):
            raise ValueError("the spread does not match the history")
        full_days, stopped_days = manifest.get("curves", Curves())
        return Model(
            history,
            arrays["spread"],
            predictors,
            {method: dict(options) for method, options in manifest["options"].items()},
            manifest["expectation"] and Expectation(**manifest["expectation"]),
            float(manifest["learning_seconds"]),
            {kind: Yield(*sums) for kind, sums in manifest.get("schedule", {}).items()},
            Curves(tuple(Curve(*own) for own in full_days), stopped_days),
            manifest.get("used_share"),
            manifest.get("solver"),
        )


def model_path(path: Path | str) -> Path:
    return Path(path) / MODEL_FILE if Path(path).is_dir() else Path(path)
