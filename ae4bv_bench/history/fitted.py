"""A predictor as settings and arrays, which open without its class."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ae4bv_bench.history.archive import Arrays, pack, unpacked

_KIND, FORMAT = "ae4bv predictor", 1
Weights = dict[str, np.ndarray]
# In a model, this begins the name of each predictor that learns from the history alone.
FROM_HISTORY = "history/"


@dataclass(frozen=True, eq=False)
class Fitted:
    settings: dict[str, Any]
    weights: Weights
    samples: int = 0
    # Of training alone, added up over its workers.
    seconds: float = 0.0
    losses: list[float] = field(default_factory=list)

    def parts(self, prefix: str) -> tuple[dict[str, Any], Weights]:
        """Its entry in a manifest, and its arrays."""
        arrays = {f"{prefix}.{name}": array for name, array in self.weights.items()}
        return vars(self) | {"weights": list(self.weights)}, arrays

    @classmethod
    def of_parts(cls, prefix: str, entry: dict[str, Any], arrays: Arrays) -> "Fitted":
        weights = {name: arrays[f"{prefix}.{name}"] for name in entry["weights"]}
        return cls(entry["settings"], weights, entry["samples"], entry["seconds"], entry["losses"])


def fitted_bytes(fitted: Fitted) -> bytes:
    entry, arrays = fitted.parts("weights")
    return pack(_KIND, FORMAT, {"predictor": entry}, arrays)


def read_fitted(path: Path) -> Fitted:
    with unpacked(path, _KIND, FORMAT) as (manifest, arrays):
        return Fitted.of_parts("weights", manifest["predictor"], arrays)


def packed_names(names: Sequence[str]) -> np.ndarray:
    """For weights that must say which variables they are of."""
    return np.array(json.dumps(list(names)).encode())


def names_in(packed: np.ndarray) -> list[str]:
    names: list[str] = json.loads(packed.item())
    return names
