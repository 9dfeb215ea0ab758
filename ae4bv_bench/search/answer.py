"""The checked outcome of solving one instance with one method."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from enum import StrEnum
from typing import Any

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench.history.curves import Curve
from ae4bv_bench.history.day import Observation
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.predictors.sample import Sample
from ae4bv_bench.search.rolling import differing
from ae4bv_bench.search.settings import USUAL, SearchSettings
from ae4bv_bench.search.time_share import Step
from ae4bv_bench.solvers.base import BoundPoint, Size, Status, is_proved
from ae4bv_bench.solvers.checked import refutation


class StopReason(StrEnum):
    # An answer within the gap that was asked for, or a verdict that there is none.
    PROOF = "proof"
    TIME_LIMIT = "time limit"
    GAP_BUDGET = "gap budget"
    # It had taken all of its steps.
    METHOD = "method"
    INTERRUPT = "interrupt"


@dataclass(frozen=True)
class Experience:
    """What a model can learn from a solve. It is no part of the interface."""

    observation: Observation | None = None
    # In a search: all members' turns, and the settings that it had.
    turns: Sequence[Step] = ()
    settings: SearchSettings = USUAL
    # How the answer improved, on a day that ran to its limit or to a proof.
    curve: Curve | None = None
    # What a predictor can be trained on. Only solves that are made to learn from have it.
    sample: Sample | None = None
    # The plan that changes are counted from, and the percentage that staying near it may cost.
    previous: Floats | None = None
    allowance: float | None = None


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
    params: dict[str, Any] = field(default_factory=dict)
    # The steps of a search.
    steps: list[Step] = field(default_factory=list, repr=False)
    experience: Experience = field(default=Experience(), repr=False)
    relaxed_bound: float | None = field(default=None, repr=False)
    # With `duals`: by how much the objective grows with each row's side and each variable.
    duals: dict[str, float] | None = field(default=None, repr=False)
    reduced_costs: dict[str, float] | None = field(default=None, repr=False)
    # Whether Ctrl-C or SIGTERM cut the solve short.
    interrupted: bool = False
    # Spent on learning from the history, outside `seconds`.
    learning_seconds: float | None = None
    # In a search: how long the solver worked on the original problem.
    solver_seconds: float | None = None
    # How many integer variables differ from the previous plan, where there is one.
    changes: int | None = None
    # Of an infeasible problem: rows, and variables for their bounds, that cannot all hold.
    conflict: list[str] | None = None
    # Whether the rest of the conflict is feasible without any one of its members.
    conflict_is_minimal: bool | None = None
    threads: int = 1
    stop_reason: StopReason | None = None
    # With a gap budget: the time that stopping saved, or what a full day would have lost by it.
    saved_seconds: float | None = None
    forgone_percent: float | None = None

    @property
    def mip_gap_percent(self) -> float | None:
        """How far the best valid bound is from the answer, in percent of the answer."""
        bound = self.relaxed_bound if self.bound is None else self.bound
        if self.objective is None or bound is None:
            return None
        return 100 * abs(self.objective - bound) / max(abs(self.objective), 1e-6)

    open_gap_percent = mip_gap_percent

    def as_dict(self) -> dict[str, Any]:
        """Plain values for JSON, without the solution itself."""
        left_out = ("values", "experience", "relaxed_bound")
        names = (f.name for f in fields(self) if f.name not in left_out)
        plain = {name: getattr(self, name) for name in (*names, "mip_gap_percent")}
        if self.duals is None:
            del plain["duals"], plain["reduced_costs"]
        sizes = {"size": self.size, "presolved": self.presolved}
        return plain | {name: size and size._asdict() for name, size in sizes.items()}


def changes_of(mip: Mip, answer: Answer) -> int | None:
    if (previous := answer.experience.previous) is None or answer.values is None:
        return None
    return int(differing(mip, np.array([*answer.values.values()]), previous).sum())


def best_of(mip: Mip, answers: Sequence[Answer]) -> Answer:
    """The first one's solve, with the best solution and the best bound that any of them has."""
    own, found = answers[0], [answer for answer in answers if answer.objective is not None]
    if not found:
        return own
    best = min(found, key=lambda answer: mip.sign * (answer.objective or 0.0))
    allowed = (own.experience.allowance or 0.0) / 100 if own.changes is not None else 0.0
    best = own if is_proved(best.objective, own.objective, allowed) else best
    claims = (answer.bound for answer in answers if answer.bound is not None)
    bounds = [bound for bound in claims if not refutation(mip, best.objective, bound, "")]
    bound = max(bounds, key=lambda bound: mip.sign * bound, default=None)
    unproved = Status.FEASIBLE if best.status is Status.OPTIMAL else best.status
    status = Status.OPTIMAL if is_proved(best.objective, bound) else unproved
    solution = ("objective", "values", "duals", "reduced_costs")
    told = [f"The answer is that of {best.method}, which did better than {own.method}."]
    merged = replace(
        own, status=status, bound=bound, notes=own.notes + told * (best is not own),
        experience=replace(own.experience, observation=best.experience.observation),
        **{name: getattr(best, name) for name in solution},
    )  # fmt: skip
    return replace(merged, changes=changes_of(mip, merged))
