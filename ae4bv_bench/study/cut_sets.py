"""Each cut set of a model as a file, with its size."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from ae4bv_bench.arrays import Flags
from ae4bv_bench.digest import digest
from ae4bv_bench.learning.quality import inside_percent
from ae4bv_bench.methods.ae4bv import Ae4bv
from ae4bv_bench.methods.ae4bv_paper import Ae4bvPaper
from ae4bv_bench.methods.base import tight_networks
from ae4bv_bench.methods.case import Case
from ae4bv_bench.methods.registry import make_method
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.files import write_mip
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.study.scenario import Scenario
from ae4bv_bench.study.selecting import Selected


def cut_sets(scenario: Scenario, selected: Selected, held_out: Flags) -> Iterator[dict[str, Any]]:
    """Local cuts differ by instance, so theirs is the set for the first instance."""
    splits, model = scenario.splits, selected.model
    example = (splits.test or splits.train)[0]
    case = Case(example.load(), model)
    for entry in scenario.experiment.methods:
        method = make_method(entry.name, model, entry.options)
        if not isinstance(method, Ae4bv | Ae4bvPaper) or not model.decoders:
            continue
        key = digest(selected.key, entry.label, asdict(method), example.key)
        restriction = method.restriction(case, None)
        cuts = restriction.apply(_binaries_alone(case), np.arange(len(case.columns)))
        if not scenario.workdir.cuts(key).exists():
            write_mip(cuts, scenario.workdir.cuts(key))
        is_measurable = len(held_out) and not method.needs_parameters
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
