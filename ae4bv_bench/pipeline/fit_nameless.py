"""`fit` on instances that share no variable names, from which only a graph network can learn."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import fmean

from ae4bv_bench.digest import digest
from ae4bv_bench.experiment.settings import SelectionSettings
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.learning.masking import Masking
from ae4bv_bench.learning.model import nameless_model
from ae4bv_bench.learning.model_file import load_model, save_model
from ae4bv_bench.methods.auto import everywhere
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.pipeline.findings import Stages
from ae4bv_bench.pipeline.fit_predictors import fit_predictors
from ae4bv_bench.pipeline.fit_stages import held_out_count
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.graph import GraphAutoencoder
from ae4bv_bench.stages.choosing import Choosing
from ae4bv_bench.stages.collect import Collected
from ae4bv_bench.stages.samples import Material
from ae4bv_bench.stages.select import Selected
from ae4bv_bench.stages.site import Budget, Site, Terms
from ae4bv_bench.tracking.progress import say

# The rest is for the solves that confirm the predictor, or show that it does not help.
_LEARNING_SHARE = 0.7
_RECENT_ANSWERS = 3


def fit_nameless(
    site: Site, past: list[Instance], kinds: Sequence[type[Predictor]], terms: Terms, budget: Budget
) -> tuple[Stages, Selected]:
    say("The instances share no variable names, so the model learns from their graphs alone.")
    kept = len(past) - held_out_count(len(past))
    # The latest are the most like those to come, and the budget may not reach them all.
    material = Material(past[:kept][::-1], past[kept:][::-1], is_named=False)
    samples, learned = fit_predictors(
        site, material, None, kinds or [GraphAutoencoder], terms, budget.seconds,
        budget.share(_LEARNING_SHARE),
    )  # fmt: skip
    train, held_out = samples.answered, samples.answered_held_out
    collected = Collected(train, held_out[::-1], len(train + held_out), 0, samples.seconds)
    key = digest("nameless", [own.key for own in learned], terms.gap_budget_percent)
    path = site.workdir.model(key)
    if not path.exists():
        options = everywhere(Plain.name)
        if terms.limits.params:
            options["params"] = {terms.solver: dict(terms.limits.params)}
        model = replace(
            nameless_model(),
            predictors={own.name: own.fitted for own in learned},
            options=options,
            learning_seconds=sum(own.seconds for own in learned),
            used_share=_used_share(train),
        )
        if held_out:
            choosing = Choosing(site, collected, terms, SelectionSettings(), budget)
            model = choosing.by_contest(key, model)
            site.store.put("validation", key, choosing.timed)
        save_model(model, path)
    selected = Selected(key, path, load_model(path))
    return Stages(site, collected, selected=selected, learned=learned), selected


def _used_share(latest_first: Sequence[Instance]) -> float | None:
    shares = [
        Masking(day.load()).used_share(day.optimum.values)
        for day in latest_first[:_RECENT_ANSWERS]
        if day.optimum and day.optimum.values is not None
    ]
    return fmean(shares) if shares else None
