"""The stage `select`: assemble the model, and set its methods' options on validation instances."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from math import inf
from pathlib import Path

from ae4bv_bench.atomic import write_if_changed
from ae4bv_bench.digest import digest
from ae4bv_bench.experiment.settings import SelectionSettings
from ae4bv_bench.learning.guide import GuideSettings, train_guide
from ae4bv_bench.learning.model import Model, Options, assemble_model
from ae4bv_bench.learning.model_file import load_model, model_path, save_model
from ae4bv_bench.learning.network_file import load_network
from ae4bv_bench.methods.base import TUNED, Method
from ae4bv_bench.methods.registry import METHODS
from ae4bv_bench.plugins import code_key
from ae4bv_bench.stages.choosing import Choosing
from ae4bv_bench.stages.collect import Collected, optima_key
from ae4bv_bench.stages.predictors import Learned
from ae4bv_bench.stages.site import Budget, Site, Terms
from ae4bv_bench.stages.train import Trained
from ae4bv_bench.stages.tune import Tuned
from ae4bv_bench.textfile import read_bytes
from ae4bv_bench.validation.race import CONTENDERS, SEARCHES
from ae4bv_bench.validation.search_trial import SEARCH, guide_settings, search_options
from ae4bv_bench.validation.trial import cut_options


@dataclass(frozen=True, eq=False)
class Selected:
    key: str
    path: Path
    model: Model


def given_model(site: Site, path: Path) -> Selected:
    """Copied in, so that the work directory stays whole without the original."""
    model, content = load_model(path), read_bytes(model_path(path))
    key = digest(content)
    write_if_changed(site.workdir.model(key), content)
    return Selected(key, site.workdir.model(key), model)


def select(
    site: Site,
    collected: Collected,
    trained: Sequence[Trained],
    tuned: Tuned | None,
    listed: Sequence[str],
    settings: SelectionSettings,
    terms: Terms,
    budget: Budget | None = None,
    learned: Sequence[Learned] = (),
) -> Selected:
    """Without a `budget`, the tuned method keeps its winner's options; with one, those race too."""
    networks = model_networks(trained, tuned)
    settled, guide = _settled(tuned)
    # `auto` may choose a method that is not listed.
    names = [name for name in CONTENDERS if name in listed or name in settled or "auto" in listed]
    names += [name for name in dict.fromkeys(listed) if name not in CONTENDERS]
    untuned_key = digest(collected.key, networks, *(own.key for own in learned))
    race = (optima_key(collected.validation), names, settings.model_dump(), *_raced_plugins(names))
    race_terms = (terms.solver, terms.limits.as_key())
    key = digest(untuned_key, settled, *((race, race_terms) if collected.validation else ()))
    if not (site.solving.is_released and site.workdir.model(key).exists()):
        untuned_key = digest(untuned_key, asdict(guide), _relaxations(collected))
        key = digest(key, untuned_key)
    path = site.workdir.model(key)
    if not path.exists():
        loaded = {name: load_network(site.workdir.network(key)) for name, key in networks.items()}
        model = assemble_model(collected.history, loaded)
        model = replace(model, options=settled, guide=train_guide(collected.history.recent, guide))
        model = replace(model, predictors={own.name: own.fitted for own in learned})
        if collected.validation:
            names = [name for name in names if name not in SEARCHES] + [*SEARCHES] * (
                "auto" in listed
            )
            choosing = Choosing(site, collected, terms, settings, budget or Budget(inf))
            model = choosing.model(untuned_key, model, names, len(tuned.trials) if tuned else 0)
            site.store.put("validation", key, choosing.timed)
        searching = sum(trial.get("spent_seconds", 0) for trial in tuned.trials) if tuned else 0
        searching += sum(own.seconds for own in learned)
        save_model(replace(model, learning_seconds=model.learning_seconds + searching), path)
    return Selected(key, path, load_model(path))


def model_networks(trained: Sequence[Trained], tuned: Tuned | None) -> dict[str, str]:
    """The keys of the model's networks, by name."""
    networks = {network.name: network.key for network in trained if network.in_model}
    return networks | ({TUNED: tuned.winner["key"]} if tuned and tuned.method != SEARCH else {})


def _settled(tuned: Tuned | None) -> tuple[dict[str, Options], GuideSettings]:
    if tuned is None:
        return {}, GuideSettings()
    config = tuned.winner["config"]
    if tuned.method == SEARCH:  # The searches share a schedule, so that only their guides differ.
        return {name: search_options(config) for name in SEARCHES}, guide_settings(config)
    return {tuned.method: cut_options(config)}, GuideSettings()


def _raced_plugins(names: Sequence[str]) -> list[str]:
    """The options that a race chose for a user's method hold only for that version of it."""
    kinds = (METHODS[name] for name in names if name in METHODS)
    raced = (k for k in kinds if any("candidates" in vars(b) for b in k.__mro__ if b is not Method))
    return list(filter(None, map(code_key, raced)))


def _relaxations(collected: Collected) -> int:
    return sum(i.optimum is not None and i.optimum.relaxed is not None for i in collected.train)
