"""The stage that tunes the solver's parameters: for `plain-tuned`, and for proofs."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from math import inf, log
from typing import Any

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.history.model import Model, Options
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.methods.plain_tuned import PlainTuned
from ae4bv_bench.methods.proof import Proof
from ae4bv_bench.runtime.progress import say
from ae4bv_bench.runtime.search_plan import Config, Report, rungs_up_to
from ae4bv_bench.runtime.workspace import Budget, Conditions, Workspace, rounded_down
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.training.estimate import baseline_words, proof_estimate
from ae4bv_bench.training.objectives import LOST, TimeToProof, gain, proved_route
from ae4bv_bench.training.outcome import Outcome
from ae4bv_bench.training.race import Candidate, Race
from ae4bv_bench.training.select import Selected, stored_model
from ae4bv_bench.training.timing import Timing
from ae4bv_bench.training.trial import Solves, SolvingTrial, distributions
from ae4bv_bench.training.trials import Trials, ranked, timed_kind

_TUNING_INSTANCES, _CONFIRMING_INSTANCES = 3, 6


def tune_solver(
    workspace: Workspace,
    selected: Selected,
    validation: Sequence[Instance],
    conditions: Conditions,
    trials: int,
    prove: bool,
    budget: Budget,
) -> Selected:
    """The model with options for `plain-tuned` and, with `prove`, with the route to a proof."""
    key = digest("solver", selected.key, trials, prove)
    if len(validation) < 2:
        say("Tuning the solver needs two validation instances, so its parameters stay as they are.")
        return selected

    def make() -> Model:
        tuning = _Tuning(workspace, selected, list(validation), conditions, trials)
        model = tuning.model(prove, budget)
        workspace.store.put("solver trials", key, tuning.tried)
        workspace.store.put("validation", key, tuning.timed)
        return model

    return stored_model(workspace.workdir, key, make)


def _start_of(model: Model) -> str:
    """The route of `auto` where it ends by itself, and else the search, which stops for a proof."""
    inside = model.options.get("auto", {}).get("inside", Plain.name)
    is_quick = inside != Plain.name and model.expectation and model.expectation.sooner is None
    return inside if is_quick else "ae4bv-search/quick"


@dataclass
class _Tuning:
    workspace: Workspace
    selected: Selected
    validation: list[Instance]
    conditions: Conditions
    trials: int

    def __post_init__(self) -> None:
        model, conditions = self.selected.model, self.conditions
        self.tried: list[dict[str, Any]] = []
        self.timed: list[dict[str, Any]] = (
            self.workspace.store.get("validation", self.selected.key) or []
        )
        self._workers = self.workspace.solving.workers(conditions.solver, conditions.limits.threads)
        self._timing = Timing(self.workspace, conditions, self.validation, self.selected.key, model)
        reseeded = replace(
            conditions, limits=replace(conditions.limits, seed=conditions.limits.seed + 1)
        )
        self._confirming = Timing(
            self.workspace, reseeded, self.validation, self.selected.key, model
        )
        self._used = range(min(max(_TUNING_INSTANCES, self._workers), len(self.validation) // 2))

    def model(self, prove: bool, budget: Budget) -> Model:
        model, solver = self.selected.model, self.conditions.solver
        # One solve may take a tenth of the budget: longer, and nothing can be compared anyway.
        self._limit = min(self.conditions.limits.time_limit, rounded_down(budget.left / 10))
        rivals = {"": self._search("", budget.share(0.25 if prove else 0.6))}
        if prove:
            start = _start_of(model)
            rivals[start] = self._search(start, budget.share(0.5))
        routes = [Proof(start, solver, params) for start, params in rivals.items()]
        race, candidates = self._confirmed(routes, budget)
        alone = proved_route(race.winner(candidates[:1], TimeToProof()))
        tuned: Options = {"solver": solver, "params": alone.params}
        model = replace(model, options=model.options | {PlainTuned.name: tuned})
        if not prove:
            return model
        route = proved_route(winner := race.winner(candidates, TimeToProof()))
        name = route.start.partition("/")[0] or (PlainTuned if route.params else Plain).name
        expectation = proof_estimate(
            name,
            winner.outcomes,
            race.baseline.outcomes,
            self.conditions.gap_budget_percent,
            len(routes),
        )
        baseline = baseline_words(solver, replace(self.conditions.limits, time_limit=self._limit))
        # The limits of the route for outside instances still hold for solves without a proof.
        kept = {
            k: v
            for k, v in vars(model.expectation or expectation).items()
            if k.startswith("outside_")
        }
        return replace(
            model,
            options=model.options | {Proof.name: asdict(route)},
            expectation=replace(expectation, baseline=baseline, **kept),
        )

    def _search(self, start: str, budget: Budget) -> dict[str, Any]:
        workspace, solver, count = self.workspace, self.conditions.solver, len(self._used)
        usual = self._timing(Proof(start), self._used, self._limit)
        limits = replace(self.conditions.limits, time_limit=self._limit)
        conditions = replace(self.conditions, limits=limits)
        trial = SolverTrial(
            rungs_up_to(count, 1),
            self.validation[:count],
            conditions,
            self._timing.model,
            start,
            usual,
        )
        wanted = self.trials if get_solver(solver).tuning_space else 0
        kind = timed_kind(
            workspace, f"solver trial {digest(self.selected.key, start)}", wanted, solver
        )
        stage = f"tune {solver} {'for proofs with a start' if start else 'alone'}"
        trials = Trials(stage, kind, wanted, budget.left, conditions).run(workspace, lambda: trial)
        self.tried += [trial | {"start": start} for trial in trials]
        better = [t for t in ranked(trials) if t["instances"] == count and t["score"] < 0]
        return _changed_params(solver, better[0]["config"]) if better else {}

    def _confirmed(self, routes: list[Proof], budget: Budget) -> tuple[Race, list[Candidate]]:
        """On the latest instances, which no trial has seen, as many as the budget allows."""
        fresh = list(range(len(self._used), len(self.validation)))[::-1][:_CONFIRMING_INSTANCES]
        race, usual = Race(self._confirming), 0.0
        # A route that changes nothing is plain, and must not beat itself by chance.
        candidates = [Candidate(r if r.start or r.params else Plain()) for r in routes]
        while fresh and (not race.baseline.outcomes or budget.left > usual):
            wave, fresh, before = fresh[: self._workers], fresh[self._workers :], budget.left
            for candidate in (race.baseline, *candidates):
                race.run(candidate, wave, self._limit)
            usual = before - budget.left if before < inf else 0.0
        labelled = zip(
            ("plain", "plain-tuned", "auto/prove"), (race.baseline, *candidates), strict=False
        )
        self.timed = [solve for solve in self.timed if solve["label"] != Plain.name] + [
            solve
            for label, candidate in labelled
            for solve in self._confirming.timed(label, candidate.method, len(self.validation))
        ]
        return race, candidates


@dataclass(frozen=True, eq=False)
class SolverTrial(SolvingTrial):
    """The time to a proof, against `usual`: each instance's solve with the default parameters."""

    model: Model
    start: str
    usual: Sequence[Outcome]

    def space(self) -> dict[str, Any]:
        return distributions(get_solver(self.conditions.solver).tuning_space)

    def first(self) -> list[Config]:
        solver = get_solver(self.conditions.solver)
        return [
            {name: params.get(name, values[0]) for name, values in solver.tuning_space.items()}
            for params in reversed(solver.proof_params)
        ]

    def prepared(self, config: Config) -> Solves:
        solver = self.conditions.solver
        return Solves(self.model, Proof(self.start, solver, _changed_params(solver, config)))

    def time_limit(self, index: int) -> float:
        return min(LOST * self.usual[index].seconds + 0.05, super().time_limit(index))

    def scored(self, outcomes: list[Outcome]) -> Report:
        return {"score": -log(gain(outcomes, self.usual[: len(outcomes)]))}


def _changed_params(solver: str, config: Config) -> dict[str, Any]:
    space = get_solver(solver).tuning_space
    return {name: value for name, value in config.items() if value != space[name][0]}
