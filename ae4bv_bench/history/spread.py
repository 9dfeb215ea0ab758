"""Past optima that differ from each other as much as possible."""

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Indices

MOST_SPREAD = 200


def spread_rows(vectors: Flags) -> Indices:
    """The most typical optimum, then always the one farthest from all before it.

    Near neighbours tend to share a weakness, so replaying them alone leaves larger losses.
    """
    packed = np.packbits(vectors, axis=1)

    def distances(vector: np.ndarray) -> Indices:
        counts: Indices = np.bitwise_count(packed ^ vector).sum(axis=1)
        return counts

    rows = [int(distances(np.packbits(vectors.mean(axis=0) > 0.5)).argmin())]
    nearest = distances(packed[rows[0]])
    while len(rows) < MOST_SPREAD and nearest.any():
        rows.append(int(nearest.argmax()))
        nearest = np.minimum(nearest, distances(packed[rows[-1]]))
    return np.array(rows)


def short_path(vectors: Flags) -> list[int]:
    """The rows from the first on, each the nearest to the last: an LP then moves little."""
    varying = vectors[:, (vectors != vectors[0]).any(axis=0)].astype(np.float32)
    apart = varying @ (1 - varying).T
    apart, path = apart + apart.T, [0]
    for _ in range(len(vectors) - 1):
        apart[:, path[-1]] = np.inf
        path.append(int(apart[path[-1]].argmin()))
    return path
