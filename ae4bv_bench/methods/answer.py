"""The checked outcome of solving one instance with one method."""

from dataclasses import dataclass, field, fields
from typing import Any

from ae4bv_bench.solvers.base import BoundPoint, Size, Status


@dataclass
class Answer:
    """`status` and `bound` speak of the original problem; sizes of the last one solved."""

    status: Status
    method: str
    solver: str
    seconds: float
    objective: float | None = None
    bound: float | None = None
    values: dict[str, float] | None = None
    # The steps taken, such as replay, tightened, original.
    route: list[str] = field(default_factory=list)
    fallback: bool = False
    outside_history: bool = False
    # The part of `seconds` spent outside the solvers: look-up, cuts, building and checking.
    overhead_seconds: float = 0.0
    nodes: int | None = None
    cuts_applied: int | None = None
    size: Size | None = None
    presolved: Size | None = None
    course: list[BoundPoint] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def as_dict(self) -> dict[str, Any]:
        """Plain values for JSON, without the solution itself."""
        plain = {f.name: getattr(self, f.name) for f in fields(self) if f.name != "values"}
        sizes = {"size": self.size, "presolved": self.presolved}
        return plain | {name: size and size._asdict() for name, size in sizes.items()}
