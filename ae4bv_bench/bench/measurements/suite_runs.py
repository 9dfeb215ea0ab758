"""The stored solves of a finished suite, for the measurements that replay them."""

from pathlib import Path
from typing import Any, NamedTuple

from ae4bv_bench.bench.suite.chain import ENTRIES
from ae4bv_bench.errors import InputError
from ae4bv_bench.runtime.tasks import Record
from ae4bv_bench.runtime.workdir import Workdir


class SeriesRun(NamedTuple):
    series: str
    terms: dict[str, Any]
    # The warm-up days come first.
    records: list[Record]

    @property
    def tests(self) -> list[Record]:
        return self.records[-self.terms["instances"]["test"] :]


def runs_of(workdir: Path, method: str) -> list[SeriesRun]:
    with Workdir.existing(workdir).locked() as store:
        runs = [
            SeriesRun(own["series"], own["terms"], [store.get("solve", k) for k in own["solves"]])
            for own in store.all(ENTRIES).values()
            if own["method"] == method
        ]
    if not (runs := [run for run in runs if all(run.records)]):
        raise InputError(f"{workdir}: holds no suite that ran {method}")
    return sorted(runs, key=lambda run: run.series)
