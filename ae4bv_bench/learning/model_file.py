"""A model as one file of arrays and JSON. docs/architecture.md describes the format."""

from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import numpy as np

from ae4bv_bench.atomic import write_atomically
from ae4bv_bench.learning.archive import Arrays, pack, unpacked
from ae4bv_bench.learning.casebook import MATRICES, Casebook, Entry
from ae4bv_bench.learning.expectation import Expectation
from ae4bv_bench.learning.fingerprint import Fingerprint, Layout
from ae4bv_bench.learning.fitted import Fitted
from ae4bv_bench.learning.guide import Denoiser, Guide, GuideSettings
from ae4bv_bench.learning.history import History
from ae4bv_bench.learning.model import Model
from ae4bv_bench.learning.network import Decoder
from ae4bv_bench.learning.parameters import ParameterSpace
from ae4bv_bench.learning.schedule import Yield
from ae4bv_bench.learning.sharing import Sharing
from ae4bv_bench.learning.tree import Tree

_KIND, FORMAT = "ae4bv model", 3
MODEL_FILE = "model.ae4bv"
_SPACE_ARRAYS = ("varying", "tracked", "mean", "scale", "features")


def save_model(model: Model, path: Path | str) -> Path:
    """Write a model whole or not at all, and return the file's path.

    Args:
        model: From `fit` or `load_model`.
        path: A file, or a folder, which receives `model.ae4bv`.
    """
    write_atomically(model_path(path), model_bytes(model))
    return model_path(path)


def model_bytes(model: Model) -> bytes:
    history, space = model.history, model.history.space
    manifest: dict[str, Any] = {
        "binary_names": history.binary_names,
        "other_names": history.other_names,
        "unlisted_are_zero": history.unlisted_are_zero,
        "networks": list(model.decoders),
        "options": model.options,
        "learning_seconds": model.learning_seconds,
        "expectation": model.expectation and asdict(model.expectation),
        "space": space
        and {
            "layout": asdict(space.layout),
            "isolation": space.isolation,
            "reshapes": space.reshapes,
        },
        "schedule": model.schedule,
        "sharing": asdict(model.sharing),
        "used_share": model.used_share,
        "set_aside": list(map(asdict, history.set_aside)),
    }
    arrays: dict[str, np.ndarray] = {
        "vectors": np.packbits(history.vectors, axis=1),
        "spread": model.spread,
    }
    for index, decoder in enumerate(model.decoders.values()):
        arrays |= _arrays_of(f"decoder{index}", decoder)
    if space:
        arrays |= {
            "reference.keys": space.reference.keys,
            "reference.values": space.reference.values,
        }
        arrays |= {f"space.{name}": getattr(space, name) for name in _SPACE_ARRAYS}
    if model.tree:
        arrays |= _arrays_of("tree", model.tree)
    if history.sightings is not None:
        arrays["sightings"] = history.sightings
    if book := history.casebook:
        manifest["casebook"] = {"names": book.names, "entries": list(map(asdict, book.entries))}
        arrays |= {f"casebook.{name}": getattr(book, name) for name in MATRICES}
    if guide := model.guide:
        manifest["guide"] = {name: getattr(guide, name) for name in ("names", "lessons", "seconds")}
        manifest["guide"] |= {"settings": asdict(guide.settings), "layers": len(guide.layers)}
        arrays |= _arrays_of("guide", guide.denoiser)
        arrays |= {f"guide.layer{at}": layer for at, layer in enumerate(guide.layers)}
    for at, (name, fitted) in enumerate(model.predictors.items()):
        manifest.setdefault("predictors", {})[name], own = fitted.parts(f"predictor{at}")
        arrays |= own
    return pack(_KIND, FORMAT, manifest, arrays)


def load_model(path: Path | str) -> Model:
    """Read a model of this release or an earlier one.

    Args:
        path: A model file, or a work directory. Reading it runs no code.
    """
    with unpacked(model_path(path), _KIND, FORMAT) as (manifest, arrays):
        names = tuple(manifest["binary_names"])
        history = History(
            names,
            np.unpackbits(arrays["vectors"], axis=1, count=len(names)).astype(bool),
            manifest["space"] and _read_space(manifest["space"], arrays),
            tuple(manifest["other_names"]),
            manifest["unlisted_are_zero"],
            arrays.get("sightings"),
            _read_casebook(manifest["casebook"], arrays) if "casebook" in manifest else None,
            tuple(Entry(**entry) for entry in manifest.get("set_aside", ())),
        )
        decoders = {
            name: Decoder(**_fields_of(f"decoder{index}", Decoder, arrays))
            for index, name in enumerate(manifest["networks"])
        }
        for decoder in decoders.values():
            if (len(decoder.codes), len(decoder.weights)) != history.vectors.shape:
                raise ValueError("a decoder does not match the history")
        return Model(
            history,
            decoders,
            arrays["spread"],
            Tree(**_fields_of("tree", Tree, arrays)) if "tree.left" in arrays else None,
            {method: dict(options) for method, options in manifest["options"].items()},
            manifest["expectation"] and Expectation(**manifest["expectation"]),
            float(manifest["learning_seconds"]),
            _read_guide(manifest["guide"], arrays) if "guide" in manifest else None,
            {kind: Yield(*sums) for kind, sums in manifest.get("schedule", {}).items()},
            Sharing(**manifest.get("sharing", {})),
            {
                name: Fitted.of_parts(f"predictor{at}", entry, arrays)
                for at, (name, entry) in enumerate(manifest.get("predictors", {}).items())
            },
            manifest.get("used_share"),
        )


def _read_space(manifest: dict[str, Any], arrays: Arrays) -> ParameterSpace:
    layout = manifest["layout"]
    return ParameterSpace(
        Layout(tuple(layout["column_names"]), tuple(layout["row_names"]), layout["maximize"]),
        Fingerprint(arrays["reference.keys"], arrays["reference.values"]),
        isolation=manifest["isolation"],
        reshapes=manifest.get("reshapes", False),
        **{name: arrays[f"space.{name}"] for name in _SPACE_ARRAYS},
    )


def _read_casebook(manifest: dict[str, Any], arrays: Arrays) -> Casebook:
    names, entries = tuple(manifest["names"]), tuple(Entry(**e) for e in manifest["entries"])
    matrices = {name: arrays[f"casebook.{name}"] for name in MATRICES}
    if any(matrix.shape != (len(entries), len(names)) for matrix in matrices.values()):
        raise ValueError("the casebook does not match its names")
    return Casebook(names, entries, **matrices)


def _read_guide(manifest: dict[str, Any], arrays: Arrays) -> Guide:
    return Guide(
        tuple(manifest["names"]),
        Denoiser(**_fields_of("guide", Denoiser, arrays)),
        tuple(arrays[f"guide.layer{at}"] for at in range(manifest["layers"])),
        GuideSettings(**manifest["settings"]),
        manifest["lessons"],
        manifest["seconds"],
    )


def _arrays_of(prefix: str, record: Any) -> dict[str, np.ndarray]:
    return {f"{prefix}.{field.name}": getattr(record, field.name) for field in fields(record)}


def _fields_of(prefix: str, kind: Any, arrays: Arrays) -> dict[str, np.ndarray]:
    return {field.name: arrays[f"{prefix}.{field.name}"] for field in fields(kind)}


def model_path(path: Path | str) -> Path:
    return Path(path) / MODEL_FILE if Path(path).is_dir() else Path(path)
