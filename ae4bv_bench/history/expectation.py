"""What validation lets a user expect of `auto`, and how that is worded."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Expectation:
    """What `auto` did on validation instances. None marks what could not be told."""

    method: str
    gap_budget_percent: float
    instances: int
    mean_seconds: float
    mean_gap_percent: float
    worst_gap_percent: float
    # With 95% confidence, at least this share of new instances stays within the budget.
    share_within_budget: float
    speedup: float
    plain_instances: int
    # `plain` timed out on some instances, so the true speed-up is larger.
    speedup_is_lower_bound: bool
    # The time budget ended some method's race before it was decided.
    cut_short: bool = False
    speedup_low: float | None = None
    # The solver, threads, limit and parameters of `plain`, in words.
    baseline: str = ""
    candidates: int = 0
    # Whether the mean loss stays within the budget even if the worst unseen share loses.
    keeps_budget: bool | None = None
    unproved_references: int = 0
    # The route for instances outside the history, and how far out it may be used.
    outside_route: str = ""
    outside_reach: float = 0.0
    outside_surprises: int = 0
    outside_instances: int = 0
    # Of a search that uses its whole limit: how many times later `plain` is as good.
    sooner: float | None = None
    time_limit: float | None = None
    # Whether `seconds` and `speedup` are of the time to a proof.
    proves: bool = False
    # Instances that neither side proved within the limit; the figures leave them out.
    unfinished: int = 0
    # With `sooner`: the mean primal gap of `plain` at `time_limit`.
    plain_gap_percent: float | None = None

    @property
    def is_timed(self) -> bool:
        """A search that runs to its limit promises no shorter time, nor do unfinished proofs."""
        return self.sooner is None and self.plain_instances > 0

    @property
    def is_loss_unproved(self) -> bool:
        return 2 * self.unproved_references > self.instances

    def covers(self, remoteness: float, surprises: int) -> bool:
        return remoteness <= self.outside_reach and surprises <= self.outside_surprises

    def promise(self) -> dict[str, Any]:
        """For `fit --json`."""
        return {
            "method": self.method,
            "speedup": self.speedup if self.is_timed else None,
            "speedup_low": self.speedup_low if self.is_timed else None,
            "gap_percent": None if self.unproved_references else self.mean_gap_percent,
            "speedup_is_lower_bound": self.speedup_is_lower_bound,
            "keeps_gap_budget": (self.keeps_budget and not self.is_loss_unproved) or None,
            "sooner": self.sooner,
            "baseline": self.baseline,
            "validation_instances": self.instances,
        }

    def __str__(self) -> str:
        if self.proves and not self.is_timed:
            return (
                f"With --prove, auto uses {self.method}, and tunes no parameters: no proof ended "
                f"within the limit ({self.baseline}), so the speed-up is unknown. A larger time "
                "budget raises that limit."
            )
        if self.method == "plain" and self.sooner is not None:
            return (
                f"In {self.time_limit:.3g} s on {self.instances} validation instances, no search "
                "was clearly better than the solver alone, so auto is the solver. To measure at "
                "your own limit, give it as --time-limit, with a time budget of 50 times that."
            )
        if self.method == "plain" and self.cut_short:
            return (
                "Within the time budget, no method proved clearly faster than the solver alone, "
                "so auto solves the original problem. Learning does not help this family, or "
                "needs a larger time budget to show that it does."
            )
        if self.method == "plain":
            return (
                "Learning does not help this family: in validation, no method was clearly faster "
                f"than the solver alone within the loss budget of {self.gap_budget_percent:g}%. "
                "auto solves the original problem."
            )
        baseline = f"the solver alone ({self.baseline})" if self.baseline else "the solver alone"
        if self.sooner is not None:
            plain = "" if self.plain_gap_percent is None else f" {self.plain_gap_percent:.4f}% for"
            return (
                f"auto uses {self.method}, which improves its answer until the time limit, so give "
                f"it one. After {self.time_limit:.3g} s on {self.instances} validation instances, "
                f"it was {self.mean_gap_percent:.4f}% from the best known answer, against{plain} "
                f"{baseline}. No other limit was measured."
            )
        parts = (self._speed(baseline), self._loss(), self._outside())
        return " ".join([f"auto uses {self.method}.", *filter(None, parts)])

    def _speed(self, baseline: str) -> str:
        if self.speedup_low is None:
            sureness = "too few for an interval"
        else:
            sureness = f"the 95% interval starts at {self.speedup_low:.1f}x"
        return (
            f"Expect a speed-up {'to a proof ' * self.proves}of about {self.speedup:.1f}x"
            f"{' or more' * self.speedup_is_lower_bound} over {baseline}, at "
            f"{self.mean_seconds:.3g} s a solve. Both ran {self.plain_instances} "
            f"instance{'s' * (self.plain_instances != 1)}; {sureness}."
        )

    def _loss(self) -> str:
        if self.proves:
            left_out = f"That leaves out {self.unfinished} more that neither proved in time."
            return left_out if self.unfinished else ""
        budget = f"the budget of {self.gap_budget_percent:g}%"
        against = ", against unproved answers" if self.unproved_references else ""
        measured = (
            f"The mean loss was {self.mean_gap_percent:.4f}% (worst {self.worst_gap_percent:.4f}% "
            f"of {self.instances} validation instances{against})."
        )
        unsure = f"That cannot tell whether the mean stays within {budget}"
        if self.is_loss_unproved:
            return f"{measured} {unsure}: the optima may be better than those answers."
        kept = (
            f"The mean should stay within {budget}."
            if self.keeps_budget
            else f"{unsure}: losses can be rare."
        )
        return (
            f"{measured} {kept} With 95% confidence, at least "
            f"{int(100 * self.share_within_budget)}% of instances like these stay within it."
        )

    def _outside(self) -> str:
        if not self.outside_route:
            return ""
        route = self.outside_route.partition("/")[0]
        return (
            f"Outside the history it uses {route} as far out as that was measured, and beyond "
            "that solves the original problem."
        )
