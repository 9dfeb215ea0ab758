"""What a method adds to a MIP: fixed binaries, and cuts over new continuous columns."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from ae4bv_bench._plumbing.arrays import Flags, Floats, Indices
from ae4bv_bench.mip.problem import Mip


@dataclass(frozen=True, eq=False)
class Cuts:
    """Rows `lower <= on_binaries @ u + on_latent @ h <= upper`, with bounds on h."""

    on_binaries: sparse.csr_array
    on_latent: Floats
    lower: Floats
    upper: Floats
    latent_lower: Floats
    latent_upper: Floats

    @classmethod
    def ball(cls, zeros: Flags, ones: Flags, radius: int) -> "Cuts":
        """Of the binaries that are expected to be zeros or ones, at most `radius` differ."""
        weights, none = sparse.csr_array([1.0 * zeros - ones]), np.empty(0)
        most = np.array([radius - ones.sum()], float)
        return cls(weights, np.empty((1, 0)), np.array([-np.inf]), most, none, none)


@dataclass(frozen=True, eq=False)
class Restriction:
    """Stated over a vector of binaries u, and so independent of any instance's column order."""

    fixed: Flags
    values: Flags
    cuts: Cuts | None = None

    def apply(self, mip: Mip, columns: Indices) -> Mip:
        """The tightened problem, where `columns` places u. New rows and columns come last."""
        mip = mip.fixed(columns[self.fixed], self.values[self.fixed])
        if self.cuts is None:
            return mip
        cuts = self.cuts
        rows, latent = cuts.on_latent.shape
        width = len(mip.column_names)
        entries = cuts.on_binaries.tocoo()
        placed = sparse.csr_array(
            (entries.data, (entries.row, columns[entries.col])), (rows, width)
        )
        widened = sparse.csr_array(
            (mip.matrix.data, mip.matrix.indices, mip.matrix.indptr),
            shape=(len(mip.row_names), width + latent),
        )
        added = sparse.hstack([placed, sparse.csr_array(cuts.on_latent)], format="csr")
        return replace(
            mip,
            column_names=mip.column_names + _new_names("ae4bv_h", latent, mip.column_names),
            row_names=mip.row_names + _new_names("ae4bv_cut", rows, mip.row_names),
            objective=np.concatenate([mip.objective, np.zeros(latent)]),
            matrix=sparse.vstack([widened, added], format="csr"),
            row_lower=np.concatenate([mip.row_lower, cuts.lower]),
            row_upper=np.concatenate([mip.row_upper, cuts.upper]),
            lower=np.concatenate([mip.lower, cuts.latent_lower]),
            upper=np.concatenate([mip.upper, cuts.latent_upper]),
            integer=np.concatenate([mip.integer, np.zeros(latent, bool)]),
        )


def _new_names(prefix: str, count: int, taken: Iterable[str]) -> tuple[str, ...]:
    joined = " ".join(taken)
    while prefix in joined:
        prefix += "_"
    return tuple(f"{prefix}{index}" for index in range(count))
