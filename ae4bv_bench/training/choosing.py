"""The steps of `select`: race the options, settle `auto`'s routes, then time `auto` itself."""

from collections.abc import Sequence
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.families.mixing import STRETCH, mixed_instances
from ae4bv_bench.history.expectation import Expectation
from ae4bv_bench.history.model import Model
from ae4bv_bench.history.parameters import Position
from ae4bv_bench.methods.auto import everywhere
from ae4bv_bench.methods.base import Method
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.methods.registry import make_method, method_class
from ae4bv_bench.methods.searches import Rens
from ae4bv_bench.runtime.progress import progress
from ae4bv_bench.runtime.workspace import Budget, Conditions, Workspace, rounded_down
from ae4bv_bench.training.collected import Collected, answers_repeat, is_proved
from ae4bv_bench.training.confidence import LEAST_FOR_AN_INTERVAL
from ae4bv_bench.training.estimate import baseline_words, estimate
from ae4bv_bench.training.objectives import GapAtEqualTime
from ae4bv_bench.training.option_race import SEARCHES, OptionRace
from ae4bv_bench.training.outside import outside_route
from ae4bv_bench.training.race import Candidate, Race
from ae4bv_bench.training.settings import SelectionSettings
from ae4bv_bench.training.timing import Timing

_STRETCHED = 4
_MOST_AT_EQUAL_TIME, _MOST_FOR_OPTIONS = 8, 2
# Of the time that the race leaves, what it may use to settle a route that it had to cut short.
_OVERTIME_SHARE = 0.8
# A route is used up to this many times as far out as it was measured.
_REAL_REACH, _STRETCHED_REACH = 2.0, 1.5


class _AtEqualTime(NamedTuple):
    winner: str
    expectation: Expectation
    plain: Candidate
    limit: float


class Choosing:
    """Every step depends only on stored results, so a resumed one retraces itself for free."""

    def __init__(
        self,
        workspace: Workspace,
        collected: Collected,
        conditions: Conditions,
        settings: SelectionSettings,
        budget: Budget,
    ) -> None:
        self._workspace, self._collected, self._conditions = workspace, collected, conditions
        self._settings, self._budget = settings, budget
        self._count = len(collected.validation)
        self._workers = workspace.solving.workers(conditions.solver, conditions.limits.threads)
        self._shown: dict[str, Method] = {}
        # The solves behind each method's final figures, for the report.
        self.timed: list[dict[str, Any]] = []

    def model(self, key: str, model: Model, names: Sequence[str], trials: int) -> Model:
        workspace, validation, budget = self._workspace, self._collected.validation, self._budget
        timing = self._timing = Timing(workspace, self._conditions, validation, key, model)
        has_auto, unproved = "auto" in names, sum(not is_proved(i) for i in validation)
        # Within a budget, the tuned cuts must beat the usual ones.
        settled = {n: o for n, o in model.options.items() if budget.seconds == inf or n in SEARCHES}
        stage = f"select {workspace.label} on {self._count} held-out instances"
        with progress(stage, len(names) + 2, store=workspace.store, budget=budget.left) as advance:
            race = OptionRace(
                model, timing, self._count, self._conditions.gap_budget_percent,
                self._conditions.limits.time_limit, self._settings.plain_instances,
                workers=self._workers, trials=trials, wary=True, on_method=advance,
                unproved=2 * unproved > self._count,
                extra={name: o for name, o in model.options.items() if name not in settled},
            )  # fmt: skip
            equal = None
            if has_auto and race.unproved:  # Its answers also sharpen the references.
                # Where answers repeat, a quick route is likely to win, and the race needs the time.
                share = 0.25 if answers_repeat(self._collected.train) else 0.65
                equal = self._at_equal_time(model, budget.share(share))
                race.plain.outcomes = dict(equal.plain.outcomes)
                race.plain.probe_seconds = equal.limit
            else:
                race.time_plain(0.25 * budget.left)
            advance()
            race.seconds = (0.8 if equal else 0.7) * budget.left
            race.overtime = (
                _OVERTIME_SHARE * (budget.left - race.seconds) if budget.left < inf else 0
            )
            model = race.tuned_model(names, settled)
            self._shown |= {Plain.name: Plain()} | {c.route: c.method for c in race.leaders}
            if has_auto:
                model = self._with_routes(model, race, equal)
            advance()
        return self._concluded(model)

    def search_or_solver(self, key: str, model: Model) -> Model:
        """For a model without past answers, of which only searches can make use."""
        self._timing = Timing(
            self._workspace, self._conditions, self._collected.validation, key, model
        )
        stage = f"select {self._workspace.label} on {self._count} held-out instances"
        with progress(stage, 1, store=self._workspace.store) as advance:
            model = self._with_winner(model, self._at_equal_time(model, self._budget))
            advance()
        return self._concluded(model)

    def options_by_gap(self, key: str, model: Model, name: str) -> Model:
        """For a method that runs until its limit."""
        tests = self._collected.validation[-_MOST_FOR_OPTIONS:]
        race = Race(Timing(self._workspace, self._conditions, tests, key, model))
        rivals = [Candidate.of(name, own) for own in method_class(name).candidates(model)]
        race.run_all(rivals, range(len(tests)), limit := self._conditions.limits.time_limit)
        winner = race.winner(rivals, GapAtEqualTime(limit, margin=1, early=0))
        spent = sum(outcome.seconds for rival in rivals for outcome in rival.outcomes.values())
        options = model.options | {name: winner.options}
        return replace(model, options=options, learning_seconds=model.learning_seconds + spent)

    def _concluded(self, model: Model) -> Model:
        timing, unproved = self._timing, sum(not is_proved(i) for i in self._collected.validation)
        self.timed = [t for n, m in self._shown.items() for t in timing.timed(n, m, self._count)]
        limit = max(t["time_limit"] for t in self.timed if t["label"] == Plain.name)
        baseline = baseline_words(
            self._conditions.solver, replace(self._conditions.limits, time_limit=limit)
        )
        return _expecting(model, baseline=baseline, unproved_references=unproved)

    def _with_routes(self, model: Model, race: OptionRace, equal: _AtEqualTime | None) -> Model:
        inside = model.options["auto"]["inside"]
        if inside != Plain.name:
            return self._timed_as_solved(self._with_outside_route(model, inside), race)
        if equal is None and any(o.timed_out for o in race.plain.outcomes.values()):
            equal = self._at_equal_time(model, self._budget)
        if equal is None:
            return replace(model, options=model.options | everywhere(inside))
        return self._with_winner(model, equal)

    def _with_winner(self, model: Model, equal: _AtEqualTime) -> Model:
        return replace(
            model,
            options=model.options | everywhere(equal.winner),
            expectation=equal.expectation,
        )

    def _at_equal_time(self, model: Model, budget: Budget) -> _AtEqualTime:
        """Where the budget is short of the user's limit, it goes to one search and the solver."""
        seconds, wanted = budget.left * self._workers, self._conditions.limits.time_limit
        # They come after the others, and so win only by a clear margin.
        guided = [name for name in model.trained if issubclass(method_class(name), Rens)]
        has_room = seconds >= len([*SEARCHES, *guided, Plain.name]) * LEAST_FOR_AN_INTERVAL * wanted
        searches = [Rens.name] if model.history.is_nameless else SEARCHES[: None if has_room else 1]
        entrants = [*searches, *guided, Plain.name]
        each = seconds / len(entrants)
        least = min(max(self._workers, LEAST_FOR_AN_INTERVAL), self._count)
        is_kept = self._conditions.keeps_limit or each / least >= wanted
        limit = wanted if is_kept else min(wanted, rounded_down(each / least))
        count = int(
            max(min(each / limit if limit < inf else 0, self._count, _MOST_AT_EQUAL_TIME), least)
        )
        *rivals, plain = candidates = [Candidate(make_method(name, model)) for name in entrants]
        self._shown |= {candidate.name: candidate.method for candidate in candidates}
        race, objective = Race(self._timing, plain), GapAtEqualTime(limit)
        race.run_all(candidates, range(self._count - count, self._count), limit)
        winner, loss = race.winner(rivals, objective), self._conditions.gap_budget_percent
        expectation = objective.expectation(winner, plain, loss, len(candidates))
        return _AtEqualTime(winner.name, expectation, plain, limit)

    def _with_outside_route(self, model: Model, inside: str) -> Model:
        real = [p for p in self._positions(model, range(self._count)) if p and p.outside]
        if len(real) >= max(self._count / 4, 2):  # The race was run on such instances.
            name, options = inside.partition("/")[0], model.options[inside]
            return _with_outside(model, name, options, real, _REAL_REACH)
        timing = self._timing
        timing.instances += mixed_instances(
            self._collected.train, _STRETCHED, self._workspace.seed, STRETCH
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
        limit = min(
            self._conditions.limits.time_limit, rounded_down(0.45 * self._budget.left / rounds)
        )
        route = outside_route(timing, list(found), limit, self._conditions.gap_budget_percent)
        return (
            _with_outside(model, *route, list(found.values()), _STRETCHED_REACH) if route else model
        )

    def _positions(self, model: Model, indices: Sequence[int]) -> list[Position | None]:
        space, instances = model.history.space, self._timing.instances
        return [space.locate(instances[index].load()) if space else None for index in indices]

    def _timed_as_solved(self, model: Model, race: OptionRace) -> Model:
        """Fresh timings of all that `solve` runs, as the race's flatter their winner."""
        timing, raced = self._timing, _expectation(model)
        timing.key, timing.model = digest(timing.key, model.options, raced.outside_reach), model
        auto = self._shown["auto"] = make_method("auto", model)
        affordable = self._budget.left * self._workers / (2 * raced.mean_seconds)
        indices = list(dict.fromkeys([*race.plain.outcomes, *range(self._count)[::-1]]))
        indices = indices[: int(max(min(affordable, self._count), len(race.plain.outcomes)))]
        limit = max(outcome.seconds for outcome in race.plain.outcomes.values())
        limit = min(self._conditions.limits.time_limit, rounded_down(2 * limit + 1))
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
