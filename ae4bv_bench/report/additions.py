"""What the history and the network add to the search: each against the search that lacks it."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ae4bv_bench.report.summary import GROUP
from ae4bv_bench.report.table import Column, Table
from ae4bv_bench.report.timing_tables import WHERE
from ae4bv_bench.training.confidence import geometric_interval, geometric_mean

_ADDITIONS = {"History": ("knn-search", "rens"), "Network": ("ae4bv-search", "knn-search")}
# Losses closer than this, in percent, are equal.
_TIE = 1e-3


def additions_table(solves: pd.DataFrame) -> Table:
    columns = [
        *WHERE[:2],
        Column("addition", "Addition"),
        Column("instances", "Instances", ".0f"),
        Column("ratio", "Times smaller integral", ".2f"),
        Column("low", "95% from", ".2f"),
        Column("high", "95% to", ".2f"),
        Column("better", "Better at the limit", ".0f"),
        Column("worse", "Worse at the limit", ".0f"),
    ]
    caption = (
        "History compares knn-search with rens, and Network ae4bv-search with knn-search, instance "
        "by instance. The ratio of primal integrals is a geometric mean; an addition helps beyond "
        "the noise where its interval starts above 1."
    )
    data = pd.DataFrame(_rows(solves))
    return Table.of_frame("additions", "What history and network add", caption, columns, data)


def _rows(solves: pd.DataFrame) -> Iterator[dict[str, Any]]:
    scored = solves.dropna(subset="integral_at_limit")
    for where, cell in scored.groupby(GROUP[:2], sort=False):
        for addition, methods in _ADDITIONS.items():
            own, rival = (cell[cell.method == name].set_index("instance") for name in methods)
            own, rival = own.align(rival, join="inner", axis=0)
            if own.empty:
                continue
            ratios = (rival.integral_at_limit / own.integral_at_limit).to_numpy(float)
            lead = rival.gap_at_limit_percent - own.gap_at_limit_percent
            yield {
                **dict(zip(GROUP[:2], where, strict=True)),
                "addition": addition,
                "instances": len(own),
                "ratio": geometric_mean(ratios),
                **dict(zip(("low", "high"), geometric_interval(ratios), strict=True)),
                "better": int((lead > _TIE).sum()),
                "worse": int((lead < -_TIE).sum()),
            }
