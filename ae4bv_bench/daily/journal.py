"""The folder beside a model file, in which `Series` keeps what `report` and `train` need."""

import json
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from time import time

import numpy as np

from ae4bv_bench._plumbing.atomic import write_atomically
from ae4bv_bench._plumbing.textfile import read_text
from ae4bv_bench.daily.series_records import Record
from ae4bv_bench.errors import InputError
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.solution_file import solution_text
from ae4bv_bench.predictors.sample import Sample, read_sample, sample_bytes
from ae4bv_bench.search.answer import Answer
from ae4bv_bench.solvers.fixed_lp import solve_fixed

FORMAT = 1
# An instance is far larger than its record, so only the latest are kept.
_MOST_INSTANCES = 30


@dataclass(frozen=True)
class Journal:
    """A file for each day's record and one for its instance, named by the instance's key."""

    model_file: Path

    @property
    def folder(self) -> Path:
        return Path(f"{self.model_file}.days")

    def __len__(self) -> int:
        return len(list(self.folder.glob("*.json")))

    def has(self, key: str) -> bool:
        return (self.folder / f"{key}.json").exists()

    def add(self, mip: Mip, answer: Answer, record: Record) -> None:
        self.folder.mkdir(exist_ok=True)
        if self.model_file.exists():
            # Whoever may not read the model may not read its days.
            mode = self.model_file.stat().st_mode & 0o066
            with suppress(PermissionError):  # It is another user's.
                self.folder.chmod(0o700 | mode | (mode & 0o044) >> 2)
        if answer.values and mip.integer.any() and not mip.special:
            integers = np.array([*answer.values.values()])[mip.integer]
            sample = Sample(mip, None, np.empty(0), integers)
            write_atomically(self.folder / f"{mip.key}.npz", sample_bytes(sample))
        kept = {name: own for name, own in record.items() if name not in ("duals", "reduced_costs")}
        text = json.dumps(kept | {"format": FORMAT, "solved_at": time()})
        write_atomically(self.folder / f"{mip.key}.json", text)
        instances = sorted(self.folder.glob("*.npz"), key=lambda path: path.stat().st_mtime_ns)
        for path in instances[:-_MOST_INSTANCES]:
            path.unlink(missing_ok=True)

    def remove(self, key: str) -> None:
        for ending in ("json", "npz"):
            (self.folder / f"{key}.{ending}").unlink(missing_ok=True)

    def records(self) -> list[Record]:
        """Oldest first."""
        return sorted(map(_record, self.folder.glob("*.json")), key=lambda own: own["solved_at"])

    def answered(self, scratch: Path) -> dict[Instance, Path]:
        """The instances that are kept, each with a solution file in the folder `scratch`."""
        found = {}
        for record in self.records():
            if not (path := self.folder / f"{record['entry']}.npz").exists():
                continue
            sample = read_sample(path)
            rows = tuple(f"r{at}" for at in range(len(sample.mip.row_names)))
            mip, point = replace(sample.mip, row_names=rows), np.zeros(len(sample.mip.integer))
            point[mip.integer] = sample.answer
            if priced := solve_fixed(mip, point):
                values = dict(zip(mip.column_names, priced.point.tolist(), strict=True))
                text = solution_text(values, mip.value(priced.point), record["status"])
                write_atomically(solution := scratch / f"{path.stem}.sol", text)
                found[Instance(path.stem, path.stem, _Held(mip))] = solution
        return found


@dataclass(frozen=True)
class _Held:
    mip: Mip

    def load(self) -> Mip:
        return self.mip


def _record(path: Path) -> Record:
    try:
        record: Record = json.loads(read_text(path))
        if record["format"] > FORMAT:
            raise InputError(f"{path}: is from a newer release; upgrade ae4bv-bench")
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path}: is damaged; delete it to do without that day") from None
    return record
