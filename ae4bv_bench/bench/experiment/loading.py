"""Read an experiment from a file or by its bundled name, with `--set` changes."""

from collections.abc import Mapping
from copy import deepcopy
from pathlib import Path
from typing import Any

from ae4bv_bench._plumbing.folders import bundled_folder
from ae4bv_bench._plumbing.plugins import load_plugin
from ae4bv_bench._plumbing.settings import read_yaml, validate
from ae4bv_bench.bench.experiment.settings import Experiment
from ae4bv_bench.errors import InputError, unknown_name
from ae4bv_bench.methods.base import PAPER, TUNED
from ae4bv_bench.methods.registry import check_options
from ae4bv_bench.predictors.network_settings import NetworkSettings
from ae4bv_bench.runtime.progress import say
from ae4bv_bench.training.settings import MethodEntry


def load_experiment(experiment: Path | str, changes: Mapping[str, Any] | None = None) -> Experiment:
    """Read and check an experiment.

    Args:
        experiment: A YAML file, or a bundled name.
        changes: Dotted keys, such as `instances.train`, and values. They win over the file.
    """
    path = find_yaml(str(experiment), "experiment")
    content = {"name": path.stem} | read_yaml(path)
    changes = dict(changes or {})
    loaded = _checked(changed(content, changes), path)
    fallback = {k: v for k, v in loaded.without_gurobi.items() if not _overlaps(k, changes)}
    loaded = loaded.model_copy(update={"without_gurobi": fallback})
    with_changes(loaded, fallback)  # So that a mistake there shows on every machine.
    return loaded


def with_changes(experiment: Experiment, changes: Mapping[str, Any]) -> Experiment:
    content = changed(experiment.model_dump(), changes)
    return validate(Experiment, content, f"{experiment.name}: without_gurobi")


def find_yaml(name: str, kind: str) -> Path:
    """A file, or else the bundled experiment or suite of that name."""
    bundled = {path.stem: path for path in bundled_folder(f"{kind}s").glob("*.yaml")}
    if Path(name).is_file():
        return Path(name)
    if name in bundled:
        return bundled[name]
    if Path(name).suffix or len(Path(name).parts) > 1:
        raise InputError(f"{name}: there is no such file")
    raise InputError(unknown_name(kind, name, bundled))


def _checked(content: dict[str, Any], path: Path) -> Experiment:
    experiment = validate(Experiment, content, str(path), context=[path.parent])
    for plugin in experiment.plugins:
        load_plugin(plugin)
    networks = [*experiment.networks, *([TUNED] if experiment.tune else [])]
    for entry in experiment.methods:
        try:
            check_options(entry.name, entry.options)
            network = entry.options.get("network", PAPER if entry.name == "ae4bv-paper" else None)
            if network and network not in networks and not experiment.model:
                raise InputError(f"{entry.name}: {unknown_name('network', network, networks)}")
            _check_rectified(entry, experiment.networks.get(network or ""), experiment)
        except InputError as error:
            raise InputError(f"{path}: methods: {error}") from None
    return experiment


def _check_rectified(
    entry: MethodEntry, network: NetworkSettings | None, experiment: Experiment
) -> None:
    is_script = entry.name == "ae4bv-paper" and entry.options.get("variant", "printed") != "printed"
    if is_script and network and not network.rectified and not experiment.model:
        say(f"{entry.label}: its cuts keep h >= 0, which suits only a network that is `rectified`.")


def changed(content: dict[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    content = deepcopy(content)
    for key, value in changes.items():
        *parents, last = key.split(".")
        section = content
        for parent in parents:
            if isinstance(section.get(parent), str) and parent == "family":
                section[parent] = {"kind": section[parent]}
            if section.get(parent) is None:
                section[parent] = {}
            section = section[parent]
            if not isinstance(section, dict):
                raise InputError(f"cannot set {key}: '{parent}' has no keys; set it as a whole")
        section[last] = value
    return content


def _overlaps(key: str, others: Mapping[str, Any]) -> bool:
    return any(f"{key}.".startswith(f"{o}.") or o.startswith(f"{key}.") for o in others)
