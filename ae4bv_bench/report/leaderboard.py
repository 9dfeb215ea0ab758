"""Each method on each series against the solver alone, and the ranking over all series."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ae4bv_bench.mip.trajectory import EQUAL_PERCENT
from ae4bv_bench.report.results import Results
from ae4bv_bench.training.confidence import geometric_mean, mean_interval

BASELINE = "plain"
# All that a leaderboard needs of a solve, and so all that a kept file holds.
COLUMNS = [
    "series", "instance", "method", "signed_gap_percent", "integral_at_limit",
    "seconds_to_1_percent", "seconds_to_0_1_percent", "seconds", "learning_seconds", "not_run",
]  # fmt: skip
# No series counts for more than this factor either way, so that none decides the ranking alone.
MOST_FACTOR = 10.0
_ABOUT = ("name", "solver", "left_out", "better", "credits")
_OF_A_PREDICTOR = ("samples", "settings", "curve")
_LISTED = ("commits", "processors", "credits")


def gap_ratio(gap: float, baseline_gap: float) -> float:
    return float((gap + EQUAL_PERCENT) / (baseline_gap + EQUAL_PERCENT))


def score_of(ratios: ArrayLike) -> float:
    return geometric_mean(np.clip(np.asarray(ratios, float), 1 / MOST_FACTOR, MOST_FACTOR))


class Reach(NamedTuple):
    """Mean seconds until an answer was close enough. A test without one counts the limit."""

    seconds: float
    reached: int


@dataclass(frozen=True)
class SeriesResult:
    """One method on one series. Gaps are primal gaps at the time limit, in percent."""

    tests: int
    gap: float
    integral: float
    to_1_percent: Reach
    to_0_1_percent: Reach
    seconds: float
    learning_seconds: float
    # The rest is against the solver alone. The ratio is of the two mean gaps.
    ratio: float
    wins: int
    ties: int
    losses: int
    # The 95% interval of the mean of the paired differences in the gap; NaN for too few tests.
    difference: tuple[float, float]
    # Core seconds before the first instance.
    offline_seconds: float = 0.0

    @property
    def is_clear(self) -> bool:
        return self.difference[0] > 0 or self.difference[1] < 0


@dataclass(frozen=True)
class Standing:
    method: str
    cells: dict[str, SeriesResult]
    # Why it could not take a series.
    not_run: dict[str, str]
    # Only methods with a result on every series have a rank.
    rank: int | None = None

    @property
    def score(self) -> float | None:
        return score_of([cell.ratio for cell in self.cells.values()]) if self.cells else None

    @property
    def worst(self) -> str | None:
        return max(self.cells, key=lambda series: self.cells[series].ratio, default=None)


@dataclass(frozen=True, eq=False)
class Leaderboard:
    """`about` has the suite's name and terms, and the commits, solver and processors."""

    solves: pd.DataFrame
    about: dict[str, Any]

    @classmethod
    def of(cls, results: Results) -> "Leaderboard":
        solves, findings = results.solves, results.findings
        about = {name: findings[name] for name in _ABOUT} | {"terms": findings["experiment"]}
        about |= {f"{n}s": sorted(solves[n].dropna().unique()) for n in ("commit", "processor")}
        tests = solves.drop_duplicates(["series", "instance"]).groupby("series", sort=False)
        about["references"] = {
            series: {kind: int(own[f"reference_{kind}"].sum()) for kind in ("stored", "proved")}
            for series, own in tests
        }
        for own in findings.get("offline", []):
            seconds = about.setdefault("offline", {}).setdefault(own["series"], {})
            seconds[own["method"]] = round(own["seconds"], 1)
            if trained := own["predictor"]:
                by_method = about.setdefault("trained", {}).setdefault(own["series"], {})
                by_method[own["method"]] = {n: trained.get(n) for n in _OF_A_PREDICTOR}
        if "trained" in about:
            about["options"] = dict(zip(solves.method, solves.options, strict=True))
        return cls(solves[COLUMNS], about)

    def joined(self, later: "Leaderboard") -> "Leaderboard":
        """With the series of another run. Each series comes whole from one run, to stay paired."""
        for name in ("terms", "solver"):
            if self.about[name] != later.about[name]:
                raise ValueError(f"{name} {later.about[name]}, and not {self.about[name]}")
        kept = self.solves[~self.solves.series.isin(later.series)]
        if kept.empty:
            return later
        solves, own, other = pd.concat([kept, later.solves]), self.about, later.about
        about = other | {n: sorted({*own[n], *other[n]}) for n in _LISTED}
        about["references"] = own["references"] | other["references"]
        for name in ("offline", "trained", "options"):
            if both := own.get(name, {}) | other.get(name, {}):
                about[name] = both
        left_out = (own["left_out"] | other["left_out"]).items()
        about["left_out"] = {name: why for name, why in left_out if name not in about["references"]}
        still_better = [answer for answer in own["better"] if answer["series"] not in later.series]
        return Leaderboard(solves, about | {"better": still_better + other["better"]})

    @property
    def series(self) -> list[str]:
        return list(self.solves.series.unique())

    @cached_property
    def standings(self) -> list[Standing]:
        """The best first, and then those without a rank."""
        unranked = [self._standing(method) for method in self.solves.method.unique()]
        every = len({series for standing in unranked for series in standing.cells})
        unranked.sort(key=lambda s: (len(s.cells) < every, s.score or np.inf))
        return [
            Standing(s.method, s.cells, s.not_run, rank if len(s.cells) == every > 0 else None)
            for rank, s in enumerate(unranked, 1)
        ]

    def _standing(self, method: str) -> Standing:
        cells, not_run = {}, {}
        for series, solves in self.solves.groupby("series", sort=False):
            own, plain = (
                solves[solves.method == name].set_index("instance") for name in (method, BASELINE)
            )
            if causes := [*own.not_run.dropna(), *plain.not_run.dropna()]:
                not_run[series] = causes[0]
            elif len(own) and len(plain):
                limit = self.about["terms"]["limits"]["time_limit"]
                offline = self.about.get("offline", {}).get(series, {}).get(method, 0.0)
                cells[series] = _cell(own, plain.loc[own.index], limit, offline)
        return Standing(method, cells, not_run)


def _cell(own: pd.DataFrame, plain: pd.DataFrame, limit: float, offline: float) -> SeriesResult:
    signed, plain_signed = (solves.signed_gap_percent.to_numpy(float) for solves in (own, plain))
    gaps, plain_gaps = signed.clip(min=0), plain_signed.clip(min=0)
    wins, losses = (int(np.sum(side * (plain_signed - signed) > EQUAL_PERCENT)) for side in (1, -1))

    def reach(seconds: pd.Series) -> Reach:
        return Reach(float(seconds.astype(float).fillna(limit).mean()), int(seconds.notna().sum()))

    return SeriesResult(
        len(own), float(gaps.mean()), float(own.integral_at_limit.mean()),
        reach(own.seconds_to_1_percent), reach(own.seconds_to_0_1_percent),
        float(own.seconds.mean()), float(own.learning_seconds.fillna(0).mean()),
        gap_ratio(gaps.mean(), plain_gaps.mean()),
        wins, len(own) - wins - losses, losses, mean_interval(gaps - plain_gaps), offline,
    )  # fmt: skip
