"""Train predictors on the days that a series has answered, and add them to its model."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import ceil, inf
from pathlib import Path
from statistics import fmean
from typing import Any

from ae4bv_bench._plumbing.deadline import seconds_left
from ae4bv_bench.daily.fit import verdict
from ae4bv_bench.daily.fit_order import USABLE_SHARE_OF_TIME, FitOrder
from ae4bv_bench.daily.fit_plan import LEAST_TO_VALIDATE, held_out_count
from ae4bv_bench.daily.journal import Journal
from ae4bv_bench.daily.own_files import read_listed
from ae4bv_bench.daily.series_records import Record
from ae4bv_bench.errors import InputError
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.history.model import Model
from ae4bv_bench.learner import Learner
from ae4bv_bench.methods.auto import Auto
from ae4bv_bench.methods.searches import DEFAULT_SEARCH
from ae4bv_bench.predictors.graph import GraphAutoencoder
from ae4bv_bench.runtime.progress import say
from ae4bv_bench.runtime.store import Store
from ae4bv_bench.runtime.workdir import Workdir
from ae4bv_bench.runtime.workspace import Budget
from ae4bv_bench.solvers.base import PROOF_GAP, Limits
from ae4bv_bench.training.confidence import LEAST_FOR_AN_INTERVAL
from ae4bv_bench.training.predictors import predictor_class

_KIND = "series training"
# A deadline must leave this many times the budget, as a last solve and the report can overrun it.
_DEADLINE_MARGIN = 1.5


@dataclass(frozen=True)
class SeriesTraining:
    """It is due once there are enough days to validate, and again whenever they have doubled."""

    seconds: float
    predictors: Sequence[str] = ()
    address: str | None = None

    def __post_init__(self) -> None:
        for name in self.predictors:
            predictor_class(name)

    def run_if_due(
        self,
        series: Learner,
        store: Store,
        workdir: Workdir,
        answered: Mapping[Instance, Path],
        settings: dict[str, Any],
        records: Sequence[Record],
    ) -> None:
        """`answered` has each day's solution file, and `settings` the arguments of `solve`."""
        names = self._names
        held = series.model.trained if series.model else {}
        before = min((store.get(_KIND, name) or 0) * (name in held) for name in names)
        if len(answered) < (needed := max(2 * before, LEAST_TO_VALIDATE)) or not series.model:
            say(f"Training is next due at {needed} answered instances.")
            return
        if seconds_left() < _DEADLINE_MARGIN * self.seconds:
            say("The deadline leaves no time for training. Run again without it to train.")
            return
        if refusal := self._why_too_short(records):
            say(f"warning: {refusal}.")
            return
        self._run(series, workdir, answered, settings, records)
        for name in names:
            store.put(_KIND, name, len(answered))

    def run_on_journal(self, series: Learner, journal: Journal, settings: dict[str, Any]) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            answered, records = journal.answered(Path(scratch)), journal.records()
            if len(answered) < LEAST_TO_VALIDATE or not series.model:
                raise InputError(
                    f"training needs {LEAST_TO_VALIDATE} answered days, and {journal.folder} "
                    f"holds {len(answered)}"
                )
            settings = settings | {"solver": records[-1]["solver"]}
            if refusal := self._why_too_short(records):
                raise InputError(refusal)
            self._run(
                series, Workdir(Path(scratch, "training"), False), answered, settings, records
            )

    @property
    def _names(self) -> list[str]:
        return list(dict.fromkeys(self.predictors)) or [GraphAutoencoder.name]

    def _judging_seconds(self, records: Sequence[Record]) -> float:
        """For each predictor, the usual search and the solver, on days as long as the series'."""
        days = min(held_out_count(len(records)), LEAST_FOR_AN_INTERVAL)
        return (len(self._names) + 2) * days * fmean(record["seconds"] for record in records)

    def _why_too_short(self, records: Sequence[Record]) -> str | None:
        if self.seconds >= (needed := 2 * self._judging_seconds(records)):
            return None
        return (
            f"nothing was trained, as judging a predictor at this series' time limit needs a "
            f"training budget of {ceil(needed)} s or more"
        )

    def _run(
        self,
        series: Learner,
        workdir: Workdir,
        answered: Mapping[Instance, Path],
        settings: dict[str, Any],
        records: Sequence[Record],
    ) -> None:
        budget = Budget(USABLE_SHARE_OF_TIME * self.seconds - self._judging_seconds(records))
        past, unlike = read_listed(list(answered), {d.name: file for d, file in answered.items()})
        limits = Limits(
            min(settings.get("time_limit", inf), self.seconds), settings.get("gap", PROOF_GAP),
            settings.get("threads") or 1, settings.get("seed", 0), settings.get("params") or {},
        )  # fmt: skip
        kinds = list(map(predictor_class, self._names))
        order = FitOrder(
            settings["solver"], self.seconds, limits, kinds, workdir.path, self.address, "training",
            is_shared=workdir.is_shared, keeps_limit=True,
        )  # fmt: skip
        fitted = order.run(budget, past, bool(unlike))
        days = {record["instance"] for record in records}
        series.update(lambda model: _with_predictors(model, fitted, days))
        say(verdict(fitted))


def _with_predictors(model: Model, fitted: Model, days: set[str]) -> Model:
    """`auto` takes a predictor up, or drops it, by what was just measured."""
    routes, known = fitted.options.get(Auto.name, {}), model.history.days
    model = model.with_predictors(fitted.trained)
    if fitted.history.is_nameless:
        if any(entry.name not in days for entry in known):  # That history is of other instances.
            return model
        model = model.without_names()
    elif routes.get("inside") not in fitted.trained:
        if model.options.get(Auto.name, {}).get("inside") not in fitted.trained:
            return model
        routes, fitted = dict.fromkeys(routes, DEFAULT_SEARCH), replace(fitted, expectation=None)
    options = model.options | {Auto.name: routes}
    return replace(model, options=options, expectation=fitted.expectation)
