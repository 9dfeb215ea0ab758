"""One solve of a validation instance, against the best answer known for that instance."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ae4bv_bench.methods.base import Method
from ae4bv_bench.mip.course import Course, primal_integral

NO_ANSWER_GAP = 100.0


class Outcome(NamedTuple):
    seconds: float
    gap_percent: float
    timed_out: bool
    objective: float | None = None
    reference: float | None = None
    maximize: bool = False
    course: Course = ()

    def integral(self, horizon: float) -> float:
        if self.reference is None:
            return horizon
        return primal_integral(self.course, self.reference, self.maximize, horizon)

    def regret(self, horizon: float) -> float:
        """The primal integral, with more weight on the last answer: it is the one that is used."""
        return self.integral(horizon) + 10 * horizon * min(self.gap_percent / 100, 1)


# Runs a method on validation instances, given by index, under a time limit each.
Evaluate = Callable[[Method, Sequence[int], float], list[Outcome]]
