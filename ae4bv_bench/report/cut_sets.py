"""Each cut set of a model as a file, with its size."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags
from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.methods.ae4bv import Ae4bv
from ae4bv_bench.methods.ae4bv_paper import Ae4bvPaper
from ae4bv_bench.methods.base import tight_networks
from ae4bv_bench.methods.registry import make_method
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.files import write_mip
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.predictors.decoder import decoders_of
from ae4bv_bench.predictors.network_quality import inside_percent
from ae4bv_bench.runtime.workdir import Workdir
from ae4bv_bench.search.case import Case
from ae4bv_bench.training.select import Selected
from ae4bv_bench.training.settings import MethodEntry


def cut_sets(
    workdir: Workdir,
    selected: Selected,
    entries: Sequence[MethodEntry],
    example: Instance,
    held_out: Flags,
) -> Iterator[dict[str, Any]]:
    """Local cuts differ by instance, so theirs is the set for the example."""
    model = selected.model
    case = Case(example.load(), model)
    for entry in entries:
        method = make_method(entry.name, model, entry.options)
        if not isinstance(method, Ae4bv | Ae4bvPaper) or not decoders_of(model):
            continue
        key = digest(selected.key, entry.label, asdict(method), example.key)
        restriction = method.restriction(case, None)
        cuts = restriction.apply(_binaries_alone(case), np.arange(len(case.columns)))
        if not workdir.cuts(key).exists():
            title = f"cuts-for-{example.name}-only" if method.needs_parameters else "cuts"
            write_mip(replace(cuts, name=title), workdir.cuts(key))
        is_measurable = (
            len(held_out) and not method.needs_parameters and held_out.shape[1] == len(case.columns)
        )
        yield {
            "key": key,
            "method": entry.label,
            "network": method.network or tight_networks(model)[0],
            "options": asdict(method),
            "rows": len(cuts.row_names),
            "columns": len(cuts.column_names) - len(case.columns),
            "nonzeros": int(cuts.matrix.nnz),
            "fixed_binaries": int(restriction.fixed.sum()),
            "ppo_percent": inside_percent(restriction, held_out) if is_measurable else None,
        }


def _binaries_alone(case: Case) -> Mip:
    builder = MipBuilder("cuts")
    for column in case.columns:
        builder.binary(case.mip.column_names[column])
    return builder.build()
