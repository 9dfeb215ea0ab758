"""The steps of `select`: race the options, settle `auto`'s routes, then time `auto` itself."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf
from typing import Any

from ae4bv_bench.digest import digest
from ae4bv_bench.experiment.settings import SelectionSettings
from ae4bv_bench.families.mixing import STRETCH, mixed_instances
from ae4bv_bench.learning.expectation import Expectation
from ae4bv_bench.learning.fingerprint import OtherFamilyError
from ae4bv_bench.learning.model import Model
from ae4bv_bench.learning.parameters import Position
from ae4bv_bench.methods.auto import everywhere
from ae4bv_bench.methods.base import Method
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.methods.registry import make_method, method_class
from ae4bv_bench.methods.rens import Rens
from ae4bv_bench.stages.collect import Collected, answers_repeat, is_proved
from ae4bv_bench.stages.site import Budget, Site, Terms
from ae4bv_bench.stages.timing import Timing
from ae4bv_bench.tracking.progress import progress
from ae4bv_bench.validation.confidence import LEAST_FOR_AN_INTERVAL
from ae4bv_bench.validation.contest import ENTRANTS, Contest
from ae4bv_bench.validation.estimate import baseline_words, estimate
from ae4bv_bench.validation.outside import outside_route
from ae4bv_bench.validation.race import SEARCHES, Selection, rounded_down

_STRETCHED = 4
_MOST_IN_CONTEST = 8
# Of the time that the race leaves, what it may use to settle a route that it had to cut short.
_OVERTIME_SHARE = 0.8
# A route is used up to this many times as far out as it was measured.
_REAL_REACH, _STRETCHED_REACH = 2.0, 1.5


class Choosing:
    """Every step depends only on stored results, so a resumed one retraces itself for free."""

    def __init__(
        self,
        site: Site,
        collected: Collected,
        terms: Terms,
        settings: SelectionSettings,
        budget: Budget,
    ) -> None:
        self._site, self._collected, self._terms = site, collected, terms
        self._settings, self._budget = settings, budget
        self._count = len(collected.validation)
        self._workers = site.solving.workers(terms.solver, terms.limits.threads)
        self._shown: dict[str, Method] = {}
        # The solves behind each method's final figures, for the report.
        self.timed: list[dict[str, Any]] = []

    def model(self, key: str, model: Model, names: Sequence[str], trials: int) -> Model:
        site, validation, budget = self._site, self._collected.validation, self._budget
        timing = self._timing = Timing(site, self._terms, validation, key, model)
        has_auto, unproved = "auto" in names, sum(not is_proved(i) for i in validation)
        # Within a budget, the tuned cuts must beat the usual ones.
        settled = {n: o for n, o in model.options.items() if budget.seconds == inf or n in SEARCHES}
        stage = f"select {site.label} on {self._count} held-out instances"
        with progress(stage, len(names) + 2, store=site.store, budget=budget.left) as advance:
            race = Selection(
                model, timing, self._count, self._terms.gap_budget_percent,
                self._terms.limits.time_limit, self._settings.plain_instances,
                workers=self._workers, trials=trials, wary=True, on_method=advance,
                unproved=2 * unproved > self._count,
                extra={name: o for name, o in model.options.items() if name not in settled},
            )  # fmt: skip
            contest = None
            if has_auto and race.unproved:  # Its answers also sharpen the references.
                # Where answers repeat, a quick route is likely to win, and the race needs the time.
                share = 0.25 if answers_repeat(self._collected.train) else 0.65
                contest = self._contest(model, budget.share(share))
                race.plain.outcomes = dict(contest.outcomes[Plain.name])
                race.plain.probe_seconds = contest.limit
            else:
                race.time_plain(0.25 * budget.left)
            advance()
            race.seconds = (0.8 if contest else 0.7) * budget.left
            race.overtime = (
                _OVERTIME_SHARE * (budget.left - race.seconds) if budget.left < inf else 0
            )
            model = race.tuned_model(names, settled)
            self._shown |= {Plain.name: Plain()} | {
                c.route: make_method(c.name, options=c.options) for c in race.leaders
            }
            if has_auto:
                model = self._with_routes(model, race, contest)
            advance()
        return self._concluded(model)

    def by_contest(self, key: str, model: Model) -> Model:
        """For a model without past answers, of which only searches can make use."""
        self._timing = Timing(self._site, self._terms, self._collected.validation, key, model)
        stage = f"select {self._site.label} on {self._count} held-out instances"
        with progress(stage, 1, store=self._site.store) as advance:
            model = self._with_winner(model, self._contest(model, self._budget))
            advance()
        return self._concluded(model)

    def _concluded(self, model: Model) -> Model:
        timing, unproved = self._timing, sum(not is_proved(i) for i in self._collected.validation)
        self.timed = [t for n, m in self._shown.items() for t in timing.timed(n, m, self._count)]
        limit = max(t["time_limit"] for t in self.timed if t["label"] == Plain.name)
        baseline = baseline_words(self._terms.solver, replace(self._terms.limits, time_limit=limit))
        return _expecting(model, baseline=baseline, unproved_references=unproved)

    def _with_routes(self, model: Model, race: Selection, contest: Contest | None) -> Model:
        inside = model.options["auto"]["inside"]
        if inside != Plain.name:
            return self._timed_as_solved(self._with_outside_route(model, inside), race)
        if contest is None and any(o.timed_out for o in race.plain.outcomes.values()):
            contest = self._contest(model, self._budget)
        if contest is None:
            return replace(model, options=model.options | everywhere(inside))
        return self._with_winner(model, contest)

    def _with_winner(self, model: Model, contest: Contest) -> Model:
        return replace(
            model,
            options=model.options | everywhere(contest.winner),
            expectation=contest.expectation(self._terms.gap_budget_percent),
        )

    def _contest(self, model: Model, budget: Budget) -> Contest:
        """Where the budget is short of the user's limit, it goes to one search and the solver."""
        seconds, wanted = budget.left * self._workers, self._terms.limits.time_limit
        # They come after the others, and so win only by a clear margin.
        guided = [name for name in model.predictors if issubclass(method_class(name), Rens)]
        has_room = seconds >= len([*ENTRANTS, *guided]) * LEAST_FOR_AN_INTERVAL * wanted
        searches = [Rens.name] if model.history.is_nameless else SEARCHES[: None if has_room else 1]
        entrants = [*searches, *guided, Plain.name]
        each = seconds / len(entrants)
        least = min(max(self._workers, LEAST_FOR_AN_INTERVAL), self._count)
        limit = wanted if each / least >= wanted else min(wanted, rounded_down(each / least))
        count = int(
            max(min(each / limit if limit < inf else 0, self._count, _MOST_IN_CONTEST), least)
        )
        self._shown |= {name: make_method(name, model) for name in entrants}
        indices = range(self._count - count, self._count)
        return Contest.hold(model, self._timing, indices, limit, entrants)

    def _with_outside_route(self, model: Model, inside: str) -> Model:
        real = [p for p in self._positions(model, range(self._count)) if p and p.outside]
        if len(real) >= max(self._count / 4, 2):  # The race was run on such instances.
            name, options = inside.partition("/")[0], model.options[inside]
            return _with_outside(model, name, options, real, _REAL_REACH)
        timing = self._timing
        timing.instances += mixed_instances(
            self._collected.train, _STRETCHED, self._site.seed, STRETCH
        )
        indices = range(self._count, len(timing.instances))
        found = {
            i: p
            for i, p in zip(indices, self._positions(model, indices), strict=True)
            if p and p.outside
        }
        rounds = -(-len(found) // self._workers)
        if len(found) < _STRETCHED - 1 or self._budget.left < 1:
            return model
        limit = min(self._terms.limits.time_limit, rounded_down(0.45 * self._budget.left / rounds))
        route = outside_route(timing, list(found), limit, self._terms.gap_budget_percent)
        return (
            _with_outside(model, *route, list(found.values()), _STRETCHED_REACH) if route else model
        )

    def _positions(self, model: Model, indices: Sequence[int]) -> list[Position | None]:
        def position(index: int) -> Position | None:
            try:
                return space.locate(self._timing.instances[index].load()) if space else None
            except OtherFamilyError:
                return None

        space = model.history.space
        return list(map(position, indices))

    def _timed_as_solved(self, model: Model, race: Selection) -> Model:
        """Fresh timings of all that `solve` runs, as the race's flatter their winner."""
        timing, raced = self._timing, _expectation(model)
        timing.key, timing.model = digest(timing.key, model.options, raced.outside_reach), model
        auto = self._shown["auto"] = make_method("auto", model)
        affordable = self._budget.left * self._workers / (2 * raced.mean_seconds)
        indices = list(dict.fromkeys([*race.plain.outcomes, *range(self._count)[::-1]]))
        indices = indices[: int(max(min(affordable, self._count), len(race.plain.outcomes)))]
        limit = max(outcome.seconds for outcome in race.plain.outcomes.values())
        limit = min(self._terms.limits.time_limit, rounded_down(2 * limit + 1))
        fresh = dict(zip(indices, timing(auto, indices, limit), strict=True))
        winner = next(c for c in race.leaders if c.route == model.options["auto"]["inside"])
        measured = estimate(
            raced.method, winner.outcomes | fresh, race.plain.outcomes, raced.gap_budget_percent,
            race.tried, race.usual_loss(winner),
        )  # fmt: skip
        kept = {name: value for name, value in vars(raced).items() if name.startswith("outside_")}
        return replace(model, expectation=replace(measured, cut_short=raced.cut_short, **kept))


def _with_outside(
    model: Model, name: str, options: dict[str, Any], measured: list[Position], reach: float
) -> Model:
    route = f"{name}/outside"
    routes = {route: options, "auto": model.options["auto"] | {"outside": route}}
    return _expecting(
        replace(model, options=model.options | routes),
        outside_route=route,
        outside_reach=reach * max(1.5, *(position.remoteness for position in measured)),
        outside_surprises=int(reach * max(position.surprises for position in measured)),
        outside_instances=len(measured),
    )


def _expectation(model: Model) -> Expectation:
    if model.expectation is None:
        raise ValueError("the race left no expectation")
    return model.expectation


def _expecting(model: Model, **changes: Any) -> Model:
    return replace(model, expectation=replace(_expectation(model), **changes))
