"""A history as arrays and JSON, with its binaries as packed bits."""

from dataclasses import asdict, fields, replace
from typing import Any

import numpy as np

from ae4bv_bench.history.archive import Arrays
from ae4bv_bench.history.day import Day
from ae4bv_bench.history.fingerprint import Fingerprint, Layout
from ae4bv_bench.history.parameters import ParameterSpace
from ae4bv_bench.history.table import HINTS, History

_SPACE_ARRAYS = ("varying", "tracked", "mean", "scale", "features")


def history_parts(history: History) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    values, space = history.values, history.space
    is_known, is_one = ~np.isnan(values), values == 1
    is_general = (is_known & ~is_one & (values != 0)).any(axis=0)
    manifest = {
        "days": list(map(asdict, history.days)),
        "names": history.names,
        "other_names": history.other_names,
        "unlisted_are_zero": history.unlisted_are_zero,
        "set_aside": list(map(asdict, history.set_aside)),
        "space": space
        and {
            "layout": {own.name: getattr(space.layout, own.name) for own in fields(Layout)},
            "isolation": space.isolation,
            "reshapes": space.reshapes,
        },
    }
    arrays = {
        "binary": history.binary,
        "known": np.packbits(is_known, axis=1),
        "ones": np.packbits(is_one, axis=1),
        "is_general": is_general,
        "general": values[:, is_general],
    }
    arrays |= {name: getattr(history, name) for name in HINTS}
    if space:
        arrays |= {f"reference.{n}": getattr(space.reference, n) for n in ("keys", "values")}
        arrays |= {f"space.{name}": getattr(space, name) for name in _SPACE_ARRAYS}
    return manifest, arrays


def read_history(manifest: dict[str, Any], arrays: Arrays) -> History:
    names = tuple(manifest["names"])
    is_known, ones = (np.unpackbits(arrays[n], axis=1, count=len(names)) for n in ("known", "ones"))
    values = np.where(is_known, ones, np.float32("nan")).astype(np.float32, copy=False)
    values[:, arrays["is_general"]] = arrays["general"]
    days, (shares, relaxed, prices) = manifest["days"], (arrays[name] for name in HINTS)
    table = History(
        tuple(Day(**day) for day in days), names, arrays["binary"], values, shares, relaxed, prices
    )
    return completed(table, manifest, arrays)


def completed(table: History, manifest: dict[str, Any], arrays: Arrays) -> History:
    """With all that the file has beside the table."""
    hinted = {getattr(table, name).shape for name in HINTS}
    if table.values.shape != (len(table), len(table.names)) or hinted != {
        table.recent.values.shape
    }:
        raise ValueError("the history does not match its names")
    return replace(
        table,
        space=manifest["space"] and _read_space(manifest["space"], arrays),
        other_names=tuple(manifest["other_names"]),
        unlisted_are_zero=manifest["unlisted_are_zero"],
        set_aside=tuple(Day(**day) for day in manifest.get("set_aside", ())),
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
