"""The stage that tunes the solver's parameters: for `plain-tuned`, and for proofs."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from math import inf
from typing import Any

from ae4bv_bench.cluster.search_plan import SearchPlan, rungs_up_to
from ae4bv_bench.digest import digest
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.learning.model import Model, Options
from ae4bv_bench.learning.model_file import load_model, save_model
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.methods.plain_tuned import PlainTuned
from ae4bv_bench.methods.proof import Proof
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.stages.select import Selected
from ae4bv_bench.stages.site import Budget, Site, Terms
from ae4bv_bench.stages.timing import Timing
from ae4bv_bench.stages.tune import concurrent_trials, stored_trials, timed_kind
from ae4bv_bench.tracking.progress import say
from ae4bv_bench.validation.estimate import baseline_words, proof_estimate
from ae4bv_bench.validation.outcome import Outcome
from ae4bv_bench.validation.race import rounded_down
from ae4bv_bench.validation.solver_trial import (
    SolverTrial,
    changed_params,
    confirm,
    parameter_space,
)

_TUNING_INSTANCES, _CONFIRMING_INSTANCES = 3, 6


def tune_solver(
    site: Site,
    selected: Selected,
    validation: Sequence[Instance],
    terms: Terms,
    trials: int,
    prove: bool,
    budget: Budget,
) -> Selected:
    """The model with options for `plain-tuned` and, with `prove`, with the route to a proof."""
    key = digest("solver", selected.key, trials, prove)
    path = site.workdir.model(key)
    if len(validation) < 2:
        say("Tuning the solver needs two validation instances, so its parameters stay as they are.")
        return selected
    if not path.exists():
        tuning = _Tuning(site, selected, list(validation), terms, trials)
        save_model(tuning.model(prove, budget), path)
        site.store.put("solver trials", key, tuning.tried)
        site.store.put("validation", key, tuning.timed)
    return Selected(key, path, load_model(path))


def _start_of(model: Model) -> str:
    """The route of `auto` where it ends by itself, and else the search, which stops for a proof."""
    inside = model.options.get("auto", {}).get("inside", Plain.name)
    is_quick = inside != Plain.name and model.expectation and model.expectation.sooner is None
    return inside if is_quick else "ae4bv-search/quick"


@dataclass
class _Tuning:
    site: Site
    selected: Selected
    validation: list[Instance]
    terms: Terms
    trials: int

    def __post_init__(self) -> None:
        model, terms = self.selected.model, self.terms
        self.tried: list[dict[str, Any]] = []
        self.timed: list[dict[str, Any]] = (
            self.site.store.get("validation", self.selected.key) or []
        )
        self._workers = self.site.solving.workers(terms.solver, terms.limits.threads)
        self._timing = Timing(self.site, terms, self.validation, self.selected.key, model)
        reseeded = replace(terms, limits=replace(terms.limits, seed=terms.limits.seed + 1))
        self._confirming = Timing(self.site, reseeded, self.validation, self.selected.key, model)
        self._used = range(min(max(_TUNING_INSTANCES, self._workers), len(self.validation) // 2))

    def model(self, prove: bool, budget: Budget) -> Model:
        model, solver = self.selected.model, self.terms.solver
        # One solve may take a tenth of the budget: longer, and nothing can be compared anyway.
        self._limit = min(self.terms.limits.time_limit, rounded_down(budget.left / 10))
        rivals = {"": self._search("", budget.share(0.25 if prove else 0.6))}
        if prove:
            start = _start_of(model)
            rivals[start] = self._search(start, budget.share(0.5))
        routes = [Proof(start, solver, params) for start, params in rivals.items()]
        plain, timings = self._confirm(routes, budget)
        confirmed = [confirm(r, solves, plain) for r, solves in zip(routes, timings, strict=True)]
        tuned: Options = {"solver": solver, "params": confirmed[0].route.params}
        model = replace(model, options=model.options | {PlainTuned.name: tuned})
        if not prove:
            return model
        _, route, own = max(confirmed, key=lambda each: each.gain)
        name = route.start.partition("/")[0] or (PlainTuned if route.params else Plain).name
        expectation = proof_estimate(name, own, plain, self.terms.gap_budget_percent, len(routes))
        baseline = baseline_words(solver, replace(self.terms.limits, time_limit=self._limit))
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
        from optuna.distributions import CategoricalDistribution

        site, terms, count = self.site, self.terms, len(self._used)
        usual = self._timing(Proof(start), self._used, self._limit)
        space = parameter_space(terms.solver)
        defaults = {name: values[0] for name, values in space.items()}
        likely = list(get_solver(terms.solver).proof_params)
        first = [defaults | {k: v for k, v in params.items() if k in space} for params in likely]

        def plan() -> SearchPlan:
            rungs, limits = rungs_up_to(count, 1), replace(terms.limits, time_limit=self._limit)
            trial = SolverTrial(
                self._timing.model,
                start,
                self.validation[:count],
                usual,
                terms.solver,
                limits,
                rungs,
            )
            return SearchPlan(
                {name: CategoricalDistribution(values) for name, values in space.items()},
                trial, self.trials, 1, count, concurrent_trials(site, terms), limits.threads,
                site.seed, budget.left if budget.seconds < inf else inf, first[::-1],
            )  # fmt: skip

        kind = "solver trial " + digest(self.selected.key, start)
        stage = f"tune {terms.solver} {'for proofs with a start' if start else 'alone'}"
        wanted = self.trials if space else 0
        kind = timed_kind(site, kind, wanted, terms.solver)
        trials = stored_trials(site, stage, kind, wanted, plan)
        self.tried += [trial | {"start": start} for trial in trials]
        better = [t for t in trials if t.get("instances") == count and t["score"] < 0]
        winner = min(better, key=lambda trial: trial["score"], default={"config": defaults})
        return changed_params(terms.solver, winner["config"])

    def _confirm(
        self, routes: list[Proof], budget: Budget
    ) -> tuple[dict[int, Outcome], list[dict[int, Outcome]]]:
        """On the latest instances, which no trial has seen, as many as the budget allows."""
        fresh = list(range(len(self._used), len(self.validation)))[::-1][:_CONFIRMING_INSTANCES]
        # A route that changes nothing is plain, and must not beat itself by chance.
        methods = [Plain(), *(r if r.start or r.params else Plain() for r in routes)]
        timings: list[dict[int, Outcome]] = [{} for _ in methods]
        usual = 0.0
        while fresh and (not timings[0] or budget.left > usual):
            wave, fresh, before = fresh[: self._workers], fresh[self._workers :], budget.left
            for method, timing in zip(methods, timings, strict=True):
                timing.update(zip(wave, self._confirming(method, wave, self._limit), strict=True))
            usual = before - budget.left if before < inf else 0.0
        labels = ["plain", "plain-tuned", "auto/prove"][: len(methods)]
        self.timed = [solve for solve in self.timed if solve["label"] != Plain.name] + [
            solve
            for label, method in zip(labels, methods, strict=True)
            for solve in self._confirming.timed(label, method, len(self.validation))
        ]
        return timings[0], timings[1:]
