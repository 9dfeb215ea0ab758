"""Read the history and the predictors of a model of formats 1 to 3.

Those kept all answers as bits, the latest ones again in full, and each learner in its own place.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats, Indices
from ae4bv_bench.history.archive import Arrays
from ae4bv_bench.history.day import Day, DayRow, Observation
from ae4bv_bench.history.fitted import FROM_HISTORY, Fitted, Weights, packed_names
from ae4bv_bench.history.table import NO_DAYS, RECENT_DAYS, History, at_places, places_in
from ae4bv_bench.history.table_file import completed


def older_history(manifest: dict[str, Any], arrays: Arrays) -> History:
    binaries = tuple(manifest["binary_names"])
    bits = np.unpackbits(arrays["vectors"], axis=1, count=len(binaries)).astype(np.float32)
    latest = list(_kept_in_full(manifest, arrays, set(binaries)))
    earlier = bits[: len(bits) - len(latest)]
    if "sightings" in arrays:
        _unfill(earlier, arrays["sightings"] - _sightings(latest, binaries))
    is_binary = np.ones(len(binaries), bool)
    rows = [DayRow(Day(), binaries, is_binary, Observation(row)) for row in earlier]
    # The binaries keep their order, which is that of the decoders' weights.
    columns = replace(NO_DAYS, names=binaries, binary=is_binary)
    table = columns.with_rows([*rows, *latest], len(latest) or RECENT_DAYS)
    return completed(table, manifest, arrays)


def older_predictors(
    manifest: dict[str, Any], arrays: Arrays, history: History
) -> dict[str, Fitted]:
    found = {}
    for at, network in enumerate(manifest["networks"]):
        weights = _under(f"decoder{at}.", arrays)
        if (len(weights["codes"]), len(weights["weights"])) != history.vectors.shape:
            raise ValueError("a decoder does not match the history")
        weights["names"] = packed_names(history.binary_names)
        weights["coded"] = np.packbits(history.vectors, axis=1)
        found[f"decoder/{network}"] = Fitted({}, weights)
    if tree := _under("tree.", arrays):
        found["tree"] = Fitted({}, tree)
    if guide := manifest.get("guide"):
        weights = _under("guide.", arrays) | {"names": packed_names(guide["names"])}
        found["denoiser"] = Fitted(guide["settings"], weights)
    return {FROM_HISTORY + name: fitted for name, fitted in found.items()}


def _kept_in_full(manifest: dict[str, Any], arrays: Arrays, binaries: set[str]) -> Iterator[DayRow]:
    if book := manifest.get("casebook"):
        names, matrices = tuple(book["names"]), _under("casebook.", arrays)
        is_binary = np.array([name in binaries for name in names], bool)
        for at, day in enumerate(book["entries"]):
            own = Observation(**{name: matrix[at] for name, matrix in matrices.items()})
            yield DayRow(Day(**day), names, is_binary, own)


def _sightings(rows: Sequence[DayRow], names: Sequence[str]) -> Indices | int:
    if not rows:
        return 0
    values = at_places(
        np.array([row.observation.values for row in rows]), places_in(rows[0].names, names)
    )
    counts: Indices = np.sum(~np.isnan(values), axis=0)
    return counts


def _unfill(bits: Floats, sightings: np.ndarray) -> None:
    """A day that lacked a variable held its usual value, and only the number of others was kept."""
    is_usual = bits == (2 * bits.sum(axis=0) > len(bits))
    ranks = np.argsort(np.argsort(is_usual, axis=0, kind="stable"), axis=0)
    bits[is_usual & (ranks >= sightings)] = np.nan


def _under(prefix: str, arrays: Arrays) -> Weights:
    return {name.removeprefix(prefix): arrays[name] for name in arrays if name.startswith(prefix)}
