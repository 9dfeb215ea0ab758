"""What an adapter gives: the problem as a MIP, and a way to hand the answer back."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.search.answer import Answer

LIVE = "the live model"


@dataclass(frozen=True, eq=False)
class Adapted:
    """`source` names the problem in messages. All values are in the MIP's order."""

    mip: Mip
    source: str = LIVE
    write_back: Callable[[list[float] | None, Answer], None] = lambda values, answer: None
    # The values that the model holds, from its user or from an earlier solve.
    held: Sequence[float | None] = ()
    # The library's own objects for the columns and the rows.
    variables: Sequence[Any] = ()
    rows: Sequence[Any] = ()


def unsupported(what: str) -> ValueError:
    return ValueError(f"{what} cannot be kept, and leaving it out would change the problem")


def unique_columns(names: Iterable[str]) -> tuple[str, ...]:
    """Variables are matched by name from day to day, so two of one name cannot be told apart."""
    listed, seen = tuple(names), set()
    for name in listed:
        if name in seen:
            raise ValueError(f"two variables are named '{name}'; give each its own name")
        seen.add(name)
    return listed
