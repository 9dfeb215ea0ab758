"""One solved instance with the incumbents on the way, and its file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.history.archive import pack, unpacked
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers.relaxation import Relaxation

_KIND, FORMAT = "ae4bv sample", 1
_MIP_ARRAYS = ("objective", "row_lower", "row_upper", "lower", "upper", "integer")
_MATRIX_ARRAYS = ("data", "indices", "indptr")
_LP_ARRAYS = ("point", "reduced_costs", "duals")


@dataclass(frozen=True, eq=False)
class Sample:
    """`answer` has the best values of the integers, averaged with those nearly as good."""

    mip: Mip
    relaxation: Relaxation | None
    # Points of the whole problem, one a row, each better than the one before.
    incumbents: Floats
    answer: Floats


def sample_bytes(sample: Sample) -> bytes:
    """Special constraints are left out, as no predictor reads them."""
    mip, relaxation = sample.mip, sample.relaxation
    manifest = {"name": mip.name, "maximize": mip.maximize, "offset": mip.offset}
    arrays = {name: getattr(mip, name) for name in _MIP_ARRAYS}
    arrays |= {name: getattr(mip.matrix, name) for name in _MATRIX_ARRAYS}
    arrays |= {name: getattr(relaxation, name) for name in _LP_ARRAYS if relaxation}
    arrays |= {"incumbents": sample.incumbents.astype(np.float32), "answer": sample.answer}
    return pack(_KIND, FORMAT, manifest | {"column_names": mip.column_names}, arrays)


def read_sample(path: Path) -> Sample:
    with unpacked(path, _KIND, FORMAT) as (manifest, arrays):
        own: dict[str, Any] = {name: arrays[name] for name in _MIP_ARRAYS}
        rows, columns = len(own["row_lower"]), tuple(manifest["column_names"])
        matrix = sparse.csr_array(tuple(arrays[n] for n in _MATRIX_ARRAYS), (rows, len(columns)))
        mip = Mip(
            manifest["name"], columns, ("",) * rows, matrix=matrix,
            maximize=manifest["maximize"], offset=manifest["offset"], **own,
        )  # fmt: skip
        relaxation = None
        if "point" in arrays:
            point, reduced_costs, duals = (arrays[name] for name in _LP_ARRAYS)
            relaxation = Relaxation(point, reduced_costs, mip.value(point), duals)
        return Sample(mip, relaxation, arrays["incumbents"].astype(float), arrays["answer"])
