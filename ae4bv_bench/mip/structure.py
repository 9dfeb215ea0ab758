"""Which variables belong together, read from the matrix alone."""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ae4bv_bench._plumbing.arrays import Flags, Floats, Indices
from ae4bv_bench.mip.problem import Mip

_LARGEST_BLOCK_SHARE = 0.25
_MOST_CUTS_TRIED = 4
_HUB_FACTOR, _LARGEST_HUB_SHARE = 5, 0.1
_LEAST_OPTIONS = 3


class Structure:
    """Results have an entry per integer variable."""

    def __init__(self, mip: Mip) -> None:
        self._mip, self._integer, matrix = mip, mip.integer, mip.matrix
        self._pattern = sparse.csr_array(
            (np.ones(matrix.nnz), matrix.indices, matrix.indptr), matrix.shape
        )
        self._lengths = np.diff(matrix.indptr)

    @cached_property
    def blocks(self) -> Indices:
        """The pieces that remain without the longest rows, such as a grid's units or jobs."""
        count = int(self._integer.sum())
        lengths = np.unique(self._lengths)
        blocks: Indices = np.arange(count)
        low, high = 0, len(lengths) - 1
        # The widest jump in row length most often parts the linking rows from the others.
        at = int(np.argmax(lengths[1:] / np.maximum(lengths[:-1], 8))) if high > 0 else 0
        for tried in range(1, 2 * _MOST_CUTS_TRIED):
            if low > high:
                break
            labels = self._components(self._lengths <= lengths[at])
            if np.bincount(labels).max() > _LARGEST_BLOCK_SHARE * count:
                high = at - 1
            else:
                blocks, low = labels, at + 1
                if tried == 1 and len(np.unique(labels)) < count / 10:
                    break
            at = (low + high) // 2
        return np.unique(blocks, return_inverse=True)[1]

    @cached_property
    def hubs(self) -> Flags:
        """The few variables that stand in far more rows than most, such as a site's opening."""
        rows = self._mip.column_lengths[self._integer]
        hubs: Flags = rows >= _HUB_FACTOR * max(np.median(rows), 1)
        return hubs if hubs.mean() <= _LARGEST_HUB_SHARE else np.zeros_like(hubs)

    @cached_property
    def choices(self) -> Indices:
        """The first row that sets exactly one of some binaries, this one among them, or -1."""
        mip, entries = self._mip, self._pattern.tocoo()
        is_other = (mip.matrix.data != 1) | ~mip.binary[entries.col]
        others = np.bincount(entries.row, is_other, len(self._lengths))
        is_choice = (mip.row_lower == 1) & (mip.row_upper == 1) & (others == 0)
        inside = (is_choice & (self._lengths >= _LEAST_OPTIONS))[entries.row]
        first = np.full(len(self._integer), len(self._lengths))
        np.minimum.at(first, entries.col[inside], entries.row[inside])
        return np.where(first < len(self._lengths), first, -1)[self._integer]

    @cached_property
    def singletons(self) -> Flags:
        """Of all variables, those that stand in at most one row, such as slacks."""
        return self._mip.column_lengths <= 1

    def in_rows(self, rows: Flags) -> Flags:
        touched: Flags = (self._pattern.T @ rows)[self._integer] > 0
        return touched

    def spread(self, weights: Floats, steps: int) -> Floats:
        """Where a short random walk over rows takes these weights, as a mean over its steps."""
        here, met = np.zeros((2, len(self._integer)))
        here[self._integer] = weights
        for _ in range(steps):
            here = self._columns @ (self._rows @ here)
            met += here
        spread: Floats = met[self._integer] / steps
        return spread

    @cached_property
    def _rows(self) -> sparse.csr_array:
        return sparse.diags_array(1 / np.maximum(self._lengths, 1)) @ self._pattern

    @cached_property
    def _columns(self) -> sparse.csr_array:
        """A short row ties its variables closely, so it weighs more."""
        weighted = self._rows.T.tocsr()
        return sparse.diags_array(1 / np.maximum(weighted.sum(axis=1), 1e-12)) @ weighted

    def _components(self, rows: Flags) -> Indices:
        kept, width = self._pattern[rows], self._pattern.shape[1]
        starts = np.concatenate([np.zeros(width, kept.indptr.dtype), kept.indptr])
        graph = sparse.csr_array((kept.data, kept.indices, starts), (len(starts) - 1,) * 2)
        labels: Indices = connected_components(graph, directed=False)[1][:width][self._integer]
        return labels
