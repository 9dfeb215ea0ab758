"""A family's parameters: whatever varies among its instances, standardised."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ae4bv_bench.arrays import Floats, Indices
from ae4bv_bench.learning.fingerprint import Fingerprint, Layout, OtherFamilyError
from ae4bv_bench.mip.problem import Mip

# Distances on a sample of this many numbers rank neighbours nearly as all of them would.
MAX_FEATURES = 2048
# An instance is covered up to this multiple of the loneliest past instance's isolation.
_REACH = 1.5


@dataclass(frozen=True, eq=False)
class Position:
    """Where an instance lies. `outside` says why the history does not cover it, if so."""

    features: Floats
    nearest: Indices
    outside: str | None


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

    @cached_property
    def _squared_norms(self) -> Floats:
        norms: Floats = np.einsum("ij,ij->i", self.features, self.features)
        return norms

    @cached_property
    def _widened_range(self) -> tuple[Floats, Floats]:
        lowest, highest = self.features.min(axis=0), self.features.max(axis=0)
        return 2 * lowest - highest - 1e-3, 2 * highest - lowest + 1e-3

    def locate(self, mip: Mip) -> Position:
        fingerprint = self.layout.fingerprint(mip)
        changed = self.reference.differences(fingerprint)
        surprises = int(np.isin(changed, self.varying, assume_unique=True, invert=True).sum())
        constants = len(self.reference.keys) - len(self.varying)
        if surprises > max(constants / 2, 10) and len(self.features) > 1:
            raise OtherFamilyError("most of the numbers that never varied in the history differ")
        features = ((fingerprint.at(self.tracked) - self.mean) / self.scale).astype(np.float32)
        nearest = np.argsort(self._squared_norms - 2 * (self.features @ features), kind="stable")
        distance = float(np.linalg.norm(self.features[nearest[0]] - features))
        lowest, highest = self._widened_range
        outside = None
        if surprises:
            outside = f"{surprises} of its numbers differ that never varied in the history"
        elif distance > _REACH * self.isolation + 1e-3:
            outside = (
                f"its nearest past instance is at distance {distance:.3g}, "
                f"while past instances lie within {self.isolation:.3g} of another"
            )
        elif np.any((features < lowest) | (features > highest)):
            outside = "one of its numbers lies far beyond the range seen in the history"
        return Position(features, nearest, outside)


class ParameterCollector:
    """Finds the parameters in one pass, holding only their values and never the instances."""

    def __init__(self, first: Mip) -> None:
        self.layout = Layout.of(first)
        self._reference = self.layout.fingerprint(first)
        self._varying: Indices = np.empty(0, np.int64)
        self._tracked: Indices = np.empty(0, np.int64)
        self._rows: list[Floats] = []

    def add(self, mip: Mip) -> None:
        fingerprint = self.layout.fingerprint(mip)
        new = np.setdiff1d(self._reference.differences(fingerprint), self._varying, True)
        if len(new):
            self._varying = np.union1d(self._varying, new)
            room = MAX_FEATURES - len(self._tracked)
            sample = np.random.default_rng(0).permutation(new)[:room]
            self._tracked = np.concatenate([self._tracked, np.sort(sample)])
        self._rows.append(fingerprint.at(self._tracked))

    def space(self, count: int | None = None) -> ParameterSpace:
        """The space that the first `count` instances span; by default all of them."""
        rows = self._rows[:count]
        # A number found to vary only later had the reference's value until then.
        values = np.tile(self._reference.at(self._tracked), (len(rows), 1))
        for target, row in zip(values, rows, strict=True):
            target[: len(row)] = row
        mean, spread = values.mean(axis=0), values.std(axis=0)
        scale = np.where(spread > 1e-9 * np.abs(mean) + 1e-15, spread, 1.0)
        features = ((values - mean) / scale).astype(np.float32)
        return ParameterSpace(
            self.layout, self._reference, self._varying, self._tracked,
            mean, scale, features, _isolation(features),
        )  # fmt: skip


def _isolation(features: Floats) -> float:
    """The largest distance from a past instance to its nearest other, over at most 500."""
    if len(features) < 2 or features.shape[1] == 0:
        return 0.0
    from sklearn.neighbors import NearestNeighbors  # Slow to import, and not needed to solve.

    index = NearestNeighbors(n_neighbors=2, algorithm="brute").fit(features)
    distances, _ = index.kneighbors(features[:: -(-len(features) // 500)])
    return float(distances[:, 1].max())
