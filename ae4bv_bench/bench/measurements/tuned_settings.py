"""Tune the search's settings on a suite's learning days, and see whether they carry over."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from math import inf
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.bench.suite.day_task import DayTask
from ae4bv_bench.bench.suite.running import gathered, run_suite, suite_workdir
from ae4bv_bench.bench.suite.scoring import MethodRun, best_objective, finished_entries, gap_at
from ae4bv_bench.bench.suite.settings import Entrant, Suite
from ae4bv_bench.errors import Ae4bvError, InputError, unknown_name
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.methods.registry import make_method
from ae4bv_bench.methods.searches import DEFAULT_SEARCH
from ae4bv_bench.report.leaderboard import gap_ratio, score_of
from ae4bv_bench.runtime.search_plan import Config, Report
from ae4bv_bench.runtime.solving import Solving
from ae4bv_bench.runtime.tasks import Record
from ae4bv_bench.runtime.workspace import Conditions, Workspace
from ae4bv_bench.search.settings import USUAL
from ae4bv_bench.training.trial import Trial, distributions
from ae4bv_bench.training.trials import Trials, ranked, timed_kind

# Each setting is tried from its usual value divided by this, up to that value times this.
_SPAN = 2.0


class LearningDays(NamedTuple):
    days: list[Instance]
    # The suite's own solves of those days: by the default search, and by each method that learns.
    usual: list[Record]
    rivals: list[list[Record]]


@dataclass(frozen=True, eq=False)
class SettingsTrial(Trial[Config]):
    """It runs every series from no history. Its score is a suite's, against the usual settings."""

    conditions: Conditions
    series: Sequence[LearningDays]
    ranges: Mapping[str, tuple[float, float]]

    def space(self) -> dict[str, Any]:
        return distributions(self.ranges)

    def first(self) -> list[Config]:
        return [{name: getattr(USUAL, name) for name in self.ranges}]

    def prepared(self, config: Config) -> Config:
        return {"settings": config}

    def measured(self, prepared: Config, rung: int) -> Report:
        ratios = [self._ratio(series, prepared) for series in self.series]
        return {"score": score_of(ratios), "ratios": ratios}

    def _ratio(self, series: LearningDays, options: Config) -> float:
        own, limit = list(self._solved(series.days, options)), self.conditions.limits.time_limit
        bests = [best_objective(day) for day in zip(own, *series.rivals, strict=True)]
        own_gap, usual_gap = (
            fmean(gap_at(limit, day, best) for day, best in zip(run, bests, strict=True))
            for run in (own, series.usual)
        )
        return gap_ratio(own_gap, usual_gap)

    def _solved(self, days: list[Instance], options: Config) -> Iterator[Record]:
        method, memory = make_method(DEFAULT_SEARCH, None, options), b""
        for day in days:
            task = DayTask("", day, method, self.conditions.limits, options=options, memory=memory)
            record = task.perform(day.load(), None, self.conditions.solver)
            memory = record.pop("memory")
            yield record


def tuned_settings(
    suite: Suite, names: Sequence[str], count: int, data: Path | None, workdir: Path | None
) -> Iterator[dict[str, Any]]:
    """The suite runs first, so that its methods' answers serve as references."""
    ranges, labels = {name: _range(name) for name in names}, [m.label for m in suite.methods]
    series = gathered(suite, data)[0]
    if DEFAULT_SEARCH not in labels or len(series) < 2 or not all(own.warm_up for own in series):
        raise InputError(f"tuning needs {DEFAULT_SEARCH}, and two series with days to learn from")
    run_suite(suite, workdir, data=data)
    folder = suite_workdir(suite, workdir)
    conditions = Conditions(suite.solver, suite.limits_of(Entrant(name=DEFAULT_SEARCH)), 0)
    with folder.locked() as store, closing(Solving(store, suite.cluster, None)) as solving:
        runs, workspace = finished_entries(suite, store), Workspace(folder, solving, "", suite.seed)
        days = [_learning_days(own.name, own.warm_up, runs) for own in series]
        kind = "settings trial " + digest(suite.terms, [own.key for own in series], ranges)
        kind = timed_kind(workspace, kind, count, suite.solver)
        search = Trials("tune the search", kind, count, inf, conditions)
        trials = search.run(workspace, lambda: SettingsTrial([1], conditions, days, ranges))
    if not (finished := ranked(trials)):
        raise Ae4bvError(f"no tuning trial finished: {trials[0]['error']}")
    return left_out_in_turn([own.name for own in series], finished)


def left_out_in_turn(
    series: Sequence[str], trials: Sequence[dict[str, Any]]
) -> Iterator[dict[str, Any]]:
    """Each series judges the trial that was best on the others. The best on all comes first."""
    ratios = np.array([trial["ratios"] for trial in trials])
    chosen = [min(range(len(trials)), key=lambda t: score_of(np.delete(ratios[t], left_out)))
              for left_out in range(len(series))]  # fmt: skip
    carried, median = ratios[chosen, range(len(series))], np.median(ratios, axis=0)
    rows = [*zip(series, carried, median, chosen, strict=True)]
    for name, own, middle, trial in [*rows, ("Score", score_of(carried), score_of(median), 0)]:
        yield {
            "Series": name,
            "Tuned on the others": f"{own:.2f}",
            "The median trial": f"{middle:.2f}",
            "Settings": " ".join(f"{n}={v:.2g}" for n, v in trials[trial]["config"].items()),
        }


def _range(name: str) -> tuple[float, float]:
    numbers = {own: value for own, value in vars(USUAL).items() if not isinstance(value, tuple)}
    if name not in numbers:
        raise InputError(unknown_name("search setting", name, numbers))
    low, high = (
        getattr(USUAL.changed({name: numbers[name] * factor}), name)
        for factor in (1 / _SPAN, _SPAN)
    )
    return low, high


def _learning_days(series: str, days: list[Instance], runs: list[MethodRun]) -> LearningDays:
    solves = {
        run.method: run.records[: len(days)]
        for run in runs
        if run.series == series and run.records[0]["instance"] == days[0].name
    }
    return LearningDays(days, solves[DEFAULT_SEARCH], [*solves.values()])
