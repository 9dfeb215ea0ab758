"""Small samples side by side as one. A training step on one alone would be mostly overhead."""

from collections.abc import Sequence
from itertools import chain

import numpy as np
from scipy import sparse

from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.predictors.sample import Sample
from ae4bv_bench.solvers.relaxation import Relaxation

_INTEGERS, _NONZEROS, _MOST_JOINED = 1000, 40_000, 8


def is_small(*samples: Sample) -> bool:
    """Whether a step has room for more than these."""
    integers = sum(len(sample.answer) for sample in samples)
    nonzeros = sum(sample.mip.matrix.nnz for sample in samples)
    return integers < _INTEGERS and nonzeros < _NONZEROS and len(samples) < _MOST_JOINED


def joined(samples: Sequence[Sample]) -> Sample:
    """It has the first one's name and sense, which all must share."""
    if len(samples) == 1:
        return samples[0]
    mips = [sample.mip for sample in samples]

    def of_all(owners: Sequence[object], name: str) -> np.ndarray:
        return np.concatenate([getattr(owner, name) for owner in owners])

    matrix = sparse.csr_array(sparse.block_diag([mip.matrix for mip in mips], "csr"))
    mip = Mip(
        mips[0].name, tuple(chain(*(mip.column_names for mip in mips))), ("",) * matrix.shape[0],
        of_all(mips, "objective"), matrix, of_all(mips, "row_lower"), of_all(mips, "row_upper"),
        of_all(mips, "lower"), of_all(mips, "upper"), of_all(mips, "integer"),
        mips[0].maximize, sum(mip.offset for mip in mips),
    )  # fmt: skip
    relaxation = None
    if all(lps := [sample.relaxation for sample in samples]):
        point, prices, duals = (of_all(lps, n) for n in ("point", "reduced_costs", "duals"))
        relaxation = Relaxation(point, prices, mip.value(point), duals)
    # A shorter trail repeats its points, so that all end with their best.
    count = max(len(sample.incumbents) for sample in samples)
    trails = [s.incumbents[np.arange(count) * len(s.incumbents) // count] for s in samples]
    return Sample(mip, relaxation, np.hstack(trails), of_all(samples, "answer"))
