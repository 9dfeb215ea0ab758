"""An instance's `.sol` file, which never passes an old answer off as today's."""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ae4bv_bench._plumbing.atomic import write_atomically
from ae4bv_bench._plumbing.numerals import gap_text
from ae4bv_bench._plumbing.textfile import read_text
from ae4bv_bench.daily.stale import bring_back, set_aside, stale_path
from ae4bv_bench.errors import Ae4bvError, InputError
from ae4bv_bench.mip.check import violation
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.solution_file import read_solution, solution_text
from ae4bv_bench.search.answer import Answer
from ae4bv_bench.solvers.base import Status, is_proved
from ae4bv_bench.solvers.fixed_lp import solve_fixed


def store_answer(path: Path, mip: Mip, answer: Answer, keep_better: bool) -> str | None:
    """Write the answer, or deal with the old file if there is none. Returns what to tell."""
    bring_back(path)
    if answer.objective is None:
        is_current = path.is_file() and _is_of(path, mip) and _held(path, mip, answer)
        return None if is_current else set_aside(path)
    held = _held(path, mip, answer) if keep_better and path.is_file() else None
    if held is None or mip.sign * ((held.objective or 0.0) - answer.objective) > -1e-6:
        _write(path, mip, answer)
        return None
    if not _is_of(path, mip) or answer.duals is not None:  # What it says of itself may be outdated.
        _write(path, mip, held)
    return f"{path}: already holds a better solution, which stays."


def keep_if_current(path: Path, mip: Mip) -> None:
    """A file that was withheld comes back if it answers this very instance."""
    if not path.exists() and _is_of(stale_path(path), mip):
        bring_back(path)


def price_lines(answer: Answer) -> Iterator[str]:
    for kind, prices in (("dual", answer.duals), ("reduced cost", answer.reduced_costs)):
        yield from (f"{kind} {name} {price:.12g}" for name, price in (prices or {}).items())


def _stamp(mip: Mip) -> str:
    return f"Instance {mip.key}"


def _is_of(path: Path, mip: Mip) -> bool:
    with suppress(InputError):
        return f"# {_stamp(mip)}" in read_text(path)
    return False


def _held(path: Path, mip: Mip, answer: Answer) -> Answer | None:
    """The file's solution as an answer to this instance, if it passes the check as any must."""
    try:
        point = replace(read_solution(path, mip), objective=None).point(mip)
    except InputError:
        return None
    held = replace(answer, duals=None, reduced_costs=None)
    if answer.duals is not None or violation(mip, point):  # Files round their values.
        if (priced := solve_fixed(mip, point)) is None:
            return None
        point = priced.point
        if answer.duals is not None:
            held.duals, held.reduced_costs = priced.by_name(mip)
    held.values = dict(zip(mip.column_names, point.tolist(), strict=True))
    held.objective = mip.value(point)
    held.status = Status.OPTIMAL if is_proved(held.objective, answer.bound) else Status.FEASIBLE
    return held


def _write(path: Path, mip: Mip, answer: Answer) -> None:
    remarks = [_stamp(mip), f"MIP gap {gap_text(answer.mip_gap_percent)}", *price_lines(answer)]
    text = solution_text(answer.values or {}, answer.objective or 0.0, answer.status, remarks)
    try:
        write_atomically(path, text)
    except Ae4bvError as error:
        with suppress(OSError):
            if not _is_of(path, mip):
                set_aside(path)
        raise type(error)(f"{error}. The answer is {_rescued(text, path.name)}.") from None


def _rescued(text: str, name: str) -> str:
    try:
        spare = Path(tempfile.mkdtemp(prefix="ae4bv-"), name)
        write_atomically(spare, text)
    except (OSError, Ae4bvError):
        print(text, file=sys.stderr, end="")
        return "printed above"
    return f"in {spare}"
