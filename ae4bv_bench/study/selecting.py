"""The stage `select`: assemble the model, and set its methods' options on validation instances."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from ae4bv_bench.atomic import write_if_changed
from ae4bv_bench.cluster.tasks import SolveTask
from ae4bv_bench.digest import digest
from ae4bv_bench.learning.model import Model, Options, assemble_model
from ae4bv_bench.learning.model_file import load_model, model_path, save_model
from ae4bv_bench.learning.network_file import load_network
from ae4bv_bench.methods.base import TUNED, Method
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.study.collecting import Collected, optima_key
from ae4bv_bench.study.progress import say
from ae4bv_bench.study.scenario import Scenario
from ae4bv_bench.study.selection import CONTENDERS, Outcome, Selection
from ae4bv_bench.study.solving import solve_key
from ae4bv_bench.study.training import Trained
from ae4bv_bench.study.trial import cut_options
from ae4bv_bench.study.tuning import Tuned
from ae4bv_bench.study.validation import outcome_of
from ae4bv_bench.textfile import read_bytes


@dataclass(frozen=True, eq=False)
class Selected:
    key: str
    path: Path
    model: Model


def given_model(scenario: Scenario, path: Path) -> Selected:
    """Copied in, so that the work directory stays whole without the original."""
    model, content = load_model(path), read_bytes(model_path(path))
    key = digest(content)
    write_if_changed(scenario.workdir.model(key), content)
    return Selected(key, scenario.workdir.model(key), model)


def select(
    scenario: Scenario, collected: Collected, trained: list[Trained], tuned: Tuned | None
) -> Selected:
    experiment, workdir = scenario.experiment, scenario.workdir
    networks = {network.name: network.key for network in trained if network.in_model}
    settled: dict[str, Options] = {}
    if tuned:
        networks[TUNED] = tuned.winner["key"]
        settled[tuned.method] = cut_options(tuned.winner["config"])
    listed = [entry.name for entry in experiment.methods]
    # `auto` may choose a method that the experiment does not list.
    names = [name for name in CONTENDERS if name in listed or name in settled or "auto" in listed]
    names += [name for name in dict.fromkeys(listed) if name not in CONTENDERS]
    solver = experiment.solvers[0]
    untuned_key = digest(collected.key, networks)
    race = (optima_key(collected.validation), names, experiment.selection.model_dump())
    race_terms = (solver.name, scenario.limits(solver).as_key())
    key = digest(untuned_key, settled, *((race, race_terms) if collected.validation else ()))
    path = workdir.model(key)
    if not path.exists():
        loaded = {name: load_network(workdir.network(key)) for name, key in networks.items()}
        model = replace(assemble_model(collected.history, loaded), options=settled)
        if collected.validation:
            model = _race(scenario, collected, untuned_key, model, names)
        searching = sum(trial.get("spent_seconds", 0) for trial in tuned.trials) if tuned else 0
        save_model(replace(model, learning_seconds=model.learning_seconds + searching), path)
    return Selected(key, path, load_model(path))


def _race(
    scenario: Scenario, collected: Collected, model_key: str, model: Model, names: list[str]
) -> Model:
    """Every step depends only on stored results, so a resumed race retraces itself for free."""
    solver, solving = scenario.experiment.solvers[0], scenario.solving
    full_limits, settings = scenario.limits(solver), scenario.experiment.selection
    stage = f"select {scenario.label}"
    say(f"{stage}: timing each method's options on {len(collected.validation)} instances")
    solving.store.put("progress", stage, {"stage": stage, "done": 0, "total": 1})

    def evaluate(method: Method, indices: Sequence[int], time_limit: float) -> list[Outcome]:
        limits = replace(full_limits, time_limit=time_limit)
        needs = None if isinstance(method, Plain) else model_key
        tasks = [
            SolveTask(
                solve_key("select", instance, solver.name, method, limits, needs),
                instance,
                method,
                limits,
                needs,
            )
            for instance in (collected.validation[index] for index in indices)
        ]
        solving.run(None, solver.name, ([task] for task in tasks), {model_key: model})
        return [outcome_of(solving.store.get("solve", task.key), task.instance) for task in tasks]

    selection = Selection(
        model, evaluate, len(collected.validation), settings.gap_budget_percent,
        full_limits.time_limit, settings.plain_instances,
    )  # fmt: skip
    tuned = selection.tuned_model(names, model.options)
    solving.store.put("progress", stage, {"stage": stage, "done": 1, "total": 1})
    return tuned
