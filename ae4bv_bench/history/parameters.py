"""A family's parameters: whatever varies among its instances, standardised."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Floats, Indices
from ae4bv_bench.history.fingerprint import Fingerprint, Layout, is_among
from ae4bv_bench.mip.problem import Mip

# Distances on a sample of this many numbers rank neighbours nearly as all of them would.
MAX_FEATURES = 2048
# An instance is covered up to this multiple of the loneliest past instance's isolation.
_REACH = 1.5
# Features are kept in single precision.
_STORED_PRECISION = 1e-6


@dataclass(frozen=True, eq=False)
class Position:
    """Where an instance lies. `outside` says why the history does not cover it, if so."""

    features: Floats
    nearest: Indices
    outside: str | None
    # The distance to the nearest past instance, in units of the history's isolation.
    remoteness: float = 0.0
    # How many of its numbers, rows and columns are unlike in every past instance.
    surprises: int = 0


@dataclass(frozen=True, eq=False)
class ParameterSpace:
    """`features` has a row per past instance and a column per key in `tracked`."""

    layout: Layout
    reference: Fingerprint
    varying: Indices
    tracked: Indices
    mean: Floats
    scale: Floats
    features: Floats
    isolation: float
    # Whether past instances had rows or columns beyond the layout.
    reshapes: bool = False

    @property
    def values(self) -> Floats:
        """The features in the instances' own units."""
        return self.features * self.scale + self.mean

    def laid_out_as(self, mip: Mip) -> "ParameterSpace":
        """Over this instance's rows and columns. Past instances keep the numbers that it shares."""
        layout, rows = Layout.of(mip), self.layout.row_order(mip, self.reference)
        own, keys = layout.fingerprint(mip), self.layout.keys_in(layout, self.reference.keys, rows)
        merged = np.union1d(own.keys, keys[keys >= 0])
        values = own.at(merged)
        values[np.searchsorted(merged, keys[keys >= 0])] = self.reference.values[keys >= 0]
        varying, tracked = (
            self.layout.keys_in(layout, k, rows) for k in (self.varying, self.tracked)
        )
        return replace(
            self._tracking(tracked >= 0),
            layout=layout,
            reference=Fingerprint(merged, values),
            varying=np.sort(varying[varying >= 0]),
            tracked=tracked[tracked >= 0],
            reshapes=True,
        )

    def only(self, kept: Flags) -> "ParameterSpace":
        """The space of these instances. What varied among the others still counts as varying."""
        return ParameterCollector(replace(self, features=self.features[kept])).space()

    def without(self, rows: Sequence[int], known: Collection[str] = ()) -> "ParameterSpace":
        """Nothing stays that only these instances had. The others have the columns `known`."""
        rest = replace(self, features=np.delete(self.features, rows, axis=0))
        apart = np.abs(rest.values - self.reference.at(self.tracked))
        varies = (apart > _STORED_PRECISION * (self.scale + np.abs(self.mean))).any(axis=0)
        varies |= np.ptp(rest.features, axis=0) > 0
        varying = np.setdiff1d(self.varying, self.tracked[~varies])
        rest = replace(rest._tracking(varies), varying=varying)._referring_to_latest()
        return ParameterCollector(rest._without_unused(known)).space()

    def _referring_to_latest(self) -> "ParameterSpace":
        """The reference keeps what never varies. Of the rest, it knows only what is tracked."""
        keys = np.union1d(self.reference.keys, self.tracked)
        values = np.where(np.isin(keys, self.varying), 0.0, self.reference.at(keys))
        latest = self.values[-1]
        latest[np.abs(latest) < _STORED_PRECISION * self.scale] = 0
        values[np.searchsorted(keys, self.tracked)] = latest
        return replace(self, reference=Fingerprint(keys, values))

    def _without_unused(self, known: Collection[str]) -> "ParameterSpace":
        """A row or column stays if a number shows that one of the instances has it."""
        layout = self.layout
        keys = np.setdiff1d(self.reference.keys, self.varying)
        apart = np.abs(self.values - layout.blanks(self.tracked))
        is_set = (apart > _STORED_PRECISION * np.maximum(self.scale, np.abs(self.mean))).any(axis=0)
        keys = np.union1d(
            keys[self.reference.at(keys) != layout.blanks(keys)], self.tracked[is_set]
        )
        columns, rows = layout.owners(keys)
        columns |= np.array([name in known for name in layout.column_names], bool)
        kept = Layout(
            tuple(compress(layout.column_names, columns)),
            tuple(compress(layout.row_names, rows)),
            layout.maximize,
        )
        if kept == layout:
            return self
        moved, varying, tracked = (
            layout.keys_in(kept, own) for own in (self.reference.keys, self.varying, self.tracked)
        )
        return replace(
            self._tracking(tracked >= 0),
            layout=kept,
            reference=Fingerprint(moved[moved >= 0], self.reference.values[moved >= 0]),
            varying=varying[varying >= 0],
            tracked=tracked[tracked >= 0],
        )

    def _tracking(self, kept: Flags) -> "ParameterSpace":
        arrays = ("tracked", "mean", "scale", "features")
        return replace(self, **{name: getattr(self, name)[..., kept] for name in arrays})

    @cached_property
    def _squared_norms(self) -> Floats:
        norms: Floats = np.einsum("ij,ij->i", self.features, self.features)
        return norms

    @cached_property
    def _widened_range(self) -> tuple[Floats, Floats]:
        lowest, highest = self.features.min(axis=0), self.features.max(axis=0)
        return 2 * lowest - highest - 1e-3, 2 * highest - lowest + 1e-3

    def locate(self, mip: Mip) -> Position:
        fingerprint = self.layout.fingerprint(mip, self.reference)
        changed = self.reference.differences(fingerprint)
        surprises = int(np.sum(~is_among(changed, self.varying)))
        strangers = 0 if self.reshapes else fingerprint.strangers
        features = ((fingerprint.at(self.tracked) - self.mean) / self.scale).astype(np.float32)
        nearest = np.argsort(self._squared_norms - 2 * (self.features @ features), kind="stable")
        distance = float(np.linalg.norm(self.features[nearest[0]] - features))
        lowest, highest = self._widened_range
        outside = None
        if surprises:
            outside = f"{surprises} of its numbers differ that never varied in the history"
        elif strangers:
            outside = f"{strangers} of its variables and constraints are new"
        elif distance > _REACH * self.isolation + 1e-3:
            outside = (
                f"its nearest past instance is at distance {distance:.3g}, "
                f"while past instances lie within {self.isolation:.3g} of another"
            )
        elif np.any((features < lowest) | (features > highest)):
            outside = "one of its numbers lies far beyond the range seen in the history"
        remoteness = distance / (self.isolation + 1e-3)
        return Position(features, nearest, outside, remoteness, surprises + strangers)


class ParameterCollector:
    """Finds the parameters in one pass, holding only their values and never the instances."""

    def __init__(self, first: Mip | ParameterSpace) -> None:
        """From a space, it goes on where the collector of that space stopped."""
        self._varying: Indices = np.empty(0, np.int64)
        self._tracked: Indices = np.empty(0, np.int64)
        self._rows: list[Floats] = []
        self._reshapes = False
        if isinstance(first, Mip):
            self.layout = Layout.of(first)
            self._reference = self.layout.fingerprint(first)
            return
        self.layout, self._reference, self._reshapes = first.layout, first.reference, first.reshapes
        self._varying, self._tracked = first.varying, first.tracked
        self._rows = list(first.values)

    def add(self, mip: Mip) -> None:
        fingerprint = self.layout.fingerprint(mip, self._reference)
        changed = self._reference.differences(fingerprint)
        if len(new := changed[~is_among(changed, self._varying)]):
            self._varying = np.insert(self._varying, np.searchsorted(self._varying, new), new)
            room = MAX_FEATURES - len(self._tracked)
            sample = np.random.default_rng(0).permutation(new)[:room]
            self._tracked = np.concatenate([self._tracked, np.sort(sample)])
        self._reshapes |= fingerprint.strangers > 0
        self._rows.append(fingerprint.at(self._tracked))

    def space(self) -> ParameterSpace:
        rows, varying, tracked, reshapes = self._rows, self._varying, self._tracked, self._reshapes
        # A number found to vary only later had the reference's value until then.
        values = np.tile(self._reference.at(tracked), (len(rows), 1))
        for target, row in zip(values, rows, strict=True):
            target[: len(row)] = row
        mean, spread = values.mean(axis=0), values.std(axis=0)
        scale = np.where(spread > 1e-9 * np.abs(mean) + 1e-15, spread, 1.0)
        features = ((values - mean) / scale).astype(np.float32)
        return ParameterSpace(
            self.layout, self._reference, varying, tracked,
            mean, scale, features, _isolation(features), reshapes,
        )  # fmt: skip


def _isolation(features: Floats) -> float:
    """The largest distance from a past instance to its nearest other, over at most 500."""
    if len(features) < 2 or features.shape[1] == 0:
        return 0.0
    exact, sample = features.astype(float), np.arange(0, len(features), -(-len(features) // 500))
    norms = np.einsum("ij,ij->i", exact, exact)
    squared = norms[sample, None] + norms - 2 * exact[sample] @ exact.T
    squared[np.arange(len(sample)), sample] = np.inf
    return float(np.sqrt(max(squared.min(axis=1).max(), 0)))
