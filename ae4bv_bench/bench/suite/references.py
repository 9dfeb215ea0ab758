"""Best known objectives, in CSV files. They are for scoring, and never reach a method."""

import csv
import io
from collections.abc import Iterable
from math import isfinite
from pathlib import Path
from typing import NamedTuple

from ae4bv_bench._plumbing.atomic import write_atomically
from ae4bv_bench._plumbing.numerals import decimal_mark, local_number
from ae4bv_bench._plumbing.textfile import read_text
from ae4bv_bench.errors import InputError
from ae4bv_bench.families.parameter_table import table_records
from ae4bv_bench.mip.files import natural_order, split_name
from ae4bv_bench.mip.problem import is_same_problem
from ae4bv_bench.report.table import no_formula

_TRUTH = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False, "": False}


class Reference(NamedTuple):
    series: str
    instance: str
    objective: float
    proved: bool = False
    source: str = ""
    # The key of the problem's numbers. Where it is given, no other problem gets this reference.
    problem: str = ""


class References:
    """Of several for one instance, the last counts."""

    def __init__(self, references: Iterable[Reference] = ()) -> None:
        self._known: dict[tuple[str, str], Reference] = {}
        for reference in references:
            self.add(reference)

    def add(self, reference: Reference) -> None:
        self._known[reference.series, reference.instance] = reference

    def find(self, series: str, instance: str, problem: str | None) -> Reference | None:
        found = self._known.get((series, instance))
        is_other = (
            found and problem and found.problem and not is_same_problem(found.problem, problem)
        )
        return None if is_other else found

    def write(self, path: Path) -> None:
        writer = csv.writer(text := io.StringIO(), lineterminator="\n")
        writer.writerow(Reference._fields)
        for row in sorted(
            self._known.values(), key=lambda r: (r.series, natural_order(r.instance))
        ):
            names, source = map(no_formula, row[:2]), no_formula(row.source)
            proved = "yes" if row.proved else "no"
            writer.writerow([*names, f"{row.objective:.12g}", proved, source, row.problem])
        write_atomically(path, text.getvalue())


def read_references(path: Path) -> list[Reference]:
    text = read_text(path)
    try:
        rows = list(table_records(text, ["series", "instance", "objective"]))
        mark = decimal_mark(cells["objective"] for _, cells in rows)
    except (ValueError, csv.Error) as error:
        raise InputError(f"{path}: {error}") from None
    references = []
    for line, cells in rows:
        try:
            references.append(_reference(cells, mark))
        except ValueError as error:
            raise InputError(f"{path}: line {line}: {error}") from None
    return references


def _reference(cells: dict[str, str], mark: str) -> Reference:
    if not isfinite(objective := local_number(cells["objective"], mark)):
        raise ValueError(f"the objective '{cells['objective']}' is not finite")
    if (proved := _TRUTH.get(cells.get("proved", "").lower())) is None:
        raise ValueError(f"proved is '{cells['proved']}', and must be yes or no")
    series, instance, source = (
        cells.get(name, "").removeprefix("'") for name in ("series", "instance", "source")
    )
    name, kind = split_name(Path(instance))
    instance = name if kind in ("mps", "lp") else instance
    return Reference(series, instance, objective, proved, source, cells.get("problem", ""))
