"""Whether a run of instances is of one family, each by the one before it."""

import re
from collections.abc import Sequence

from ae4bv_bench.errors import InputError
from ae4bv_bench.history.fingerprint import Layout, OtherFamilyError
from ae4bv_bench.mip.problem import Mip

_NUMBERED = re.compile(r"[xCv]\d+")


SHIFTING_LABELS = (
    "its variables are only numbered and the numbers change, so a name may not mean the same "
    "every day; write your own names, in Pyomo with symbolic_solver_labels=True"
)


def has_shifting_labels(names: Sequence[str], others: Sequence[str]) -> bool:
    if names == others or sum(not _NUMBERED.fullmatch(name) for name in names) > 1:
        return False
    return set(names) != set(others)


class FamilyCheck:
    def __init__(self) -> None:
        self._previous: tuple[Layout, str] | None = None
        self.warnings: list[str] = []

    def admit(self, mip: Mip, source: str) -> None:
        """Refuse an instance that shares too little with the one before it."""
        if self._previous:
            layout, before = self._previous
            mip = layout.aligned(mip)
            try:
                layout.check(mip)
            except OtherFamilyError as error:
                raise InputError(f"{source}: is of another family than {before}: {error}") from None
            if not self.warnings and has_shifting_labels(mip.column_names, layout.column_names):
                self.warnings.append(f"{source}: {SHIFTING_LABELS}")
        self._previous = (Layout.of(mip), source)
        if not mip.integer.any():
            raise InputError(
                f"{source}: has no binary variables or other integers, so there is nothing to learn"
            )
