"""The stage `select`: assemble the model, and set its methods' options on validation instances."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from ae4bv_bench._plumbing.atomic import write_if_changed
from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench._plumbing.plugins import code_key
from ae4bv_bench._plumbing.textfile import read_bytes
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.history.model import Model, Options
from ae4bv_bench.history.model_file import load_model, model_path, save_model
from ae4bv_bench.methods.base import TUNED, Method
from ae4bv_bench.methods.registry import METHODS
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.denoiser import Denoiser
from ae4bv_bench.predictors.masking import Masking
from ae4bv_bench.predictors.network import Network, load_network
from ae4bv_bench.predictors.updating import assemble_model
from ae4bv_bench.runtime.workdir import Workdir
from ae4bv_bench.runtime.workspace import Allowance, Budget, Conditions, Workspace
from ae4bv_bench.training.choosing import Choosing
from ae4bv_bench.training.collected import Collected, optima_key
from ae4bv_bench.training.method_trials import SEARCH, cut_options, denoiser_of, search_options
from ae4bv_bench.training.networks import Trained
from ae4bv_bench.training.option_race import CONTENDERS, SEARCHES
from ae4bv_bench.training.predictors import Learned
from ae4bv_bench.training.settings import SelectionSettings
from ae4bv_bench.training.tune import Tuned

_RECENT_ANSWERS = 3


@dataclass(frozen=True, eq=False)
class Selected:
    key: str
    path: Path
    model: Model


def given_model(workspace: Workspace, path: Path) -> Selected:
    """Copied in, so that the work directory stays whole without the original."""
    model, content = load_model(path), read_bytes(model_path(path))
    key = digest(content)
    write_if_changed(workspace.workdir.model(key), content)
    return Selected(key, workspace.workdir.model(key), model)


class Racing(NamedTuple):
    """Within a budget, the options that tuning found must beat the usual ones."""

    methods: Sequence[str]
    settings: SelectionSettings = SelectionSettings()
    budget: Allowance = Budget
    # For methods that run until their limit.
    by_gap: bool = False


def select(
    workspace: Workspace,
    collected: Collected,
    trained: Sequence[Trained],
    tuned: Tuned | None,
    learned: Sequence[Learned],
    from_history: Sequence[Predictor],
    racing: Racing | None,
    conditions: Conditions,
) -> Selected:
    workdir, networks = workspace.workdir, model_networks(trained, tuned)
    (settled, denoiser), racing = _settled(tuned), racing if collected.validation else None
    predictors = [own.key for own in learned]
    untuned_key = digest(collected.key, networks, *predictors)
    race: tuple[Any, ...] = ()
    if racing:
        names = _contenders(racing.methods, settled)
        entry = (optima_key(collected.validation), names, racing.settings.model_dump())
        race = ((*entry, *_raced_plugins(names)), (conditions.solver, conditions.limits.as_key()))
    key = digest(untuned_key, settled, *race)
    untuned_key = digest(untuned_key, asdict(denoiser), _relaxations(collected))
    older = workspace.solving.older.model_keys(key, predictors, conditions.gap_budget_percent)
    key = next((own for own in older if workdir.model(own).exists()), digest(key, untuned_key))

    def make() -> Model:
        if collected.history.is_nameless:
            model = Model(used_share=_used_share(collected.train))
        else:
            model = assemble_model(
                collected.history, load_networks(workdir, networks), *from_history, denoiser
            )
        model = replace(model, options=settled, solver=conditions.solver).with_predictors(
            {own.name: own.fitted for own in learned}
        )
        if racing:
            choosing = Choosing(workspace, collected, conditions, racing.settings, racing.budget())
            model = _raced(choosing, untuned_key, model, racing, len(tuned.trials) if tuned else 0)
            workspace.store.put("validation", key, choosing.timed)
        searching = sum(trial.get("spent_seconds", 0) for trial in tuned.trials) if tuned else 0
        searching += sum(own.seconds for own in learned)
        return replace(model, learning_seconds=model.learning_seconds + searching)

    return stored_model(workdir, key, make)


def stored_model(workdir: Workdir, key: str, make: Callable[[], Model]) -> Selected:
    if not (path := workdir.model(key)).exists():
        save_model(make(), path)
    return Selected(key, path, load_model(path))


def load_networks(workdir: Workdir, keys: Mapping[str, str]) -> dict[str, Network]:
    return {name: load_network(workdir.network(key)) for name, key in keys.items()}


def _contenders(listed: Sequence[str], settled: Collection[str]) -> list[str]:
    """`auto` may choose a method that is not listed."""
    names = [name for name in CONTENDERS if name in listed or name in settled or "auto" in listed]
    return names + [name for name in dict.fromkeys(listed) if name not in CONTENDERS]


def _raced(choosing: Choosing, key: str, model: Model, racing: Racing, trials: int) -> Model:
    if racing.by_gap:
        for name in racing.methods:
            model = choosing.options_by_gap(key, model, name)
        return model
    if model.history.is_nameless:
        return choosing.search_or_solver(key, model)
    names = [name for name in _contenders(racing.methods, model.options) if name not in SEARCHES]
    return choosing.model(key, model, names + [*SEARCHES] * ("auto" in racing.methods), trials)


def _used_share(latest_first: Sequence[Instance]) -> float | None:
    shares = [
        Masking(day.load()).used_share(day.optimum.values)
        for day in latest_first[:_RECENT_ANSWERS]
        if day.optimum and day.optimum.values is not None
    ]
    return fmean(shares) if shares else None


def model_networks(trained: Sequence[Trained], tuned: Tuned | None) -> dict[str, str]:
    """The keys of the model's networks, by name."""
    networks = {network.name: network.key for network in trained if network.in_model}
    return networks | ({TUNED: tuned.winner["key"]} if tuned and tuned.method != SEARCH else {})


def _settled(tuned: Tuned | None) -> tuple[dict[str, Options], Denoiser]:
    if tuned is None:
        return {}, Denoiser()
    config = tuned.winner["config"]
    if (
        tuned.method == SEARCH
    ):  # The searches share a schedule, so that only their predictors differ.
        return {name: search_options(config) for name in SEARCHES}, denoiser_of(config)
    return {tuned.method: cut_options(config)}, Denoiser()


def _raced_plugins(names: Sequence[str]) -> list[str]:
    """The options that a race chose for a user's method hold only for that version of it."""
    kinds = (METHODS[name] for name in names if name in METHODS)
    raced = (k for k in kinds if any("candidates" in vars(b) for b in k.__mro__ if b is not Method))
    return list(filter(None, map(code_key, raced)))


def _relaxations(collected: Collected) -> int:
    return sum(i.optimum is not None and i.optimum.relaxed is not None for i in collected.train)
