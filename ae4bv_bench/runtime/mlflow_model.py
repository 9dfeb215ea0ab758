"""The code of a registered model. MLflow keeps a copy of this file, and runs it on loading.

Later releases must run that copy, so it uses only the public names.
"""

import json
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from mlflow.models import ModelSignature, set_model
from mlflow.pyfunc import PythonModel
from mlflow.types import ColSpec, ParamSchema, ParamSpec, Schema

import ae4bv_bench

_FIGURES = ("objective", "bound", "mip_gap_percent", "seconds")
SIGNATURE = ModelSignature(
    # `instance` is a file's path. With `text`, which is the file's content, it is only its name.
    Schema([ColSpec("string", "instance"), ColSpec("string", "text", required=False)]),
    Schema(
        [ColSpec("string", name) for name in ("instance", "status", "solver", "route", "values")]
        + [ColSpec("double", name) for name in _FIGURES]
    ),
    # An empty solver is the model's own, and 0 threads are all cores.
    ParamSchema(
        [
            ParamSpec("time_limit", "double", 60.0),
            ParamSpec("solver", "string", ""),
            ParamSpec("threads", "long", 0),
        ]
    ),
)


class Solving(PythonModel):
    def load_context(self, context: Any) -> None:
        self._model = ae4bv_bench.load_model(context.artifacts["model"])

    def predict(self, context, model_input, params=None):  # type: ignore[no-untyped-def]
        """Without annotations, as MLflow would take them for a second signature."""
        rows = [self._row(own, params) for own in model_input.to_dict("records")]
        table = pd.DataFrame(rows, columns=SIGNATURE.outputs.input_names())
        return table.astype(dict.fromkeys(_FIGURES, float))

    def _row(self, given: Mapping[str, Any], params: Mapping[str, Any]) -> dict[str, Any]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(given["instance"])
            if isinstance(given.get("text"), str):
                (path := Path(folder, path.name)).write_text(given["text"], "utf-8")
            answer = ae4bv_bench.solve(
                path, self._model, solver=params["solver"] or None,
                time_limit=params["time_limit"], threads=int(params["threads"]) or None,
            )  # fmt: skip
        return {name: getattr(answer, name) for name in (*_FIGURES, "solver")} | {
            "instance": given["instance"],
            "status": str(answer.status),
            "route": " > ".join(answer.route),
            "values": json.dumps(answer.values),
        }


set_model(Solving())
