"""The code of a registered model. MLflow keeps a copy of this file, and runs it on loading.

Later releases must run that copy, so it uses only the public names.
"""

import json
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from mlflow.models import ModelSignature, set_model
from mlflow.pyfunc import PythonModel
from mlflow.types import ColSpec, ParamSchema, ParamSpec, Schema

import ae4bv_bench

_FIGURES = ("objective", "bound", "mip_gap_percent", "seconds")
SIGNATURE = ModelSignature(
    # It has no name, so that a plain list will do.
    Schema([ColSpec("string")]),
    Schema(
        [ColSpec("string", name) for name in ("status", "solver", "route", "values")]
        + [ColSpec("double", name) for name in _FIGURES]
    ),
    ParamSchema(
        [
            # With an ending such as `mps`, each input is a file's text, and otherwise its path.
            ParamSpec("format", "string", ""),
            ParamSpec("time_limit", "double", 60.0),
            # By default the model's own solver, on all cores.
            ParamSpec("solver", "string", ""),
            ParamSpec("threads", "long", 0),
        ]
    ),
)


class Solving(PythonModel):
    def load_context(self, context: Any) -> None:
        self._model = ae4bv_bench.load_model(context.artifacts["model"])

    def predict(self, context: Any, model_input: pd.DataFrame, params: Any = None) -> pd.DataFrame:
        rows = [self._row(str(given), params) for given in np.asarray(model_input, object).flat]
        table = pd.DataFrame(rows, columns=SIGNATURE.outputs.input_names())
        return table.astype(dict.fromkeys(_FIGURES, float))

    def _row(self, given: str, params: Mapping[str, Any]) -> dict[str, Any]:
        if params["format"] not in ("", "mps", "lp"):
            raise ae4bv_bench.InputError("the parameter format must be mps, lp or empty")
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"instance.{params['format']}") if params["format"] else Path(given)
            if params["format"]:
                path.write_text(given, "utf-8")
            answer = ae4bv_bench.solve(
                path, self._model, solver=params["solver"] or None,
                time_limit=params["time_limit"], threads=int(params["threads"]) or None,
            )  # fmt: skip
        return {name: getattr(answer, name) for name in (*_FIGURES, "solver")} | {
            "status": str(answer.status),
            "route": " > ".join(answer.route),
            "values": json.dumps(answer.values),
        }


set_model(Solving())
